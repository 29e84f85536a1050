import type { Attributes } from '../../model/data/attributes.js';
import { GatewayError } from '../../model/errors.js';
import type { Flow } from '../../model/families/flow.js';
import type { DataMessage } from '../../model/queries/message.js';
import type { Period } from '../../model/data/period.js';
import type { DataQuery } from '../../model/queries/query.js';
import type { Observation } from '../../model/data/series.js';
import { OBS_VALUE, TIME_PERIOD, type Attribute } from '../../model/structures/structure.js';
import { quote } from '../../model/text.js';
import { nearestComponent } from '../validation/components.js';
import { periodTest, textTest, valueTest } from '../conditions.js';

/** What the observations and series of an answer carry. */
export type Projection = Pick<DataMessage, 'detail' | 'attributes' | 'withoutValues'>;

/** What a query asks of each series of one flow. A test is absent where there is nothing to test. */
export interface SeriesFilter extends Projection, Pick<DataQuery, 'firstObservations' | 'lastObservations'> {
  readonly keepsSeries?: (attributes: Attributes) => boolean;
  readonly keepsPeriod?: (period: Period) => boolean;
  readonly keepsObservation?: (observation: Observation) => boolean;
}

/** REST 2's words for kinds of attributes. The gateway keeps no reference metadata. */
const KINDS: ReadonlyMap<string, (attribute: Attribute) => boolean> = new Map<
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

/** Throws, naming the parameter, for a component that none of the flows has. */
export function projectionOf({ detail, attributes, measures }: DataQuery, flows: readonly Flow[]): Projection {
  if (!attributes && !measures) return { detail };
  const all = flows.flatMap(({ structure }) => structure.attributes);
  const chosen = new Set(
    (attributes ?? ['dsd']).flatMap((word) => {
      const found = all.filter(KINDS.get(word) ?? (({ id }) => id === word));
      if (found.length > 0 || KINDS.has(word)) return found;
      throw new GatewayError(
        'invalid',
        `attributes has ${quote(word)}, which is neither an attribute of the data nor one of ${[...KINDS.keys()].join(', ')}.`,
      );
    }),
  );
  const odd = measures?.find((word) => !['all', 'none', OBS_VALUE].includes(word));
  if (odd !== undefined)
    throw new GatewayError('invalid', `measures has ${quote(odd)}, and must be all, none or ${OBS_VALUE}.`);
  const hasValues = !measures || measures.some((word) => word !== 'none');
  const hasPeriods = hasValues || [...chosen].some(({ level }) => !level);
  return {
    detail: chosen.size > 0 ? (hasPeriods ? 'full' : 'nodata') : hasPeriods ? 'dataonly' : 'serieskeysonly',
    attributes:
      chosen.size > 0 && chosen.size < new Set(all).size ? new Set([...chosen].map(({ id }) => id)) : undefined,
    withoutValues: hasPeriods && !hasValues,
  };
}

/** Throws, naming the parameter, for a filter that does not fit the flow. Those on dimensions are left to the key. */
export function buildSeriesFilter(query: DataQuery, { structure, identity }: Flow, contents: Projection): SeriesFilter {
  const { start, end, filters = [], firstObservations, lastObservations } = query;
  const ofSeries: NonNullable<SeriesFilter['keepsSeries']>[] = [];
  const ofPeriod: NonNullable<SeriesFilter['keepsPeriod']>[] = [];
  const ofObservation: NonNullable<SeriesFilter['keepsObservation']>[] = [];
  const [from, to] = [start?.start ?? -Infinity, end?.end ?? Infinity];
  if (start ?? end) ofPeriod.push((period) => period.start >= from && period.end <= to);
  for (const filter of filters.filter(({ component }) => structure.positionOf(component) === undefined)) {
    const { component } = filter;
    const attribute = structure.attribute(component);
    if (component === TIME_PERIOD) ofPeriod.push(periodTest(filter));
    else if (component === OBS_VALUE) {
      const passes = valueTest(filter);
      ofObservation.push(({ value }) => passes(value));
    } else if (attribute) {
      const passes = textTest(filter);
      if (attribute.level) ofSeries.push((attributes) => passes(attributes.get(component)));
      else ofObservation.push(({ attributes }) => passes(attributes.get(component)));
    } else {
      const meant = nearestComponent(structure, component);
      throw new GatewayError(
        'invalid',
        `${quote(`c[${component}]`)} names no component of ${identity.id}.${meant ? ` Did you mean c[${meant}]?` : ''}`,
      );
    }
  }
  return {
    ...contents,
    firstObservations,
    lastObservations,
    keepsSeries: allOf(ofSeries),
    keepsPeriod: allOf(ofPeriod),
    keepsObservation: allOf(ofObservation),
  };
}

function allOf<T>(tests: readonly ((value: T) => boolean)[]): ((value: T) => boolean) | undefined {
  return tests.length < 2 ? tests[0] : (value) => tests.every((test) => test(value));
}
