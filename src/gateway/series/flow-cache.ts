import type { Flow } from '../../model/families/flow.js';
import type { Commit } from '../../store/ledger.js';
import type { Tables } from '../../store/store.js';

/** Brings what is known of a flow up to a commit. `changed` has the keys that may differ, or is absent if nothing is known. */
export type Refresh<T> = (known: T | undefined, changed: readonly string[] | undefined) => Promise<T>;

/**
 * Keeps something that is worked out from all the keys of a flow. It cannot be stale: it is kept for one commit, and
 * for another it is mended from the change log. New structures make new flows, and so start afresh.
 */
export class FlowCache<T> {
  private readonly entries = new WeakMap<Flow, { commit: Commit; value: Promise<T> }>();

  at(tables: Tables, flow: Flow, commit: Commit, refresh: Refresh<T>): Promise<T> {
    const entry = this.entries.get(flow);
    if (entry?.commit.id === commit.id && entry.commit.time.getTime() === commit.time.getTime()) return entry.value;
    const mended = async (): Promise<T> => {
      const known =
        entry && (await isInLedger(tables, entry.commit)) ? await entry.value.catch(() => undefined) : undefined;
      return refresh(
        known,
        known && (await tables.blocks.keysChanged(flow.label, Math.min(entry!.commit.id, commit.id))),
      );
    };
    const value = mended();
    this.entries.set(flow, { commit, value });
    value.catch(() => this.entries.get(flow)?.value === value && this.entries.delete(flow));
    return value;
  }
}

/** After a failover, an id may have come again for another commit. */
async function isInLedger({ ledger }: Tables, { id, time }: Commit): Promise<boolean> {
  return (await ledger.times(id - 1, id)).get(id)?.getTime() === time.getTime();
}
