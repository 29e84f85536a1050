import { Attributes } from '../model/attributes.js';
import type { Disclosed } from '../model/message.js';
import type { DataQuery } from '../model/query.js';
import type { Observation, Series } from '../model/series.js';

/** The part of a series that a query asks for, if there is any. It works on what the reader may see. */
export function select(series: Disclosed<Series>, query: DataQuery): Disclosed<Series> | undefined {
  const { start, end, detail } = query;
  const bounded = start !== undefined || end !== undefined;
  const [from, to] = [start?.start ?? -Infinity, end?.end ?? Infinity];
  const inRange = bounded
    ? series.observations.filter(({ period }) => period.start >= from && period.end <= to)
    : series.observations;
  const wantsObservations = detail === 'full' || detail === 'dataonly';
  if (inRange.length === 0 && (bounded || wantsObservations)) return undefined;
  return {
    ...series,
    attributes: detail === 'full' || detail === 'nodata' ? series.attributes : Attributes.none,
    observations: wantsObservations ? ends(inRange, query) : [],
  };
}

function ends(
  observations: readonly Observation[],
  { firstObservations, lastObservations }: DataQuery,
): readonly Observation[] {
  if (firstObservations === undefined && lastObservations === undefined) return observations;
  const [first, last] = [firstObservations ?? 0, lastObservations ?? 0];
  if (first + last >= observations.length) return observations;
  return [...observations.slice(0, first), ...observations.slice(observations.length - last)];
}
