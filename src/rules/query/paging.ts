import { GatewayError } from '../../model/errors.js';
import type { Flow } from '../../model/families/flow.js';
import { groupBy } from '../../model/group-by.js';
import { citeLimit, type Limits } from '../../model/limits.js';
import { cellsOf, type DataMessage, type DataSet, type Disclosed } from '../../model/queries/message.js';
import type { DataQuery } from '../../model/queries/query.js';
import type { Series } from '../../model/data/series.js';
import { ALL_DIMENSIONS, TIME_PERIOD } from '../../model/structures/structure.js';
import type { Order, Row } from './sort.js';

/** The rows of one data set that a page has: from one number up to another. */
interface Window {
  readonly from: number;
  readonly to: number;
}

type DataSets = DataMessage['dataSets'];

/**
 * Sorts each data set, cuts the page out of them all, and groups its rows as the layout needs. Undefined if the page is
 * empty. The rows are counted first, so that what is too large is refused before the first byte.
 */
export async function sortAndPage(
  dataSets: DataSets,
  query: DataQuery,
  orders: ReadonlyMap<Flow, Order | undefined>,
  limits: Limits,
): Promise<DataSets | undefined> {
  const { offset = 0, limit = Infinity } = query;
  if (offset === 0 && limit === Infinity && ![...orders.values()].some(Boolean)) return dataSets;
  const most = limits['arranged-observations'];
  const windows: Window[] = [];
  let before = 0;
  for await (const dataSet of dataSets) {
    const isHeld = orders.get(dataSet.flow) !== undefined;
    const size = await countUpTo(dataSet, Math.min(offset + limit - before, isHeld ? most + 1 : Infinity));
    if (isHeld && size > most) {
      const advice =
        'Narrow the key or the periods, give a limit, or ask for time series without a sort, which have no such bound.';
      throw new GatewayError(
        'too-large',
        `A sort or a cross-section may not hold more than ${citeLimit(limits, 'arranged-observations')}. ${advice}`,
      );
    }
    windows.push({ from: Math.max(0, offset - before), to: size });
    if ((before += size) >= offset + limit) break;
  }
  if (before <= offset) return undefined;
  // A writer may go through a data set several times, and one at a time is kept for that.
  let kept: { at: number; series: Promise<Disclosed<Series>[]> } | undefined;
  return {
    async *[Symbol.asyncIterator]() {
      let next = 0;
      for await (const dataSet of dataSets) {
        const [at, order] = [next++, orders.get(dataSet.flow)];
        const window = windows[at]!;
        const held = async function* (): AsyncGenerator<Iterable<Disclosed<Series>>> {
          if (kept?.at !== at)
            kept = { at, series: sorted(dataSet, order!, window).then((rows) => grouped(rows, dataSet, query)) };
          yield await kept.series;
        };
        if (window.from < window.to) yield { ...dataSet, series: order ? held : () => sliced(dataSet, window) };
        if (next === windows.length) return;
      }
    },
  };
}

async function countUpTo(dataSet: DataSet, most: number): Promise<number> {
  let count = 0;
  for await (const batch of dataSet.series())
    for (const series of batch) if ((count += sizeOf(series, dataSet)) >= most) return most;
  return count;
}

function sizeOf({ observations, attributes }: Series, { action }: DataSet): number {
  return Math.max(1, observations.length + Number(action === 'Delete' && attributes.size > 0));
}

function rowsOf(series: Disclosed<Series>, { action }: DataSet): Row[] {
  return cellsOf(series, action).map(({ attributes, observation }) => ({ series, attributes, observation }));
}

async function* sliced(dataSet: DataSet, { from, to }: Window): AsyncGenerator<Disclosed<Series>[]> {
  let start = 0;
  for await (const batch of dataSet.series()) {
    for (const series of batch) {
      const end = start + sizeOf(series, dataSet);
      if (end > from)
        yield [
          start >= from && end <= to
            ? series
            : joined(rowsOf(series, dataSet).slice(Math.max(0, from - start), to - start)),
        ];
      if ((start = end) >= to) return;
    }
  }
}

/** Rows that can no longer reach the page are dropped on the way, so the first few of any number need little memory. */
async function sorted(dataSet: DataSet, order: Order, { from, to }: Window): Promise<Row[]> {
  const rows: Row[] = [];
  for await (const batch of dataSet.series()) {
    for (const series of batch) {
      // A row must not keep all the observations of its series alive.
      const bare = { ...series, observations: [] };
      for (const row of rowsOf(series, dataSet)) rows.push({ ...row, series: bare });
      if (rows.length > Math.max(to * 1.25, to + 20_000)) rows.sort(order).length = to;
    }
  }
  return rows.sort(order).slice(from, to);
}

/** A series or a section stands where its first row does, with its rows in their order. */
function grouped(rows: readonly Row[], { flow }: DataSet, query: DataQuery): Disclosed<Series>[] {
  const { observationDimension = TIME_PERIOD, tabular } = query;
  if (tabular || observationDimension === ALL_DIMENSIONS) return rows.map((row) => joined([row]));
  const position = flow.structure.positionOf(observationDimension);
  const nameOf = ({ series: { key }, observation }: Row): string =>
    position === undefined ? key.text : `${key.codes.with(position, '').join('.')} ${observation?.period.id}`;
  const groups = [...groupBy(rows, nameOf).values()];
  if (position !== undefined) return groups.flat().map((row) => joined([row]));
  return groups.flatMap((group) => [...groupBy(group, ({ series }) => series).values()].map(joined));
}

function joined(rows: readonly Row[]): Disclosed<Series> {
  const { series, attributes } = rows.find(({ observation }) => !observation) ?? rows[0]!;
  return { ...series, attributes, observations: rows.flatMap(({ observation }) => observation ?? []) };
}
