import { Key } from '../../model/data/key.js';
import type { Flow } from '../../model/families/flow.js';
import { publishLog, type PublishedLog } from '../../rules/publications/published-log.js';
import type { Timeline } from '../../rules/publications/timeline.js';
import type { KeyLookup } from '../../store/blocks/blocks.js';
import type { Commit } from '../../store/ledger.js';
import type { Tables } from '../../store/store.js';

/** A series is put together from a few keys, each of which is asked for more than once. So many results are kept. */
const MAX_KEPT = 16;

/**
 * Reads the published logs of some keys, as the store stood at `commit`. They are complete from the commit `since` on.
 * Each log is worked out when it is asked for.
 */
export async function readPublishedLogs(
  { blocks, publications }: Tables,
  timeline: Timeline,
  flow: Flow,
  keys: readonly string[],
  { since, commit }: { since: number; commit: Commit | number },
): Promise<KeyLookup<PublishedLog>> {
  const { label } = flow;
  const after = timeline.lastFullyPublishedCommit(label, since);
  const upTo = typeof commit === 'number' ? commit : commit.id;
  const [stateOf, logOf, waits, locks] = await Promise.all([
    blocks.statesAt(label, keys, commit),
    after < upTo ? blocks.logs(label, keys, { after, upTo }) : undefined,
    after < upTo && timeline.hasWaits(label) ? publications.waitsOf(label, keys, after) : undefined,
    after < upTo && timeline.hasDatedLocks(label) ? publications.locksOf(label, keys, after) : undefined,
  ]);
  const kept = new Map<string, PublishedLog>();
  return (key) => {
    if (!kept.has(key)) {
      if (kept.size >= MAX_KEPT) kept.clear();
      const stored = {
        state: stateOf(key),
        log: logOf?.(key) ?? [],
        isPartial: Key.parse(key).isPartial,
        // A wait can name a compilation that lies after the commit being read.
        waits: (waits?.get(key) ?? []).map((wait) =>
          wait.inputCommitId > upTo ? { ...wait, inputCommitId: Infinity } : wait,
        ),
        datedLocks: (locks?.get(key) ?? []).filter(({ commitId }) => commitId <= upTo),
      };
      kept.set(key, publishLog(stored, flow, timeline));
    }
    return kept.get(key)!;
  };
}
