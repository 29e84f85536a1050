/*
 * Reads a delta (`updatedAfter`) or a history (`includeHistory`) as data sets in order of commit, in bounded memory.
 *
 * The store is read by series, but the answer is ordered by commit, so the changes are regrouped in a buffer. If they
 * do not all fit, the series are read several times. For example, for commits 1 to 100, the first pass may find room
 * for commits 1 to 60. Those are written, and a second pass buffers commits 61 to 100. A commit that is too large for
 * the buffer on its own is not buffered: each of its data sets is streamed from the store in a pass of its own.
 */
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Caller } from '../../model/access/caller.js';
import type { Series } from '../../model/data/series.js';
import type { DataSet, Disclosed } from '../../model/queries/message.js';
import type { DataQuery } from '../../model/queries/query.js';
import type { Action } from '../../model/transmissions/sink.js';
import { buildDeltas, keepLatestChanges } from '../../rules/query/delta.js';
import { addLocksForMirrors } from '../../rules/query/locks-for-mirrors.js';
import { filterDeltas, type DeltaEntry } from '../../rules/query/selection.js';
import type { SeriesFilter } from '../../rules/query/series-filter.js';
import { readInBatches, type SeriesReader } from '../series/stored-series.js';

/** The capacity of the buffer. An observation has a weight of 1, and each entry for a series adds `SERIES_WEIGHT`. */
const MAX_BUFFERED = 600_000;
const SERIES_WEIGHT = 3;

/** A pass gives way to the event loop each time that it has seen this many entries. */
const ENTRIES_PER_TURN = 50;

/** A commit's Delete data set comes first, so that a client does not delete what the same commit has sent anew. */
const ACTIONS: readonly Action[] = ['Delete', 'Replace'];

/** A query for the changes to some series that were made by the commits after `since`, up to and including `until`. */
export interface ChangeQuery {
  readonly stored: SeriesReader;
  readonly keys: readonly string[];
  readonly caller: Caller;
  readonly query: DataQuery;
  readonly seriesFilter: SeriesFilter;
  readonly since: number;
  readonly until: number;
  /** The time of each of those commits, and of `since`, by its id. */
  readonly times: ReadonlyMap<number, Date>;
}

/** The changes that one commit has made to the selected series. */
interface CommitEntries {
  /** Undefined if the commit is too large for the buffer. Its entries are then read again when they are written. */
  entries: DeltaEntry[] | undefined;
  /** The actions of the entries. Each action gets one data set. */
  readonly actions: Set<Action>;
  weight: number;
}

/** The result of one pass over the series: the changes of the commits up to `lastCommitId`, by commit id. */
interface Pass {
  readonly commits: Map<number, CommitEntries>;
  readonly lastCommitId: number;
}

/**
 * Returns the data sets of a delta or a history in order of commit, or undefined if there is no change to show.
 * The result can be iterated more than once, because some formats look through the data before they write.
 */
export async function readChangeDataSets(
  changes: ChangeQuery,
  capacity = MAX_BUFFERED,
): Promise<AsyncIterable<DataSet> | undefined> {
  // A compiler's delta may start with a data set for the commit `since` itself, which tells a mirror of vintage locks.
  const start = changes.since - 1;
  let firstPass = changes.since < changes.until ? await bufferCommits(changes, start, capacity) : undefined;
  if (!firstPass || firstPass.commits.size === 0) return undefined;
  return {
    async *[Symbol.asyncIterator]() {
      let pass = firstPass ?? (await bufferCommits(changes, start, capacity));
      // The first pass is kept for another iteration only if it is the only pass. Otherwise each commit's entries are
      // released once they have been yielded, to make room for the next pass.
      if (pass.lastCommitId < changes.until) firstPass = undefined;
      for (;;) {
        for (const [commitId, commit] of [...pass.commits].sort(([a], [b]) => a - b)) {
          for (const action of ACTIONS)
            if (commit.actions.has(action)) yield buildDataSet(changes, commitId, action, commit);
          if (!firstPass) pass.commits.delete(commitId);
        }
        if (pass.lastCommitId >= changes.until) return;
        pass = await bufferCommits(changes, pass.lastCommitId, capacity);
      }
    },
  };
}

/** Reads all the series once, and buffers the entries of as many of the commits that follow `after` as fit. */
async function bufferCommits(changes: ChangeQuery, after: number, capacity: number): Promise<Pass> {
  const commits = new Map<number, CommitEntries>();
  let lastCommitId = changes.until;
  let bufferedWeight = 0;
  let entriesSeen = 0;
  for await (const batch of readEntries(changes)) {
    for (const entry of batch) {
      // Other requests need turns of the event loop, and so do the statements that read the next batch.
      entriesSeen++;
      if (entriesSeen % ENTRIES_PER_TURN === 0) await nextTurn();
      if (entry.commitId <= after || entry.commitId > lastCommitId) continue;
      if (!commits.has(entry.commitId)) commits.set(entry.commitId, { entries: [], actions: new Set(), weight: 0 });
      const commit = commits.get(entry.commitId)!;
      commit.actions.add(entry.action);
      if (!commit.entries) continue;
      const weight = SERIES_WEIGHT + entry.series.observations.length;
      commit.entries.push(entry);
      commit.weight += weight;
      bufferedWeight += weight;
      while (bufferedWeight > capacity) {
        // The newest buffered commit gives way. If there is an older commit, the pass now ends before the newest one.
        // If not, the commit is too large on its own, and only its actions are kept.
        const [newestId, newest] = [...commits]
          .filter(([, { entries }]) => entries)
          .reduce((a, b) => (a[0] > b[0] ? a : b));
        bufferedWeight -= newest.weight;
        if ([...commits.keys()].some((id) => id < newestId)) {
          lastCommitId = newestId - 1;
          for (const id of commits.keys()) if (id > lastCommitId) commits.delete(id);
        } else newest.entries = undefined;
      }
    }
  }
  return { commits, lastCommitId };
}

/** Builds the data set of one commit and action. If the entries are not buffered, it reads them from the store. */
function buildDataSet(
  changes: ChangeQuery,
  commitId: number,
  action: Action,
  { entries: buffered }: CommitEntries,
): DataSet {
  function* pickSeries(entries: Iterable<DeltaEntry>): Generator<Disclosed<Series>> {
    for (const entry of entries) if (entry.commitId === commitId && entry.action === action) yield entry.series;
  }
  return {
    flow: changes.stored.flow,
    action,
    time: changes.times.get(commitId),
    async *series() {
      for await (const entries of buffered ? [buffered] : readEntries(changes)) yield pickSeries(entries);
    },
  };
}

/** Reads every change that the caller may see and the query selects, in batches that are ordered by series key. */
function readEntries(changes: ChangeQuery): AsyncIterable<Iterable<DeltaEntry>> {
  const { stored, keys, caller, query, seriesFilter, since, until } = changes;
  const { flow } = stored;
  const isHistory = query.includeHistory === true;
  return readInBatches(keys, async (batchKeys) => {
    const histories = await stored.readHistories(batchKeys, since);
    return (function* () {
      for (const history of histories) {
        const { currentFlags } = history;
        const revisions = history.revisions.filter(({ commitId }) => commitId <= until);
        const all = buildDeltas(revisions, currentFlags, flow, caller, query.updatedAfter !== undefined);
        const deltas = isHistory ? all : keepLatestChanges(all);
        const changed = { flow, revisions, currentFlags, since, isHistory };
        yield* filterDeltas(caller.role === 'compiler' ? addLocksForMirrors(deltas, changed) : deltas, seriesFilter);
      }
    })();
  });
}
