import { Attributes } from '../model/attributes.js';
import type { Disclosed } from '../model/message.js';
import type { Period } from '../model/period.js';
import type { DataQuery } from '../model/query.js';
import type { Series } from '../model/series.js';
import type { Action } from '../model/sink.js';
import { NOT_SENT } from '../model/value.js';
import type { News } from './news.js';

/** A series as it is listed in the data set of one commit and one action. */
export interface Entry {
  readonly commitId: number;
  readonly action: Action;
  readonly series: Disclosed<Series>;
}

/** The part of a series that a query asks for, if there is any. It works on what the reader may see. */
export function select(series: Disclosed<Series>, query: DataQuery): Disclosed<Series> | undefined {
  const inRange = within(series.observations, query);
  if (inRange.length === 0 && (isBounded(query) || wantsObservations(query))) return undefined;
  return {
    ...series,
    attributes: wantsAttributes(query) ? series.attributes : Attributes.none,
    observations: wantsObservations(query) ? ends(inRange, query) : [],
  };
}

/** The part of a series' news that a query asks for. Counts are of periods, each with all its versions. */
export function selectNews(news: readonly News[], query: DataQuery): Entry[] {
  const wanted = periodFilter(news, query);
  return news.flatMap(({ commitId, series, restyled, gone, lostAttributes, lostObservations }) => {
    const entries: Entry[] = [];
    const list = (action: Action, attributes: Attributes, observations: Series['observations']): void =>
      void entries.push({ commitId, action, series: { ...series, attributes, observations } });
    const losses = wanted(lostObservations);
    const deleted = losses
      .filter(({ whole }) => query.detail === 'full' || (query.detail === 'dataonly' && whole))
      .map(({ period, whole, attributes }) => ({
        period,
        value: NOT_SENT,
        attributes: marked(whole ? [] : attributes),
      }))
      .sort((a, b) => a.period.id - b.period.id);
    const denied = wantsAttributes(query) ? marked(lostAttributes) : Attributes.none;
    if (deleted.length > 0 || denied.size > 0) list('Delete', denied, deleted);
    if (gone) {
      list('Delete', Attributes.none, []);
      return entries;
    }
    const observations = wanted(series.observations);
    const isListed = wantsObservations(query)
      ? observations.length > 0 || (restyled && query.detail === 'full')
      : observations.length > 0 || losses.length > 0 || restyled;
    if (isListed)
      list(
        'Replace',
        wantsAttributes(query) ? series.attributes : Attributes.none,
        wantsObservations(query) ? observations : [],
      );
    return entries;
  });
}

type Dated = { readonly period: Period };

function periodFilter(news: readonly News[], query: DataQuery): <T extends Dated>(list: readonly T[]) => readonly T[] {
  if (query.firstObservations === undefined && query.lastObservations === undefined)
    return (list) => within(list, query);
  const all = new Map(
    news
      .flatMap(({ series, lostObservations }) => [...series.observations, ...lostObservations])
      .map((one) => [one.period.id, one]),
  );
  const kept = new Set(
    ends(
      within(
        [...all.values()].sort((a, b) => a.period.id - b.period.id),
        query,
      ),
      query,
    ).map(({ period }) => period.id),
  );
  return (list) => list.filter(({ period }) => kept.has(period.id));
}

function within<T extends Dated>(list: readonly T[], query: DataQuery): readonly T[] {
  const [from, to] = [query.start?.start ?? -Infinity, query.end?.end ?? Infinity];
  return isBounded(query) ? list.filter(({ period }) => period.start >= from && period.end <= to) : list;
}

function ends<T>(list: readonly T[], { firstObservations, lastObservations }: DataQuery): readonly T[] {
  if (firstObservations === undefined && lastObservations === undefined) return list;
  const [first, last] = [firstObservations ?? 0, lastObservations ?? 0];
  return first + last >= list.length ? list : [...list.slice(0, first), ...list.slice(list.length - last)];
}

function marked(ids: readonly string[]): Attributes {
  return Attributes.of(ids.map((id) => [id, '-']));
}

function isBounded({ start, end }: DataQuery): boolean {
  return start !== undefined || end !== undefined;
}

function wantsObservations({ detail }: DataQuery): boolean {
  return detail === 'full' || detail === 'dataonly';
}

function wantsAttributes({ detail }: DataQuery): boolean {
  return detail === 'full' || detail === 'nodata';
}
