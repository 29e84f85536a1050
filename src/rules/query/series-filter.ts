/*
 * Translates the parameters of a data query into tests on series and observations, and into the parts to return.
 * selection.ts applies the result. The key and the filters on dimensions are handled in key-selection.ts.
 *
 * Example: `c[TIME_PERIOD]=ge:2024&c[OBS_STATUS]=E&attributes=none` gives one test on periods, one test on
 * observations, and the detail `dataonly`.
 */

import type { Attributes } from '../../model/data/attributes.js';
import type { Period } from '../../model/data/period.js';
import type { Observation } from '../../model/data/series.js';
import { GatewayError } from '../../model/errors.js';
import type { Flow } from '../../model/families/flow.js';
import type { DataMessage } from '../../model/queries/message.js';
import type { DataQuery } from '../../model/queries/query.js';
import { OBS_VALUE, TIME_PERIOD, type Attribute } from '../../model/structures/structure.js';
import { quote } from '../../model/text.js';
import { buildPeriodTest, buildTextTest, buildValueTest } from '../conditions.js';
import { suggestComponent } from '../validation/components.js';

/** The parts of the data that an answer includes: observations, their values, and which attributes. */
export type Projection = Pick<DataMessage, 'detail' | 'attributes' | 'withoutValues'>;

/** What a query asks of each series of one flow. A test is absent if the query has no condition of that kind. */
export interface SeriesFilter extends Projection, Pick<DataQuery, 'firstObservations' | 'lastObservations'> {
  readonly keepsSeries?: (attributes: Attributes) => boolean;
  readonly keepsPeriod?: (period: Period) => boolean;
  readonly keepsObservation?: (observation: Observation) => boolean;
}

/**
 * The keywords of REST 2's `attributes` parameter, each with the attributes that it selects.
 * `msd` selects none, because the gateway keeps no reference metadata.
 */
const ATTRIBUTE_KEYWORDS: ReadonlyMap<string, (attribute: Attribute) => boolean> = new Map<
  string,
  (attribute: Attribute) => boolean
>([
  ['dsd', () => true],
  ['all', () => true],
  ['none', () => false],
  ['msd', () => false],
  ['dataset', ({ level }) => level?.length === 0],
  ['series', ({ level }) => level !== undefined && level.length > 0],
  ['obs', ({ level }) => !level],
]);

/**
 * Works out the projection from the parameters `detail`, `attributes` and `measures`.
 * Throws if a parameter names a component that none of the flows has.
 */
export function buildProjection({ detail, attributes, measures }: DataQuery, flows: readonly Flow[]): Projection {
  if (!attributes && !measures) return { detail };
  const all = flows.flatMap(({ structure }) => structure.attributes);
  const chosen = new Set(
    (attributes ?? ['dsd']).flatMap((word) => {
      const found = all.filter(ATTRIBUTE_KEYWORDS.get(word) ?? (({ id }) => id === word));
      if (found.length > 0 || ATTRIBUTE_KEYWORDS.has(word)) return found;
      throw new GatewayError(
        'invalid',
        `attributes has ${quote(word)}, which is neither an attribute of the data nor one of ${[...ATTRIBUTE_KEYWORDS.keys()].join(', ')}.`,
      );
    }),
  );
  const unknown = measures?.find((word) => !['all', 'none', OBS_VALUE].includes(word));
  if (unknown !== undefined)
    throw new GatewayError('invalid', `measures has ${quote(unknown)}, and must be all, none or ${OBS_VALUE}.`);
  const hasValues = !measures || measures.some((word) => word !== 'none');
  const hasPeriods = hasValues || [...chosen].some(({ level }) => !level);
  const detailWithAttributes = hasPeriods ? 'full' : 'nodata';
  const detailWithoutAttributes = hasPeriods ? 'dataonly' : 'serieskeysonly';
  return {
    detail: chosen.size > 0 ? detailWithAttributes : detailWithoutAttributes,
    attributes:
      chosen.size > 0 && chosen.size < new Set(all).size ? new Set([...chosen].map(({ id }) => id)) : undefined,
    withoutValues: hasPeriods && !hasValues,
  };
}

/**
 * Builds the tests for a query's period bounds, and for its filters on TIME_PERIOD, OBS_VALUE and attributes.
 * Throws if a filter does not fit the flow. It skips filters on dimensions, which `KeySelection` applies.
 */
export function buildSeriesFilter(
  query: DataQuery,
  { structure, identity }: Flow,
  projection: Projection,
): SeriesFilter {
  const { start, end, filters = [], firstObservations, lastObservations } = query;
  const seriesTests: NonNullable<SeriesFilter['keepsSeries']>[] = [];
  const periodTests: NonNullable<SeriesFilter['keepsPeriod']>[] = [];
  const observationTests: NonNullable<SeriesFilter['keepsObservation']>[] = [];
  const from = start?.start ?? -Infinity;
  const to = end?.end ?? Infinity;
  if (start ?? end) periodTests.push((period) => period.start >= from && period.end <= to);
  for (const filter of filters.filter(({ component }) => structure.positionOf(component) === undefined)) {
    const { component } = filter;
    const attribute = structure.attribute(component);
    if (component === TIME_PERIOD) periodTests.push(buildPeriodTest(filter));
    else if (component === OBS_VALUE) {
      const passes = buildValueTest(filter);
      observationTests.push(({ value }) => passes(value));
    } else if (attribute) {
      const passes = buildTextTest(filter);
      if (attribute.level) seriesTests.push((attributes) => passes(attributes.get(component)));
      else observationTests.push(({ attributes }) => passes(attributes.get(component)));
    } else {
      const suggestion = suggestComponent(structure, component);
      throw new GatewayError(
        'invalid',
        `${quote(`c[${component}]`)} names no component of ${identity.id}.${suggestion ? ` Did you mean c[${suggestion}]?` : ''}`,
      );
    }
  }
  return {
    ...projection,
    firstObservations,
    lastObservations,
    keepsSeries: allOf(seriesTests),
    keepsPeriod: allOf(periodTests),
    keepsObservation: allOf(observationTests),
  };
}

function allOf<T>(tests: readonly ((value: T) => boolean)[]): ((value: T) => boolean) | undefined {
  return tests.length < 2 ? tests[0] : (value) => tests.every((test) => test(value));
}
