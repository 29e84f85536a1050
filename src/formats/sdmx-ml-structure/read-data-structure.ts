import {
  componentsOf,
  type AttributeDefinition,
  type ComponentDefinition,
  type DataStructure,
  type Relationship,
} from '../../model/structures/artefact.js';
import { ParseError } from '../../model/errors.js';
import { COMPONENT_ID } from '../../model/structures/identity.js';
import { OBS_VALUE, TIME_PERIOD } from '../../model/structures/structure.js';
import type { Node } from './xml-element.js';
import {
  identifier,
  readAnnotations,
  readIdentity,
  readItemReference,
  readLocalReference,
  readNameable,
  readRepresentation,
} from './read-parts.js';

export function readDataStructure(node: Node): DataStructure {
  const components = node.child('DataStructureComponents');
  const dimensions = components?.child('DimensionList')?.children('Dimension', 'MeasureDimension') ?? [];
  const time = components?.child('DimensionList', 'TimeDimension');
  const [measure, another] = components?.child('MeasureList')?.children('PrimaryMeasure', 'Measure') ?? [];
  if (!components || dimensions.length === 0 || !measure)
    throw new ParseError('A DSD needs a dimension and a primary measure.');
  if (another || (measure.name === 'Measure' && readComponent(measure).id !== OBS_VALUE))
    throw new ParseError(`The gateway keeps one measure, ${OBS_VALUE}, and this DSD has others.`);
  const structure: DataStructure = {
    type: 'datastructure',
    ...readNameable(node),
    ...readIdentity(node),
    dimensions: dimensions.map((dimension) => readComponent(dimension)),
    time: time && readComponent(time, TIME_PERIOD),
    groups: components.children('Group').map((group) => ({
      id: identifier(group.attribute('id'), 'The id of a Group'),
      dimensions: group
        .children('GroupDimension')
        .map((member) => readLocalReference(member.child('DimensionReference'))),
    })),
    attributes: components.child('AttributeList')?.children('Attribute').map(readAttribute) ?? [],
    measure: readComponent(measure, OBS_VALUE),
  };
  checkCoherence(structure);
  return structure;
}

function readComponent(node: Node, fixedId?: string): ComponentDefinition {
  const concept = readItemReference(node.child('ConceptIdentity'), `the ConceptIdentity of a ${node.name}`);
  return {
    id: fixedId ?? identifier(node.attribute('id') ?? concept.id, `The id of a ${node.name}`, COMPONENT_ID),
    concept,
    representation: readRepresentation(
      node.child('LocalRepresentation'),
      node.name === 'MeasureDimension' ? 'conceptScheme' : 'codelist',
    ),
    annotations: readAnnotations(node),
  };
}

function readAttribute(node: Node): AttributeDefinition {
  const component = readComponent(node);
  const relationship = readRelationship(node.child('AttributeRelationship'));
  if (!relationship) throw new ParseError(`The attribute ${component.id} does not say what it attaches to.`);
  const mandatory = node.attribute('assignmentStatus') === 'Mandatory' || node.attribute('usage') === 'mandatory';
  return { ...component, mandatory, relationship };
}

function readRelationship(node: Node | undefined): Relationship | undefined {
  if (node?.child('PrimaryMeasure') ?? node?.child('Observation')) return { to: 'observation' };
  if (node?.child('None') ?? node?.child('Dataflow')) return { to: 'dataset' };
  if (node?.child('Group')) return { to: 'group', group: readLocalReference(node.child('Group')) };
  if (!node?.child('Dimension')) return undefined;
  const groups = node.children('AttachmentGroup').map(readLocalReference);
  return {
    to: 'dimensions',
    dimensions: node.children('Dimension').map(readLocalReference),
    groups: groups.length > 0 ? groups : undefined,
  };
}

function checkCoherence(structure: DataStructure): void {
  const ids = componentsOf(structure).map(({ id }) => id);
  const repeated = ids.find((id, at) => ids.indexOf(id) !== at);
  if (repeated) throw new ParseError(`Two components have the id ${repeated}.`);
  const dimensions = structure.dimensions.map(({ id }) => id);
  const expect = (owner: string, named: readonly string[], known: readonly string[]): void => {
    const unknown = named.find((id) => !known.includes(id));
    if (unknown) throw new ParseError(`${owner} refers to ${unknown}, which the DSD does not have.`);
  };
  for (const group of structure.groups) {
    if (group.dimensions.length === 0)
      throw new ParseError(`The group ${group.id} lists no dimension. Attachment constraints are not supported.`);
    expect(`The group ${group.id}`, group.dimensions, dimensions);
  }
  const groups = structure.groups.map(({ id }) => id);
  for (const { id, relationship } of structure.attributes) {
    if (relationship.to === 'group') expect(`The attribute ${id}`, [relationship.group], groups);
    if (relationship.to !== 'dimensions') continue;
    expect(`The attribute ${id}`, relationship.dimensions, [...dimensions, TIME_PERIOD]);
    expect(`The attribute ${id}`, relationship.groups ?? [], groups);
  }
}
