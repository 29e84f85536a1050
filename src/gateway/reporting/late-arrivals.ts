import type { Flow } from '../../model/families/flow.js';
import { Key } from '../../model/data/key.js';
import type { Period } from '../../model/data/period.js';
import { observationAt } from '../../model/data/series.js';
import { isCompilerOnly } from '../../rules/validation/scope.js';
import { batches } from '../../store/batches.js';
import type { Commit } from '../../store/ledger.js';
import type { Tables } from '../../store/store.js';
import { FlowCache } from '../series/flow-cache.js';

const SERIES_PER_BATCH = 250;
const MAX_DEADLINES = 64;

/** By period and deadline. The desk asks for the same few again and again. */
const caches = new Map<string, FlowCache<ReadonlySet<string>>>();

/** The series that got a period's observation from a file that came after a deadline. A held one commits long after it came. */
export function lateArrivals(
  tables: Tables,
  flow: Flow,
  commit: Commit,
  period: Period,
  deadline: Date,
): Promise<ReadonlySet<string>> {
  const { blocks, ledger } = tables;
  const name = `${period.id} ${deadline.getTime()}`;
  if (!caches.has(name)) caches.set(name, new FlowCache());
  const cache = caches.get(name)!;
  if (caches.size > MAX_DEADLINES) caches.delete(caches.keys().next().value!);
  return cache.at(tables, flow, commit, async (known, changed) => {
    const after = (await ledger.commitAt(new Date(deadline.getTime() - 1), commit)).id;
    const [late, inTime] = [new Set(known), new Set(await ledger.receivedBefore(deadline, after))];
    const keys = (changed ?? (await blocks.keysChanged(flow.label, after))).filter((text) => {
      const key = Key.parse(text);
      return !key.isPartial && !isCompilerOnly(flow, key);
    });
    for (const batch of batches(keys, SERIES_PER_BATCH)) {
      const logOf = await blocks.logs(flow.label, batch, { after, upTo: commit.id });
      for (const key of batch) {
        const first = logOf(key).find(
          ({ change }) => observationAt(change.observations, period) ?? observationAt(change.deleted, period),
        );
        if (first && !observationAt(first.change.before!.observations, period) && !inTime.has(first.commitId))
          late.add(key);
        else late.delete(key);
      }
    }
    return late;
  });
}
