import type { Knex } from 'knex';
import { splitIntoBatches } from './batches.js';
import { insertRows } from './insert-rows.js';

const ROWS_PER_INSERT = 500;

/** A time at which a key, or some of its observations, may have an embargo that ends. */
export interface EmbargoEnd {
  /** The time in milliseconds. */
  readonly endsAt: number;
  /** The label of the flow. */
  readonly flow: string;
  readonly key: string;
}

interface EmbargoRow {
  ends_at: number;
  flow: string;
  key: string;
}

/**
 * The `embargoes` table. A row only says where to look, and the blocks say what is pending. So a row may stay when its
 * embargo is moved. The earliest time is also kept in the row of `ledger`.
 */
export class Embargoes {
  constructor(private readonly db: Knex) {}

  async add(ends: readonly EmbargoEnd[]): Promise<void> {
    for (const batch of splitIntoBatches(ends, ROWS_PER_INSERT)) {
      const rows = batch.map(({ endsAt, flow, key }) => ({ ends_at: endsAt, flow, key }));
      await insertRows(this.db, 'embargoes', rows, 'on conflict do nothing');
    }
    await this.updateLedger();
  }

  /** Returns the earliest time that is recorded for any of some flows, in milliseconds. */
  async nextEnd(flows: readonly string[]): Promise<number | undefined> {
    const row = await this.rows().whereIn('flow', flows).orderBy('ends_at').first('ends_at');
    return row && Number(row.ends_at);
  }

  /** Removes and returns the rows that some flows have for one time. */
  async take(endsAt: number, flows: readonly string[]): Promise<EmbargoEnd[]> {
    const select = (): Knex.QueryBuilder<EmbargoRow, EmbargoRow[]> =>
      this.rows().where({ ends_at: endsAt }).whereIn('flow', flows);
    const rows = await select();
    await select().delete();
    await this.updateLedger();
    return rows.map(({ flow, key }) => ({ endsAt, flow, key }));
  }

  private async updateLedger(): Promise<void> {
    await this.db('ledger').update({ next_embargo_end: this.rows().min('ends_at') });
  }

  private rows(): Knex.QueryBuilder<EmbargoRow, EmbargoRow[]> {
    return this.db<EmbargoRow, EmbargoRow[]>('embargoes');
  }
}
