/*
 * Applies `sort`, `offset` and `limit` to the data sets of an answer. All three work on rows: a row is one observation,
 * or a series that has none. A data set is held in memory only if it has to be sorted, and is streamed otherwise.
 *
 * Example: two data sets have 30 and 50 rows. With `offset=20&limit=25`, the page has the last 10 rows of the first
 * data set and the first 15 of the second. Each data set is sorted by itself.
 */

import type { Series } from '../../model/data/series.js';
import { GatewayError } from '../../model/errors.js';
import type { Flow } from '../../model/families/flow.js';
import { groupBy } from '../../model/group-by.js';
import { citeLimit, type Limits } from '../../model/limits.js';
import { splitIntoCells, type DataMessage, type DataSet, type Disclosed } from '../../model/queries/message.js';
import type { DataQuery } from '../../model/queries/query.js';
import { ALL_DIMENSIONS, TIME_PERIOD } from '../../model/structures/structure.js';
import type { ResultRow, RowOrder } from './sort.js';

/** The rows of one data set that are on the page: from the index `from` up to but not including `to`. */
interface Window {
  readonly from: number;
  readonly to: number;
}

type DataSets = DataMessage['dataSets'];

/**
 * Sorts each data set, cuts one page out of them all, and groups the rows as the layout needs. Returns undefined if the
 * page is empty. It counts the rows first, so that it can refuse too large a sort before the response has begun.
 */
export async function sortAndPage(
  dataSets: DataSets,
  query: DataQuery,
  orders: ReadonlyMap<Flow, RowOrder | undefined>,
  limits: Limits,
): Promise<DataSets | undefined> {
  const { offset = 0, limit = Infinity } = query;
  if (offset === 0 && limit === Infinity && ![...orders.values()].some(Boolean)) return dataSets;
  const max = limits['arranged-observations'];
  const windows: Window[] = [];
  let rowsSoFar = 0;
  for await (const dataSet of dataSets) {
    const isSorted = orders.get(dataSet.flow) !== undefined;
    const size = await countUpTo(dataSet, Math.min(offset + limit - rowsSoFar, isSorted ? max + 1 : Infinity));
    if (isSorted && size > max) {
      const advice =
        'Narrow the key or the periods, give a limit, or ask for time series without a sort, which have no such bound.';
      throw new GatewayError(
        'too-large',
        `A sort or a cross-section may not hold more than ${citeLimit(limits, 'arranged-observations')}. ${advice}`,
      );
    }
    windows.push({ from: Math.max(0, offset - rowsSoFar), to: size });
    rowsSoFar += size;
    if (rowsSoFar >= offset + limit) break;
  }
  if (rowsSoFar <= offset) return undefined;
  // A format's writer may read a data set several times, so the data set that was sorted last is cached.
  let cached: { at: number; series: Promise<Disclosed<Series>[]> } | undefined;
  return {
    async *[Symbol.asyncIterator]() {
      let next = 0;
      for await (const dataSet of dataSets) {
        const at = next++;
        const order = orders.get(dataSet.flow);
        const window = windows[at]!;
        const sortedSeries = async function* (): AsyncGenerator<Iterable<Disclosed<Series>>> {
          if (cached?.at !== at)
            cached = {
              at,
              series: sortWindow(dataSet, order!, window).then((rows) => groupRows(rows, dataSet, query)),
            };
          yield await cached.series;
        };
        if (window.from < window.to)
          yield { ...dataSet, series: order ? sortedSeries : () => streamWindow(dataSet, window) };
        if (next === windows.length) return;
      }
    },
  };
}

/** Counts the rows of a data set, and stops reading once it has reached `max`. */
async function countUpTo(dataSet: DataSet, max: number): Promise<number> {
  let count = 0;
  for await (const batch of dataSet.series()) {
    for (const series of batch) {
      count += countRows(series, dataSet);
      if (count >= max) return max;
    }
  }
  return count;
}

/** Returns how many rows `splitIntoRows` gives. In a Delete, the series' own attributes take a row of their own. */
function countRows({ observations, attributes }: Series, { action }: DataSet): number {
  return Math.max(1, observations.length + Number(action === 'Delete' && attributes.size > 0));
}

function splitIntoRows(series: Disclosed<Series>, { action }: DataSet): ResultRow[] {
  return splitIntoCells(series, action).map(({ attributes, observation }) => ({ series, attributes, observation }));
}

/** Streams the rows of a window in their stored order. Only a series that crosses an edge of the window is split. */
async function* streamWindow(dataSet: DataSet, { from, to }: Window): AsyncGenerator<Disclosed<Series>[]> {
  let start = 0;
  for await (const batch of dataSet.series()) {
    for (const series of batch) {
      const end = start + countRows(series, dataSet);
      if (end > from)
        yield [
          start >= from && end <= to
            ? series
            : joinRows(splitIntoRows(series, dataSet).slice(Math.max(0, from - start), to - start)),
        ];
      if (end >= to) return;
      start = end;
    }
  }
}

/**
 * Sorts a data set, and returns the rows of the window. Rows that sort after the window are dropped from time to time,
 * so memory depends on where the window ends and not on the size of the data set.
 */
async function sortWindow(dataSet: DataSet, order: RowOrder, { from, to }: Window): Promise<ResultRow[]> {
  const rows: ResultRow[] = [];
  for await (const batch of dataSet.series()) {
    for (const series of batch) {
      // Rows refer to a copy without observations, so that one surviving row does not keep the whole series in memory.
      const header = { ...series, observations: [] };
      for (const row of splitIntoRows(series, dataSet)) rows.push({ ...row, series: header });
      if (rows.length > Math.max(to * 1.25, to + 20_000)) rows.sort(order).length = to;
    }
  }
  return rows.sort(order).slice(from, to);
}

/**
 * Groups sorted rows into series or cross-sections. Each group takes the place of its first row, and its rows keep
 * their order. Tables and the flat layout need no groups, so there each row becomes a series of its own.
 */
function groupRows(rows: readonly ResultRow[], { flow }: DataSet, query: DataQuery): Disclosed<Series>[] {
  const { observationDimension = TIME_PERIOD, tabular } = query;
  if (tabular || observationDimension === ALL_DIMENSIONS) return rows.map((row) => joinRows([row]));
  const position = flow.structure.positionOf(observationDimension);
  const groupKeyOf = ({ series: { key }, observation }: ResultRow): string =>
    position === undefined ? key.text : `${key.codes.with(position, '').join('.')} ${observation?.period.id}`;
  const groups = [...groupBy(rows, groupKeyOf).values()];
  if (position !== undefined) return groups.flat().map((row) => joinRows([row]));
  return groups.flatMap((group) => [...groupBy(group, ({ series }) => series).values()].map(joinRows));
}

/** Puts rows of one series back together. */
function joinRows(rows: readonly ResultRow[]): Disclosed<Series> {
  const { series, attributes } = rows.find(({ observation }) => !observation) ?? rows[0]!;
  return { ...series, attributes, observations: rows.flatMap(({ observation }) => observation ?? []) };
}
