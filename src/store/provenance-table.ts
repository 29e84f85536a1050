import type { Knex } from 'knex';
import type { Provenance } from '../model/vintages/provenance.js';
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
    const rows = [...provenances].map(([key, provenance]) => ({ flow, key, provenance: JSON.stringify(provenance) }));
    for (const batch of splitIntoBatches(rows, ROWS_PER_STATEMENT))
      await insertRows(
        this.db,
        'derived_series',
        batch,
        'on conflict (flow, key) do update set provenance = excluded.provenance',
      );
  }
}
