import { Attributes, memoizeByAttributes } from '../../model/data/attributes.js';
import { hasAttributes, hasObservations, type Disclosed } from '../../model/queries/message.js';
import type { Period } from '../../model/data/period.js';
import type { Observation, Series } from '../../model/data/series.js';
import type { Action } from '../../model/transmissions/sink.js';
import { NOT_SENT } from '../../model/data/value.js';
import type { SeriesDelta } from './delta.js';
import type { SeriesFilter } from './series-filter.js';

/** A series as it is listed in the data set of one commit and one action. */
export interface Entry {
  readonly commitId: number;
  readonly action: Action;
  readonly series: Disclosed<Series>;
}

/** The part of a series that a query asks for, if there is any. It works on what the reader may see. */
export function select(series: Disclosed<Series>, seriesFilter: SeriesFilter): Disclosed<Series> | undefined {
  if (seriesFilter.keepsSeries?.(series.attributes) === false) return undefined;
  const kept = passing(within(series.observations, seriesFilter), seriesFilter);
  if (kept.length === 0 && (seriesFilter.keepsPeriod ?? seriesFilter.keepsObservation ?? hasObservations(seriesFilter)))
    return undefined;
  return {
    ...series,
    attributes: shown(series.attributes, seriesFilter),
    observations: narrowed(ends(kept, seriesFilter), seriesFilter),
  };
}

/**
 * The part of a series' news that a query asks for. Counts are of periods, each with all its versions.
 * What goes has no value and no attributes to be filtered by, so it is told whatever those filters say.
 */
export function filterDeltas(news: readonly SeriesDelta[], seriesFilter: SeriesFilter): Entry[] {
  const wanted = periodFilter(news, seriesFilter);
  return news.flatMap(
    ({ commitId, series, attributesChanged: restyled, deleted: gone, lostAttributes, lostObservations }) => {
      const entries: Entry[] = [];
      const list = (action: Action, attributes: Attributes, observations: Series['observations']): void =>
        void entries.push({ commitId, action, series: { ...series, attributes, observations } });
      const losses = wanted(lostObservations);
      const deleted = (hasObservations(seriesFilter) ? losses : [])
        .flatMap(({ period, whole, attributes }) => {
          const lost = whole ? Attributes.none : shown(marked(attributes), seriesFilter);
          return whole || lost.size > 0 ? { period, value: NOT_SENT, attributes: lost } : [];
        })
        .sort((a, b) => a.period.id - b.period.id);
      const denied = shown(marked(lostAttributes), seriesFilter);
      if (deleted.length > 0 || denied.size > 0) list('Delete', denied, deleted);
      if (gone) list('Delete', Attributes.none, []);
      if (gone || seriesFilter.keepsSeries?.(series.attributes) === false) return entries;
      const observations = passing(wanted(series.observations), seriesFilter);
      const isRestyled = restyled && !seriesFilter.keepsObservation;
      const isListed = hasObservations(seriesFilter)
        ? observations.length > 0 || (isRestyled && seriesFilter.detail === 'full')
        : observations.length > 0 || losses.length > 0 || isRestyled;
      if (isListed) list('Replace', shown(series.attributes, seriesFilter), narrowed(observations, seriesFilter));
      return entries;
    },
  );
}

type Dated = { readonly period: Period };

function periodFilter(
  news: readonly SeriesDelta[],
  seriesFilter: SeriesFilter,
): <T extends Dated>(list: readonly T[]) => readonly T[] {
  if (seriesFilter.firstObservations === undefined && seriesFilter.lastObservations === undefined)
    return (list) => within(list, seriesFilter);
  const changed = news.flatMap(({ series, lostObservations }) => [
    ...passing(series.observations, seriesFilter),
    ...lostObservations,
  ]);
  const all = [...new Map(changed.map((one) => [one.period.id, one])).values()].sort(
    (a, b) => a.period.id - b.period.id,
  );
  const kept = new Set(ends(within(all, seriesFilter), seriesFilter).map(({ period }) => period.id));
  return (list) => list.filter(({ period }) => kept.has(period.id));
}

function within<T extends Dated>(list: readonly T[], { keepsPeriod }: SeriesFilter): readonly T[] {
  return keepsPeriod ? list.filter(({ period }) => keepsPeriod(period)) : list;
}

function passing(list: readonly Observation[], { keepsObservation }: SeriesFilter): readonly Observation[] {
  return keepsObservation ? list.filter(keepsObservation) : list;
}

function ends<T>(list: readonly T[], { firstObservations, lastObservations }: SeriesFilter): readonly T[] {
  if (firstObservations === undefined && lastObservations === undefined) return list;
  const [first, last] = [firstObservations ?? 0, lastObservations ?? 0];
  return first + last >= list.length ? list : [...list.slice(0, first), ...list.slice(list.length - last)];
}

function shown(attributes: Attributes, seriesFilter: SeriesFilter): Attributes {
  if (!hasAttributes(seriesFilter)) return Attributes.none;
  return seriesFilter.attributes ? attributes.filter((id) => seriesFilter.attributes!.has(id)) : attributes;
}

function narrowed(list: readonly Observation[], seriesFilter: SeriesFilter): readonly Observation[] {
  if (!hasObservations(seriesFilter)) return [];
  if (!seriesFilter.attributes && !seriesFilter.withoutValues) return list;
  const shownOf = memoizeByAttributes((attributes) => shown(attributes, seriesFilter));
  return list.map(({ period, value, attributes }) => ({
    period,
    value: seriesFilter.withoutValues ? NOT_SENT : value,
    attributes: shownOf(attributes),
  }));
}

function marked(ids: readonly string[]): Attributes {
  return Attributes.of(ids.map((id) => [id, '-']));
}
