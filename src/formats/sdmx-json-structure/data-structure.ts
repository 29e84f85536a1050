import type { AttributeRelationship, ComponentDefinition, DataStructure } from '../../model/structures/artefact.js';
import { OBS_VALUE } from '../../model/structures/structure.js';
import { itemUrn } from '../urn.js';
import { nonEmpty, type JsonArtefactSerializer, type JsonObject } from './parts.js';

/** Returns the `dataStructureComponents` of a DSD: its dimensions, groups, attributes and measure. */
export function serializeComponents(
  { dimensions, time, groups, attributes, measure }: DataStructure,
  serializer: JsonArtefactSerializer,
): JsonObject {
  const { isSdmx3 } = serializer;
  const component = ({ id, concept, representation, annotations }: ComponentDefinition): JsonObject => ({
    id,
    annotations: serializer.annotations(annotations),
    conceptIdentity: itemUrn('conceptscheme', concept),
    localRepresentation: serializer.representation(representation),
  });
  const dimensionList = dimensions.map((dimension, position) => {
    const type = dimension.representation?.conceptScheme ? 'MeasureDimension' : 'Dimension';
    return { ...component(dimension), position, type: isSdmx3 ? undefined : type };
  });
  const timeDimension =
    time &&
    component({ ...time, representation: time.representation ?? { facets: { textType: 'ObservationalTimePeriod' } } });
  const attributeList = attributes.map((attribute) => ({
    ...component(attribute),
    ...(isSdmx3
      ? { usage: attribute.mandatory ? 'mandatory' : 'optional' }
      : { assignmentStatus: attribute.mandatory ? 'Mandatory' : 'Conditional' }),
    attributeRelationship: serializeRelationship(attribute.relationship, isSdmx3),
  }));
  return {
    dimensionList: {
      id: 'DimensionDescriptor',
      dimensions: dimensionList.filter(({ type }) => type !== 'MeasureDimension'),
      measureDimensions: nonEmpty(dimensionList.filter(({ type }) => type === 'MeasureDimension')),
      ...(isSdmx3
        ? { timeDimension }
        : {
            timeDimensions: timeDimension && [{ ...timeDimension, position: dimensions.length, type: 'TimeDimension' }],
          }),
    },
    groups: nonEmpty(groups.map(({ id, dimensions: groupDimensions }) => ({ id, groupDimensions }))),
    attributeList: nonEmpty(attributeList) && { id: 'AttributeDescriptor', attributes: attributeList },
    measureList: {
      id: 'MeasureDescriptor',
      ...(isSdmx3 ? { measures: [component(measure)] } : { primaryMeasure: component(measure) }),
    },
  };
}

function serializeRelationship(relationship: AttributeRelationship, isSdmx3: boolean): JsonObject {
  switch (relationship.to) {
    case 'observation':
      return isSdmx3 ? { observation: {} } : { primaryMeasure: OBS_VALUE };
    case 'dataset':
      return { [isSdmx3 ? 'dataflow' : 'none']: {} };
    case 'group':
      return { group: relationship.group };
    case 'dimensions':
      return { dimensions: relationship.dimensions, attachmentGroups: isSdmx3 ? undefined : relationship.groups };
  }
}
