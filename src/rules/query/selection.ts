/*
 * Applies a query's filters and projection to one series, or to its deltas. The input has been disclosed already, so no
 * filter can test a hidden value. Filters come first, then `firstNObservations` and `lastNObservations`.
 *
 * Example: a series has 5, 12, 15 and 7 for January to April. With `c[OBS_VALUE]=gt:10&lastNObservations=1`, the answer
 * has the 15 of March.
 */

import { Attributes, memoizeByAttributes } from '../../model/data/attributes.js';
import type { Period } from '../../model/data/period.js';
import type { Observation, Series } from '../../model/data/series.js';
import { NOT_SENT } from '../../model/data/value.js';
import { hasAttributes, hasObservations, type Disclosed } from '../../model/queries/message.js';
import type { Action } from '../../model/transmissions/sink.js';
import type { SeriesDelta } from './delta.js';
import type { SeriesFilter } from './series-filter.js';

/** One series in a delta or a history. It belongs to the data set that has this commit and this action. */
export interface DeltaEntry {
  readonly commitId: number;
  readonly action: Action;
  readonly series: Disclosed<Series>;
}

/**
 * Returns the part of a series that a query asks for, or undefined if the series is left out. A series with no matching
 * observation is left out, unless the query neither asks for observations nor filters them.
 */
export function filterSeries(series: Disclosed<Series>, seriesFilter: SeriesFilter): Disclosed<Series> | undefined {
  if (seriesFilter.keepsSeries?.(series.attributes) === false) return undefined;
  const kept = filterObservations(filterByPeriod(series.observations, seriesFilter), seriesFilter);
  if (kept.length === 0 && (seriesFilter.keepsPeriod ?? seriesFilter.keepsObservation ?? hasObservations(seriesFilter)))
    return undefined;
  return {
    ...series,
    attributes: projectAttributes(series.attributes, seriesFilter),
    observations: projectObservations(takeFirstAndLast(kept, seriesFilter), seriesFilter),
  };
}

/**
 * Returns the parts of a series' deltas that a query asks for, as Delete and Replace entries.
 * Filters on values and attributes do not apply to deletions, because a deletion has nothing for them to test.
 */
export function filterDeltas(deltas: readonly SeriesDelta[], seriesFilter: SeriesFilter): DeltaEntry[] {
  const keepWantedPeriods = buildPeriodFilter(deltas, seriesFilter);
  return deltas.flatMap(({ commitId, series, attributesChanged, deleted, lostAttributes, lostObservations }) => {
    const entries: DeltaEntry[] = [];
    const addEntry = (action: Action, attributes: Attributes, observations: Series['observations']): void =>
      void entries.push({ commitId, action, series: { ...series, attributes, observations } });
    const deletions = keepWantedPeriods(lostObservations);
    const deletedObservations = (hasObservations(seriesFilter) ? deletions : [])
      .flatMap(({ period, whole, attributes }) => {
        const lost = whole ? Attributes.none : projectAttributes(markAsDeleted(attributes), seriesFilter);
        return whole || lost.size > 0 ? { period, value: NOT_SENT, attributes: lost } : [];
      })
      .sort((a, b) => a.period.id - b.period.id);
    const deletedAttributes = projectAttributes(markAsDeleted(lostAttributes), seriesFilter);
    if (deletedObservations.length > 0 || deletedAttributes.size > 0)
      addEntry('Delete', deletedAttributes, deletedObservations);
    // A Delete entry that lists nothing deletes the whole series.
    if (deleted) addEntry('Delete', Attributes.none, []);
    if (deleted || seriesFilter.keepsSeries?.(series.attributes) === false) return entries;
    const observations = filterObservations(keepWantedPeriods(series.observations), seriesFilter);
    // A change of attributes alone lists the series, unless the query filters on values or observation attributes.
    const listsAttributeChange = attributesChanged && !seriesFilter.keepsObservation;
    const isListed = hasObservations(seriesFilter)
      ? observations.length > 0 || (listsAttributeChange && seriesFilter.detail === 'full')
      : observations.length > 0 || deletions.length > 0 || listsAttributeChange;
    if (isListed)
      addEntry(
        'Replace',
        projectAttributes(series.attributes, seriesFilter),
        projectObservations(observations, seriesFilter),
      );
    return entries;
  });
}

type Dated = { readonly period: Period };

/**
 * Returns a function that keeps the changes to the periods that a query wants. `firstNObservations` and
 * `lastNObservations` count the changed periods across all deltas, and each period that is kept has all its versions.
 */
function buildPeriodFilter(
  deltas: readonly SeriesDelta[],
  seriesFilter: SeriesFilter,
): <T extends Dated>(list: readonly T[]) => readonly T[] {
  if (seriesFilter.firstObservations === undefined && seriesFilter.lastObservations === undefined)
    return (list) => filterByPeriod(list, seriesFilter);
  const changed = deltas.flatMap(({ series, lostObservations }) => [
    ...filterObservations(series.observations, seriesFilter),
    ...lostObservations,
  ]);
  const all = [...new Map(changed.map((change) => [change.period.id, change])).values()].sort(
    (a, b) => a.period.id - b.period.id,
  );
  const kept = new Set(
    takeFirstAndLast(filterByPeriod(all, seriesFilter), seriesFilter).map(({ period }) => period.id),
  );
  return (list) => list.filter(({ period }) => kept.has(period.id));
}

function filterByPeriod<T extends Dated>(list: readonly T[], { keepsPeriod }: SeriesFilter): readonly T[] {
  return keepsPeriod ? list.filter(({ period }) => keepsPeriod(period)) : list;
}

function filterObservations(list: readonly Observation[], { keepsObservation }: SeriesFilter): readonly Observation[] {
  return keepsObservation ? list.filter(keepsObservation) : list;
}

function takeFirstAndLast<T>(list: readonly T[], { firstObservations, lastObservations }: SeriesFilter): readonly T[] {
  if (firstObservations === undefined && lastObservations === undefined) return list;
  const first = firstObservations ?? 0;
  const last = lastObservations ?? 0;
  return first + last >= list.length ? list : [...list.slice(0, first), ...list.slice(list.length - last)];
}

function projectAttributes(attributes: Attributes, seriesFilter: SeriesFilter): Attributes {
  if (!hasAttributes(seriesFilter)) return Attributes.none;
  return seriesFilter.attributes ? attributes.filter((id) => seriesFilter.attributes!.has(id)) : attributes;
}

function projectObservations(list: readonly Observation[], seriesFilter: SeriesFilter): readonly Observation[] {
  if (!hasObservations(seriesFilter)) return [];
  if (!seriesFilter.attributes && !seriesFilter.withoutValues) return list;
  const shownOf = memoizeByAttributes((attributes) => projectAttributes(attributes, seriesFilter));
  return list.map(({ period, value, attributes }) => ({
    period,
    value: seriesFilter.withoutValues ? NOT_SENT : value,
    attributes: shownOf(attributes),
  }));
}

/** Returns attributes as a Delete data set lists them. Only the ids matter, so each has the placeholder `-`. */
function markAsDeleted(ids: readonly string[]): Attributes {
  return Attributes.of(ids.map((id) => [id, '-']));
}
