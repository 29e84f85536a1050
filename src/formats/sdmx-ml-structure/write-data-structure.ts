import type { ComponentDefinition, DataStructure, Relationship } from '../../model/artefact.js';
import { OBS_VALUE } from '../../model/structure.js';
import { element } from '../xml/write.js';
import { annotations, localReference, representation, urnOf } from './write-parts.js';

/** The content of a DSD, after its name. */
export function dataStructureContent(structure: DataStructure): string {
  const { dimensions, time, groups, attributes, measure } = structure;
  const component = (name: string, own: ComponentDefinition, more: Record<string, string> = {}, rest = ''): string => {
    const { scheme, id } = own.concept;
    const concept = {
      agencyID: scheme.agency,
      maintainableParentID: scheme.id,
      maintainableParentVersion: scheme.version,
      id,
    };
    return `${element(
      `str:${name}`,
      { id: own.id, urn: urnOf(structure, [name === 'Attribute' ? 'DataAttribute' : name, own.id]), ...more },
      [
        annotations(own.annotations),
        element('str:ConceptIdentity', {}, element('Ref', { ...concept, package: 'conceptscheme', class: 'Concept' })),
        representation('str:LocalRepresentation', own.representation),
        rest,
      ],
    )}\n`;
  };
  const dimensionList = dimensions.map((dimension, at) =>
    component(dimension.representation?.conceptScheme ? 'MeasureDimension' : 'Dimension', dimension, {
      position: String(at + 1),
    }),
  );
  if (time) {
    const format = time.representation ?? { facets: { textType: 'ObservationalTimePeriod' } };
    dimensionList.push(
      component('TimeDimension', { ...time, representation: format }, { position: String(dimensions.length + 1) }),
    );
  }
  const attributeList = attributes.map((attribute) =>
    component(
      'Attribute',
      attribute,
      { assignmentStatus: attribute.mandatory ? 'Mandatory' : 'Conditional' },
      element('str:AttributeRelationship', {}, relationship(attribute.relationship)),
    ),
  );
  return element('str:DataStructureComponents', {}, [
    element('str:DimensionList', { id: 'DimensionDescriptor' }, dimensionList),
    ...groups.map(({ id, dimensions: members }) =>
      element(
        'str:Group',
        { id },
        members.map((member) => element('str:GroupDimension', {}, localReference('str:DimensionReference', member))),
      ),
    ),
    attributes.length > 0 ? element('str:AttributeList', { id: 'AttributeDescriptor' }, attributeList) : '',
    element('str:MeasureList', { id: 'MeasureDescriptor' }, component('PrimaryMeasure', measure)),
  ]);
}

function relationship(given: Relationship): string[] {
  switch (given.to) {
    case 'observation':
      return [localReference('str:PrimaryMeasure', OBS_VALUE)];
    case 'dataset':
      return [element('str:None', {})];
    case 'group':
      return [localReference('str:Group', given.group)];
    case 'dimensions':
      return [
        ...given.dimensions.map((id) => localReference('str:Dimension', id)),
        ...(given.groups ?? []).map((id) => localReference('str:AttachmentGroup', id)),
      ];
  }
}
