import type { AttributeRelationship, ComponentDefinition, DataStructure } from '../../model/structures/artefact.js';
import { OBS_VALUE } from '../../model/structures/structure.js';
import { partUrn } from '../urn.js';
import { element } from '../xml/write.js';
import type { XmlArtefactSerializer } from './write-parts.js';

/** Formats the DataStructureComponents of a DSD: its dimensions, groups, attributes and measure. */
export function formatDataStructure(structure: DataStructure, serializer: XmlArtefactSerializer): string {
  const { dimensions, time, groups, attributes, measure } = structure;
  const { isSdmx3 } = serializer;
  const formatComponent = (
    name: string,
    definition: ComponentDefinition,
    xmlAttributes: Record<string, string> = {},
    lastChildren = '',
  ): string => {
    const urn = partUrn(structure, name === 'Attribute' ? 'DataAttribute' : name, definition.id);
    const content = [
      serializer.annotations(definition.annotations),
      serializer.itemReference('str:ConceptIdentity', 'conceptscheme', definition.concept),
      serializer.representation('str:LocalRepresentation', definition.representation),
      lastChildren,
    ];
    return `${element(`str:${name}`, { id: definition.id, urn, ...xmlAttributes }, content)}\n`;
  };
  const dimensionList = dimensions.map((dimension, at) =>
    formatComponent(dimension.representation?.conceptScheme && !isSdmx3 ? 'MeasureDimension' : 'Dimension', dimension, {
      position: String(at + 1),
    }),
  );
  if (time) {
    const representation = time.representation ?? { facets: { textType: 'ObservationalTimePeriod' } };
    dimensionList.push(
      formatComponent(
        'TimeDimension',
        { ...time, representation },
        isSdmx3 ? {} : { position: String(dimensions.length + 1) },
      ),
    );
  }
  const attributeList = attributes.map((attribute) =>
    formatComponent(
      'Attribute',
      attribute,
      isSdmx3
        ? { usage: attribute.mandatory ? 'mandatory' : 'optional' }
        : { assignmentStatus: attribute.mandatory ? 'Mandatory' : 'Conditional' },
      element('str:AttributeRelationship', {}, formatRelationship(attribute.relationship, serializer)),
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
    element(
      'str:MeasureList',
      { id: 'MeasureDescriptor' },
      formatComponent(isSdmx3 ? 'Measure' : 'PrimaryMeasure', measure),
    ),
  ]);
}

function formatRelationship(relationship: AttributeRelationship, serializer: XmlArtefactSerializer): string[] {
  const { isSdmx3 } = serializer;
  switch (relationship.to) {
    case 'observation':
      return [isSdmx3 ? element('str:Observation', {}) : serializer.localReference('str:PrimaryMeasure', OBS_VALUE)];
    case 'dataset':
      return [element(isSdmx3 ? 'str:Dataflow' : 'str:None', {})];
    case 'group':
      return [serializer.localReference('str:Group', relationship.group)];
    case 'dimensions':
      return [
        ...relationship.dimensions.map((id) => serializer.localReference('str:Dimension', id)),
        ...(isSdmx3 ? [] : (relationship.groups ?? [])).map((id) =>
          serializer.localReference('str:AttachmentGroup', id),
        ),
      ];
  }
}
