import { Attributes, perAttributes } from '../../model/data/attributes.js';
import { hasAttributes, hasObservations, type Disclosed } from '../../model/queries/message.js';
import type { Period } from '../../model/data/period.js';
import type { Observation, Series } from '../../model/data/series.js';
import type { Action } from '../../model/transmissions/sink.js';
import { NOT_SENT } from '../../model/data/value.js';
import type { News } from './delta.js';
import type { Wishes } from './series-filter.js';

/** A series as it is listed in the data set of one commit and one action. */
export interface Entry {
  readonly commitId: number;
  readonly action: Action;
  readonly series: Disclosed<Series>;
}

/** The part of a series that a query asks for, if there is any. It works on what the reader may see. */
export function select(series: Disclosed<Series>, wishes: Wishes): Disclosed<Series> | undefined {
  if (wishes.keepsSeries?.(series.attributes) === false) return undefined;
  const kept = passing(within(series.observations, wishes), wishes);
  if (kept.length === 0 && (wishes.keepsPeriod ?? wishes.keepsObservation ?? hasObservations(wishes))) return undefined;
  return {
    ...series,
    attributes: shown(series.attributes, wishes),
    observations: narrowed(ends(kept, wishes), wishes),
  };
}

/**
 * The part of a series' news that a query asks for. Counts are of periods, each with all its versions.
 * What goes has no value and no attributes to be filtered by, so it is told whatever those filters say.
 */
export function selectNews(news: readonly News[], wishes: Wishes): Entry[] {
  const wanted = periodFilter(news, wishes);
  return news.flatMap(({ commitId, series, restyled, gone, lostAttributes, lostObservations }) => {
    const entries: Entry[] = [];
    const list = (action: Action, attributes: Attributes, observations: Series['observations']): void =>
      void entries.push({ commitId, action, series: { ...series, attributes, observations } });
    const losses = wanted(lostObservations);
    const deleted = (hasObservations(wishes) ? losses : [])
      .flatMap(({ period, whole, attributes }) => {
        const lost = whole ? Attributes.none : shown(marked(attributes), wishes);
        return whole || lost.size > 0 ? { period, value: NOT_SENT, attributes: lost } : [];
      })
      .sort((a, b) => a.period.id - b.period.id);
    const denied = shown(marked(lostAttributes), wishes);
    if (deleted.length > 0 || denied.size > 0) list('Delete', denied, deleted);
    if (gone) list('Delete', Attributes.none, []);
    if (gone || wishes.keepsSeries?.(series.attributes) === false) return entries;
    const observations = passing(wanted(series.observations), wishes);
    const isRestyled = restyled && !wishes.keepsObservation;
    const isListed = hasObservations(wishes)
      ? observations.length > 0 || (isRestyled && wishes.detail === 'full')
      : observations.length > 0 || losses.length > 0 || isRestyled;
    if (isListed) list('Replace', shown(series.attributes, wishes), narrowed(observations, wishes));
    return entries;
  });
}

type Dated = { readonly period: Period };

function periodFilter(news: readonly News[], wishes: Wishes): <T extends Dated>(list: readonly T[]) => readonly T[] {
  if (wishes.firstObservations === undefined && wishes.lastObservations === undefined)
    return (list) => within(list, wishes);
  const changed = news.flatMap(({ series, lostObservations }) => [
    ...passing(series.observations, wishes),
    ...lostObservations,
  ]);
  const all = [...new Map(changed.map((one) => [one.period.id, one])).values()].sort(
    (a, b) => a.period.id - b.period.id,
  );
  const kept = new Set(ends(within(all, wishes), wishes).map(({ period }) => period.id));
  return (list) => list.filter(({ period }) => kept.has(period.id));
}

function within<T extends Dated>(list: readonly T[], { keepsPeriod }: Wishes): readonly T[] {
  return keepsPeriod ? list.filter(({ period }) => keepsPeriod(period)) : list;
}

function passing(list: readonly Observation[], { keepsObservation }: Wishes): readonly Observation[] {
  return keepsObservation ? list.filter(keepsObservation) : list;
}

function ends<T>(list: readonly T[], { firstObservations, lastObservations }: Wishes): readonly T[] {
  if (firstObservations === undefined && lastObservations === undefined) return list;
  const [first, last] = [firstObservations ?? 0, lastObservations ?? 0];
  return first + last >= list.length ? list : [...list.slice(0, first), ...list.slice(list.length - last)];
}

function shown(attributes: Attributes, wishes: Wishes): Attributes {
  if (!hasAttributes(wishes)) return Attributes.none;
  return wishes.attributes ? attributes.filter((id) => wishes.attributes!.has(id)) : attributes;
}

function narrowed(list: readonly Observation[], wishes: Wishes): readonly Observation[] {
  if (!hasObservations(wishes)) return [];
  if (!wishes.attributes && !wishes.withoutValues) return list;
  const shownOf = perAttributes((attributes) => shown(attributes, wishes));
  return list.map(({ period, value, attributes }) => ({
    period,
    value: wishes.withoutValues ? NOT_SENT : value,
    attributes: shownOf(attributes),
  }));
}

function marked(ids: readonly string[]): Attributes {
  return Attributes.of(ids.map((id) => [id, '-']));
}
