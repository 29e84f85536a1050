/*
 * Finds the series whose observation for a period arrived after the deadline, from the change log.
 * For example, with a deadline of 21 October, a September value that was first sent on 22 October is late. A value that
 * was sent on 20 October and revised on 22 October is not. Neither is a value in a file that was received on
 * 20 October, held, and committed on 27 October: the time of receipt counts, not the time of the commit.
 */
import { Key } from '../../model/data/key.js';
import type { Period } from '../../model/data/period.js';
import { observationAt } from '../../model/data/series.js';
import type { Flow } from '../../model/families/flow.js';
import { isCompilerOnly } from '../../rules/validation/scope.js';
import { splitIntoBatches } from '../../store/batches.js';
import type { Commit } from '../../store/ledger.js';
import type { Tables } from '../../store/store.js';
import { FlowCache } from '../series/flow-cache.js';

const SERIES_PER_BATCH = 250;
const MAX_CACHED_DEADLINES = 64;

/** One cache for each period and deadline, because requests for the status of reports repeat the same few periods. */
const caches = new Map<string, FlowCache<ReadonlySet<string>>>();

/** Returns the keys of the reporters' series that got their observation for a period after the deadline. */
export function findLateArrivals(
  tables: Tables,
  flow: Flow,
  commit: Commit,
  period: Period,
  deadline: Date,
): Promise<ReadonlySet<string>> {
  const { blocks, ledger } = tables;
  return cacheFor(period, deadline).at(tables, flow, commit, async (cached, changedKeys) => {
    const lastCommitInTime = (await ledger.commitAt(new Date(deadline.getTime() - 1), commit)).id;
    const receivedInTime = new Set(await ledger.commitsReceivedBefore(deadline, lastCommitInTime));
    const lateKeys = new Set(cached);
    const keys = (changedKeys ?? (await blocks.keysChanged(flow.label, lastCommitInTime))).filter((text) => {
      const key = Key.parse(text);
      return !key.isPartial && !isCompilerOnly(flow, key);
    });
    for (const batch of splitIntoBatches(keys, SERIES_PER_BATCH)) {
      const logOf = await blocks.logs(flow.label, batch, { after: lastCommitInTime, upTo: commit.id });
      for (const key of batch) {
        // The first change to the observation after the deadline records whether there was an observation before it.
        const firstChange = logOf(key).find(
          ({ change }) => observationAt(change.observations, period) ?? observationAt(change.deleted, period),
        );
        const isNew = firstChange && !observationAt(firstChange.change.before!.observations, period);
        if (isNew && !receivedInTime.has(firstChange.commitId)) lateKeys.add(key);
        else lateKeys.delete(key);
      }
    }
    return lateKeys;
  });
}

/** Returns the cache for a period and deadline. If there are too many caches, the oldest is dropped. */
function cacheFor(period: Period, deadline: Date): FlowCache<ReadonlySet<string>> {
  const name = `${period.id} ${deadline.getTime()}`;
  if (!caches.has(name)) caches.set(name, new FlowCache());
  const cache = caches.get(name)!;
  if (caches.size > MAX_CACHED_DEADLINES) caches.delete(caches.keys().next().value!);
  return cache;
}
