import type { Knex } from 'knex';
import type { Provenance } from '../model/vintages/provenance.js';
import { batches } from './batches.js';
import { insertRows } from './insert-rows.js';

const ROWS_PER_STATEMENT = 500;

interface DerivedRow {
  flow: string;
  key: string;
  provenance: string;
}

/** Which observations are derived, for each series that has ever had any. */
export class ProvenanceTable {
  constructor(private readonly db: Knex) {}

  /** Of some keys of a flow, or of all. */
  async of(flow: string, keys?: readonly string[]): Promise<Map<string, Provenance>> {
    const found = new Map<string, Provenance>();
    for (const some of keys ? batches(keys, ROWS_PER_STATEMENT) : [undefined]) {
      const query = this.db<DerivedRow>('derived_series').where({ flow }).select('key', 'provenance');
      for (const row of await (some ? query.whereIn('key', some) : query))
        found.set(row.key, JSON.parse(row.provenance) as Provenance);
    }
    return found;
  }

  async hasAny(flow: string): Promise<boolean> {
    return (await this.db<DerivedRow>('derived_series').where({ flow }).first('key')) !== undefined;
  }

  async save(flow: string, provenances: ReadonlyMap<string, Provenance>): Promise<void> {
    const rows = [...provenances].map(([key, provenance]) => ({ flow, key, provenance: JSON.stringify(provenance) }));
    for (const some of batches(rows, ROWS_PER_STATEMENT))
      await insertRows(
        this.db,
        'derived_series',
        some,
        'on conflict (flow, key) do update set provenance = excluded.provenance',
      );
  }
}
