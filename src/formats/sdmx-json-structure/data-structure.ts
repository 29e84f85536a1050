import type { ComponentDefinition, DataStructure, Relationship } from '../../model/structures/artefact.js';
import { OBS_VALUE } from '../../model/structures/structure.js';
import { itemUrn } from '../urn.js';
import { some, type JsonObject, type ArtefactSerializer } from './parts.js';

/** A DSD's `dataStructureComponents`. */
export function componentsJson(
  { dimensions, time, groups, attributes, measure }: DataStructure,
  serializer: ArtefactSerializer,
): JsonObject {
  const { is3 } = serializer;
  const component = ({ id, concept, representation, annotations }: ComponentDefinition): JsonObject => ({
    id,
    annotations: serializer.annotations(annotations),
    conceptIdentity: itemUrn('conceptscheme', concept),
    localRepresentation: serializer.representation(representation),
  });
  const dimensionList = dimensions.map((dimension, position) => ({
    ...component(dimension),
    position,
    type: is3 ? undefined : dimension.representation?.conceptScheme ? 'MeasureDimension' : 'Dimension',
  }));
  const period =
    time &&
    component({ ...time, representation: time.representation ?? { facets: { textType: 'ObservationalTimePeriod' } } });
  const attributeList = attributes.map((attribute) => ({
    ...component(attribute),
    ...(is3
      ? { usage: attribute.mandatory ? 'mandatory' : 'optional' }
      : { assignmentStatus: attribute.mandatory ? 'Mandatory' : 'Conditional' }),
    attributeRelationship: relationshipJson(attribute.relationship, is3),
  }));
  return {
    dimensionList: {
      id: 'DimensionDescriptor',
      dimensions: dimensionList.filter(({ type }) => type !== 'MeasureDimension'),
      measureDimensions: some(dimensionList.filter(({ type }) => type === 'MeasureDimension')),
      ...(is3
        ? { timeDimension: period }
        : { timeDimensions: period && [{ ...period, position: dimensions.length, type: 'TimeDimension' }] }),
    },
    groups: some(groups.map(({ id, dimensions: groupDimensions }) => ({ id, groupDimensions }))),
    attributeList: some(attributeList) && { id: 'AttributeDescriptor', attributes: attributeList },
    measureList: {
      id: 'MeasureDescriptor',
      ...(is3 ? { measures: [component(measure)] } : { primaryMeasure: component(measure) }),
    },
  };
}

function relationshipJson(given: Relationship, is3: boolean): JsonObject {
  switch (given.to) {
    case 'observation':
      return is3 ? { observation: {} } : { primaryMeasure: OBS_VALUE };
    case 'dataset':
      return { [is3 ? 'dataflow' : 'none']: {} };
    case 'group':
      return { group: given.group };
    case 'dimensions':
      return { dimensions: given.dimensions, attachmentGroups: is3 ? undefined : given.groups };
  }
}
