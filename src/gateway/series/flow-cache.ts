/*
 * Caches a value that is worked out from all the keys of a flow, and updates it from the change log.
 * For example, if the value is cached for commit 40 and a request is pinned to commit 42, only the keys that commits
 * 41 and 42 changed are read again. The commit is checked on every call, so another process may write at any time.
 */
import type { Flow } from '../../model/families/flow.js';
import type { Commit } from '../../store/ledger.js';
import type { Tables } from '../../store/store.js';

/**
 * Works out a flow's value for the commit that is asked for. It gets the value that was cached for another commit, and
 * the keys that may differ between the two commits. Both are undefined if there is no cached value to start from.
 */
export type Refresh<T> = (cached: T | undefined, changedKeys: readonly string[] | undefined) => Promise<T>;

/**
 * Holds one value for each flow, for the commit that was last asked for. A change of structures makes new `Flow`
 * objects, so the cache then starts empty.
 */
export class FlowCache<T> {
  private readonly entries = new WeakMap<Flow, { commit: Commit; value: Promise<T> }>();

  /** Returns the flow's value at a commit. It calls `refresh` unless the value is cached for that very commit. */
  at(tables: Tables, flow: Flow, commit: Commit, refresh: Refresh<T>): Promise<T> {
    const entry = this.entries.get(flow);
    if (entry?.commit.id === commit.id && entry.commit.time.getTime() === commit.time.getTime()) return entry.value;
    const update = async (): Promise<T> => {
      const isUsable = entry && (await isInLedger(tables, entry.commit));
      const cached = isUsable ? await entry.value.catch(() => undefined) : undefined;
      const changedKeys =
        cached && (await tables.blocks.keysChanged(flow.label, Math.min(entry!.commit.id, commit.id)));
      return refresh(cached, changedKeys);
    };
    const value = update();
    this.entries.set(flow, { commit, value });
    // A failure is not cached, so the next call tries again.
    value.catch(() => this.entries.get(flow)?.value === value && this.entries.delete(flow));
    return value;
  }
}

/**
 * Checks that the ledger still has a commit. A database failover can lose the last commits and give their ids to new
 * ones, so the time must match as well as the id.
 */
async function isInLedger({ ledger }: Tables, { id, time }: Commit): Promise<boolean> {
  return (await ledger.commitTimes(id - 1, id)).get(id)?.getTime() === time.getTime();
}
