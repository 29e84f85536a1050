import type { ArtefactType, Constraint } from '../../model/structures/artefact.js';
import type { TimeBound, RegionValues } from '../../model/structures/constraint.js';
import { itemUrn, urnOf } from '../urn.js';
import { some, type JsonObject } from './parts.js';

const ATTACHMENTS: Partial<Record<ArtefactType, string>> = {
  datastructure: 'dataStructures',
  dataflow: 'dataflows',
  provisionagreement: 'provisionAgreements',
};

/** The members of a constraint, after its name. */
export function constraintJson({ attachedTo, provider, regions, keySets }: Constraint, is3: boolean): JsonObject {
  const [first] = attachedTo;
  return {
    constraintAttachment: provider
      ? { dataProvider: itemUrn('dataproviderscheme', provider) }
      : first && { [ATTACHMENTS[first.type]!]: attachedTo.map((link) => urnOf(link)) },
    dataKeySets: some(keySets)?.map(({ included, keys }) => ({
      isIncluded: included,
      keys: keys.map((codes) => ({ keyValues: Object.entries(codes).map(([id, value]) => ({ id, value })) })),
    })),
    cubeRegions: some(regions)?.map(({ included, members }) => {
      const listed = (isAttribute: boolean): readonly JsonObject[] | undefined =>
        some(members.filter((one) => one.isAttribute === isAttribute))?.map((one) => memberJson(one, is3));
      return {
        [is3 ? 'include' : 'isIncluded']: included,
        keyValues: listed(false),
        [is3 ? 'components' : 'attributes']: listed(true),
      };
    }),
  };
}

function memberJson({ id, included, values, from, to }: RegionValues, is3: boolean): JsonObject {
  const edge = (given: TimeBound | undefined): JsonObject | undefined =>
    given && { period: given.period, isInclusive: given.inclusive };
  const own = { id, include: included ? undefined : false };
  if (from ?? to)
    return {
      ...own,
      timeRange: { [to ? 'startPeriod' : 'afterPeriod']: edge(from), [from ? 'endPeriod' : 'beforePeriod']: edge(to) },
    };
  if (is3)
    return {
      ...own,
      values: some(values)?.map(({ text, cascade }) => ({ value: text, cascadeValues: cascade === 'true' || cascade })),
    };
  const texts = (cascades: boolean): readonly string[] | undefined =>
    some(values.filter(({ cascade }) => (cascade !== undefined) === cascades).map(({ text }) => text));
  return { ...own, values: texts(false), cascadeValues: texts(true) };
}
