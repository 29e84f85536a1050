import type { Knex } from 'knex';
import type { Provenance, VintageLock } from '../model/vintages/provenance.js';
import { splitIntoBatches } from './batches.js';
import { insertRows } from './insert-rows.js';

const ROWS_PER_STATEMENT = 500;

interface ProvenanceRow {
  flow: string;
  key: string;
  provenance: string;
}

/** The `derived_series` table. It holds the provenance of each series that has ever had a derived observation. */
export class ProvenanceTable {
  /** The vintage locks that `save` has added, by the label of the flow and the series key. */
  private addedLocks = new Map<string, Map<string, VintageLock[]>>();

  constructor(private readonly db: Knex) {}

  /** Returns the provenances of some series of a flow, by key. Without `keys`, it returns all that the flow has. */
  async of(flow: string, keys?: readonly string[]): Promise<Map<string, Provenance>> {
    const found = new Map<string, Provenance>();
    for (const batch of keys ? splitIntoBatches(keys, ROWS_PER_STATEMENT) : [undefined]) {
      const query = this.db<ProvenanceRow>('derived_series').where({ flow }).select('key', 'provenance');
      for (const row of await (batch ? query.whereIn('key', batch) : query))
        found.set(row.key, JSON.parse(row.provenance) as Provenance);
    }
    return found;
  }

  /** Whether any series of a flow has ever had a derived observation. */
  async hasAny(flow: string): Promise<boolean> {
    return (await this.db<ProvenanceRow>('derived_series').where({ flow }).first('key')) !== undefined;
  }

  /** Inserts or replaces the provenances of some series. The map is keyed by series key. */
  async save(flow: string, provenances: ReadonlyMap<string, Provenance>): Promise<void> {
    await this.noteAddedLocks(flow, provenances);
    const rows = [...provenances].map(([key, provenance]) => ({ flow, key, provenance: JSON.stringify(provenance) }));
    for (const batch of splitIntoBatches(rows, ROWS_PER_STATEMENT))
      await insertRows(
        this.db,
        'derived_series',
        batch,
        'on conflict (flow, key) do update set provenance = excluded.provenance',
      );
  }

  /** Returns the vintage locks that this transaction has added since the last call, by flow and series key. */
  takeAddedLocks(): ReadonlyMap<string, ReadonlyMap<string, readonly VintageLock[]>> {
    const { addedLocks } = this;
    this.addedLocks = new Map();
    return addedLocks;
  }

  private async noteAddedLocks(flow: string, provenances: ReadonlyMap<string, Provenance>): Promise<void> {
    const lockedKeys = [...provenances].filter(([, { seals }]) => seals?.length).map(([key]) => key);
    const stored = await this.of(flow, lockedKeys);
    const byKey = this.addedLocks.get(flow) ?? new Map<string, VintageLock[]>();
    for (const key of lockedKeys) {
      const known = new Set(stored.get(key)?.seals?.map((lock) => lock.join()));
      const added = provenances.get(key)!.seals!.filter((lock) => !known.has(lock.join()));
      if (added.length > 0) byKey.set(key, [...(byKey.get(key) ?? []), ...added]);
    }
    if (byKey.size > 0) this.addedLocks.set(flow, byKey);
  }
}
