import type { ComponentDefinition, DataStructure, Relationship } from '../../model/structures/artefact.js';
import { OBS_VALUE } from '../../model/structures/structure.js';
import { partUrn } from '../urn.js';
import { element } from '../xml/write.js';
import type { ArtefactSerializer } from './write-parts.js';

/** The content of a DSD, after its name. */
export function dataStructureContent(structure: DataStructure, serializer: ArtefactSerializer): string {
  const { dimensions, time, groups, attributes, measure } = structure;
  const { is3 } = serializer;
  const component = (name: string, own: ComponentDefinition, more: Record<string, string> = {}, rest = ''): string => {
    const urn = partUrn(structure, name === 'Attribute' ? 'DataAttribute' : name, own.id);
    const content = [
      serializer.annotations(own.annotations),
      serializer.itemReference('str:ConceptIdentity', 'conceptscheme', own.concept),
      serializer.representation('str:LocalRepresentation', own.representation),
      rest,
    ];
    return `${element(`str:${name}`, { id: own.id, urn, ...more }, content)}\n`;
  };
  const dimensionList = dimensions.map((dimension, at) =>
    component(dimension.representation?.conceptScheme && !is3 ? 'MeasureDimension' : 'Dimension', dimension, {
      position: String(at + 1),
    }),
  );
  if (time) {
    const representation = time.representation ?? { facets: { textType: 'ObservationalTimePeriod' } };
    dimensionList.push(
      component('TimeDimension', { ...time, representation }, is3 ? {} : { position: String(dimensions.length + 1) }),
    );
  }
  const attributeList = attributes.map((attribute) =>
    component(
      'Attribute',
      attribute,
      is3
        ? { usage: attribute.mandatory ? 'mandatory' : 'optional' }
        : { assignmentStatus: attribute.mandatory ? 'Mandatory' : 'Conditional' },
      element('str:AttributeRelationship', {}, relationship(attribute.relationship, serializer)),
    ),
  );
  return element('str:DataStructureComponents', {}, [
    element('str:DimensionList', { id: 'DimensionDescriptor' }, dimensionList),
    ...groups.map(({ id, dimensions: members }) =>
      element(
        'str:Group',
        { id },
        members.map((member) =>
          element('str:GroupDimension', {}, serializer.localReference('str:DimensionReference', member)),
        ),
      ),
    ),
    attributes.length > 0 ? element('str:AttributeList', { id: 'AttributeDescriptor' }, attributeList) : '',
    element('str:MeasureList', { id: 'MeasureDescriptor' }, component(is3 ? 'Measure' : 'PrimaryMeasure', measure)),
  ]);
}

function relationship(given: Relationship, serializer: ArtefactSerializer): string[] {
  const { is3 } = serializer;
  switch (given.to) {
    case 'observation':
      return [is3 ? element('str:Observation', {}) : serializer.localReference('str:PrimaryMeasure', OBS_VALUE)];
    case 'dataset':
      return [element(is3 ? 'str:Dataflow' : 'str:None', {})];
    case 'group':
      return [serializer.localReference('str:Group', given.group)];
    case 'dimensions':
      return [
        ...given.dimensions.map((id) => serializer.localReference('str:Dimension', id)),
        ...(is3 ? [] : (given.groups ?? [])).map((id) => serializer.localReference('str:AttachmentGroup', id)),
      ];
  }
}
