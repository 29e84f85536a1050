import { ParseError } from '../../model/errors.js';
import {
  componentsOf,
  type AttributeDefinition,
  type AttributeRelationship,
  type ComponentDefinition,
  type DataStructure,
} from '../../model/structures/artefact.js';
import { COMPONENT_ID_PATTERN } from '../../model/structures/identity.js';
import { OBS_VALUE, TIME_PERIOD } from '../../model/structures/structure.js';
import {
  readAnnotations,
  readIdentity,
  readItemReference,
  readLocalReference,
  readNameable,
  readRepresentation,
  requireMatch,
} from './read-parts.js';
import type { XmlElement } from './xml-element.js';

/** Reads a DSD of SDMX-ML 2.1 or 3.0. Throws if it has several measures, or if its parts do not fit together. */
export function readDataStructure(element: XmlElement): DataStructure {
  const components = element.child('DataStructureComponents');
  const dimensions = components?.child('DimensionList')?.children('Dimension', 'MeasureDimension') ?? [];
  const time = components?.child('DimensionList', 'TimeDimension');
  const [measure, another] = components?.child('MeasureList')?.children('PrimaryMeasure', 'Measure') ?? [];
  if (!components || dimensions.length === 0 || !measure)
    throw new ParseError('A DSD needs a dimension and a primary measure.');
  if (another || (measure.name === 'Measure' && readComponent(measure).id !== OBS_VALUE))
    throw new ParseError(`The gateway keeps one measure, ${OBS_VALUE}, and this DSD has others.`);
  const structure: DataStructure = {
    type: 'datastructure',
    ...readNameable(element),
    ...readIdentity(element),
    dimensions: dimensions.map((dimension) => readComponent(dimension)),
    time: time && readComponent(time, TIME_PERIOD),
    groups: components.children('Group').map((group) => ({
      id: requireMatch(group.attribute('id'), 'The id of a Group'),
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

/**
 * Reads a dimension, an attribute or a measure. Without `fixedId` or an id of its own, it has the id of its concept.
 */
function readComponent(element: XmlElement, fixedId?: string): ComponentDefinition {
  const concept = readItemReference(element.child('ConceptIdentity'), `the ConceptIdentity of a ${element.name}`);
  return {
    id:
      fixedId ??
      requireMatch(element.attribute('id') ?? concept.id, `The id of a ${element.name}`, COMPONENT_ID_PATTERN),
    concept,
    representation: readRepresentation(
      element.child('LocalRepresentation'),
      element.name === 'MeasureDimension' ? 'conceptScheme' : 'codelist',
    ),
    annotations: readAnnotations(element),
  };
}

function readAttribute(element: XmlElement): AttributeDefinition {
  const component = readComponent(element);
  const relationship = readRelationship(element.child('AttributeRelationship'));
  if (!relationship) throw new ParseError(`The attribute ${component.id} does not say what it attaches to.`);
  const mandatory = element.attribute('assignmentStatus') === 'Mandatory' || element.attribute('usage') === 'mandatory';
  return { ...component, mandatory, relationship };
}

function readRelationship(element: XmlElement | undefined): AttributeRelationship | undefined {
  if (element?.child('PrimaryMeasure') ?? element?.child('Observation')) return { to: 'observation' };
  if (element?.child('None') ?? element?.child('Dataflow')) return { to: 'dataset' };
  if (element?.child('Group')) return { to: 'group', group: readLocalReference(element.child('Group')) };
  if (!element?.child('Dimension')) return undefined;
  const groups = element.children('AttachmentGroup').map(readLocalReference);
  return {
    to: 'dimensions',
    dimensions: element.children('Dimension').map(readLocalReference),
    groups: groups.length > 0 ? groups : undefined,
  };
}

/** Throws if two components have one id, or if a group or an attribute refers to something that the DSD lacks. */
function checkCoherence(structure: DataStructure): void {
  const ids = componentsOf(structure).map(({ id }) => id);
  const repeated = ids.find((id, at) => ids.indexOf(id) !== at);
  if (repeated) throw new ParseError(`Two components have the id ${repeated}.`);
  const dimensions = structure.dimensions.map(({ id }) => id);
  const requireKnown = (owner: string, named: readonly string[], known: readonly string[]): void => {
    const unknown = named.find((id) => !known.includes(id));
    if (unknown) throw new ParseError(`${owner} refers to ${unknown}, which the DSD does not have.`);
  };
  for (const group of structure.groups) {
    if (group.dimensions.length === 0)
      throw new ParseError(`The group ${group.id} lists no dimension. Attachment constraints are not supported.`);
    requireKnown(`The group ${group.id}`, group.dimensions, dimensions);
  }
  const groups = structure.groups.map(({ id }) => id);
  for (const { id, relationship } of structure.attributes) {
    if (relationship.to === 'group') requireKnown(`The attribute ${id}`, [relationship.group], groups);
    if (relationship.to !== 'dimensions') continue;
    requireKnown(`The attribute ${id}`, relationship.dimensions, [...dimensions, TIME_PERIOD]);
    requireKnown(`The attribute ${id}`, relationship.groups ?? [], groups);
  }
}
