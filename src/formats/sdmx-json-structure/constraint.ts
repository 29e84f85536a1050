import type { ArtefactType, Constraint } from '../../model/structures/artefact.js';
import type { RegionValues, TimeBound } from '../../model/structures/constraint.js';
import { itemUrn, urnOf } from '../urn.js';
import { nonEmpty, type JsonObject } from './parts.js';

const ATTACHMENTS: Partial<Record<ArtefactType, string>> = {
  datastructure: 'dataStructures',
  dataflow: 'dataflows',
  provisionagreement: 'provisionAgreements',
};

/** Returns the members that are particular to a constraint: its attachment, its key sets and its cube regions. */
export function serializeConstraint(
  { attachedTo, provider, regions, keySets }: Constraint,
  isSdmx3: boolean,
): JsonObject {
  const [first] = attachedTo;
  return {
    constraintAttachment: provider
      ? { dataProvider: itemUrn('dataproviderscheme', provider) }
      : first && { [ATTACHMENTS[first.type]!]: attachedTo.map((link) => urnOf(link)) },
    dataKeySets: nonEmpty(keySets)?.map(({ included, keys }) => ({
      isIncluded: included,
      keys: keys.map((codes) => ({ keyValues: Object.entries(codes).map(([id, value]) => ({ id, value })) })),
    })),
    cubeRegions: nonEmpty(regions)?.map(({ included, members }) => {
      const listed = (isAttribute: boolean): readonly JsonObject[] | undefined =>
        nonEmpty(members.filter((member) => member.isAttribute === isAttribute))?.map((member) =>
          serializeRegionValues(member, isSdmx3),
        );
      return {
        [isSdmx3 ? 'include' : 'isIncluded']: included,
        keyValues: listed(false),
        [isSdmx3 ? 'components' : 'attributes']: listed(true),
      };
    }),
  };
}

/** Returns the values or the time range that a cube region gives for one component. */
function serializeRegionValues({ id, included, values, from, to }: RegionValues, isSdmx3: boolean): JsonObject {
  const serializeBound = (bound: TimeBound | undefined): JsonObject | undefined =>
    bound && { period: bound.period, isInclusive: bound.inclusive };
  const common = { id, include: included ? undefined : false };
  if (from ?? to)
    return {
      ...common,
      timeRange: {
        [to ? 'startPeriod' : 'afterPeriod']: serializeBound(from),
        [from ? 'endPeriod' : 'beforePeriod']: serializeBound(to),
      },
    };
  if (isSdmx3)
    return {
      ...common,
      values: nonEmpty(values)?.map(({ text, cascade }) => ({
        value: text,
        cascadeValues: cascade === 'true' || cascade,
      })),
    };
  const texts = (cascades: boolean): readonly string[] | undefined =>
    nonEmpty(values.filter(({ cascade }) => (cascade !== undefined) === cascades).map(({ text }) => text));
  return { ...common, values: texts(false), cascadeValues: texts(true) };
}
