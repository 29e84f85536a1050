import { setImmediate as nextTurn } from 'node:timers/promises';
import type { DataSet, Disclosed } from '../../model/queries/message.js';
import type { DataQuery } from '../../model/queries/query.js';
import type { Caller } from '../../model/access/caller.js';
import type { Series } from '../../model/data/series.js';
import type { Action } from '../../model/transmissions/sink.js';
import { keepLatestChanges, buildDeltas } from '../../rules/query/delta.js';
import { filterDeltas, type Entry } from '../../rules/query/selection.js';
import type { SeriesFilter } from '../../rules/query/series-filter.js';
import { inBatches, type StoredSeries } from '../series/stored-series.js';

/** How much is held while it is sorted by commit: an observation counts as one, and a listed series as this many. */
const MAX_BUFFERED = 600_000;
const SERIES_WEIGHT = 3;

const ENTRIES_PER_TURN = 50;

/** What goes comes before what replaces it. */
const ACTIONS: readonly Action[] = ['Delete', 'Replace'];

/** A query for the changes that the commits after `since`, up to `until`, have made. */
export interface ChangeQuery {
  readonly stored: StoredSeries;
  readonly keys: readonly string[];
  readonly caller: Caller;
  readonly query: DataQuery;
  readonly seriesFilter: SeriesFilter;
  readonly since: number;
  readonly until: number;
  readonly times: ReadonlyMap<number, Date>;
}

/** The entries of one commit. Where they do not fit into the room, only which actions they have is kept. */
interface CommitEntries {
  entries: Entry[] | undefined;
  readonly actions: Set<Action>;
  weight: number;
}

/**
 * A delta or a history, as data sets in order of commit. Undefined if there is none.
 * The store is read by key, so a long history takes several passes, each for as many commits as fit into the room.
 */
export async function changeDataSets(
  changes: ChangeQuery,
  room = MAX_BUFFERED,
): Promise<AsyncIterable<DataSet> | undefined> {
  let first = changes.since < changes.until ? await gather(changes, changes.since, room) : undefined;
  if (!first || first.bundles.size === 0) return undefined;
  return {
    async *[Symbol.asyncIterator]() {
      let window = first ?? (await gather(changes, changes.since, room));
      // It is kept for the next time through only if it is all that there is.
      if (window.last < changes.until) first = undefined;
      for (;;) {
        for (const [commitId, bundle] of [...window.bundles].sort(([a], [b]) => a - b)) {
          for (const action of ACTIONS.filter((one) => bundle.actions.has(one)))
            yield dataSetOf(changes, commitId, action, bundle);
          if (!first) window.bundles.delete(commitId);
        }
        if (window.last >= changes.until) return;
        window = await gather(changes, window.last, room);
      }
    },
  };
}

/** One pass: the bundles of the commits after `after`, up to the `last` that fits. */
async function gather(
  changes: ChangeQuery,
  after: number,
  room: number,
): Promise<{ bundles: Map<number, CommitEntries>; last: number }> {
  const bundles = new Map<number, CommitEntries>();
  let [last, held, seen] = [changes.until, 0, 0];
  for await (const entries of entriesOf(changes)) {
    for (const entry of entries) {
      // Other requests, and the statements for the next batch, need turns of the event loop.
      if (++seen % ENTRIES_PER_TURN === 0) await nextTurn();
      if (entry.commitId <= after || entry.commitId > last) continue;
      if (!bundles.has(entry.commitId)) bundles.set(entry.commitId, { entries: [], actions: new Set(), weight: 0 });
      const bundle = bundles.get(entry.commitId)!;
      bundle.actions.add(entry.action);
      if (!bundle.entries) continue;
      const weight = SERIES_WEIGHT + entry.series.observations.length;
      bundle.entries.push(entry);
      bundle.weight += weight;
      for (held += weight; held > room;) {
        const [commitId, dropped] = [...bundles]
          .filter(([, { entries: own }]) => own)
          .reduce((a, b) => (a[0] > b[0] ? a : b));
        held -= dropped.weight;
        if ([...bundles.keys()].some((other) => other < commitId)) {
          last = commitId - 1;
          for (const other of bundles.keys()) if (other > last) bundles.delete(other);
        } else dropped.entries = undefined;
      }
    }
  }
  return { bundles, last };
}

function dataSetOf(changes: ChangeQuery, commitId: number, action: Action, { entries: held }: CommitEntries): DataSet {
  function* pick(entries: Iterable<Entry>): Generator<Disclosed<Series>> {
    for (const entry of entries) if (entry.commitId === commitId && entry.action === action) yield entry.series;
  }
  return {
    flow: changes.stored.flow,
    action,
    time: changes.times.get(commitId),
    async *series() {
      for await (const entries of held ? [held] : entriesOf(changes)) yield pick(entries);
    },
  };
}

function entriesOf({
  stored,
  keys,
  caller,
  query,
  seriesFilter,
  since,
  until,
}: ChangeQuery): AsyncIterable<Iterable<Entry>> {
  return inBatches(keys, async (batch) => {
    const histories = await stored.histories(batch, since);
    return (function* () {
      for (const { revisions, currentFlags } of histories) {
        const news = buildDeltas(
          revisions.filter(({ commitId }) => commitId <= until),
          currentFlags,
          stored.flow,
          caller,
          query.updatedAfter !== undefined,
        );
        yield* filterDeltas(query.includeHistory ? news : keepLatestChanges(news), seriesFilter);
      }
    })();
  });
}
