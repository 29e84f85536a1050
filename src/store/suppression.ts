import type { Knex } from 'knex';
import { splitIntoBatches } from './batches.js';
import { insertRows } from './insert-rows.js';

const ROWS_PER_STATEMENT = 500;

/** The tables of secondary suppression. The marks themselves are in the blocks. Each `flow` is a flow's label. */
export class SuppressionTables {
  constructor(private readonly db: Knex) {}

  /** Returns the series keys and partial keys of a flow that have ever had a restricting flag or AVAILABILITY. */
  flaggedKeys(flow: string): Promise<string[]> {
    return this.db('flagged_series').where({ flow }).pluck<string[]>('key');
  }

  /** Tells whether any key of any flow has ever been flagged. */
  async hasFlagged(): Promise<boolean> {
    return (await this.db('flagged_series').first<{ key: string } | undefined>('key')) !== undefined;
  }

  addFlagged(flow: string, keys: Iterable<string>): Promise<void> {
    return this.addKeys('flagged_series', flow, keys);
  }

  /** Lists the keys in which a flag has been relaxed since the marks round them were last reviewed. */
  freed(): Promise<{ flow: string; key: string }[]> {
    return this.db('freed_series').select<{ flow: string; key: string }[]>('flow', 'key');
  }

  async hasFreed(): Promise<boolean> {
    return (await this.db('freed_series').first<{ key: string } | undefined>('key')) !== undefined;
  }

  addFreed(flow: string, keys: Iterable<string>): Promise<void> {
    return this.addKeys('freed_series', flow, keys);
  }

  async clearFreed(): Promise<void> {
    await this.db('freed_series').delete();
  }

  /** Returns the ids of the commits that compiled a flow, in order. */
  compilations(flow: string): Promise<number[]> {
    return this.db('compilations').where({ flow }).orderBy('commit_id').pluck<number[]>('commit_id');
  }

  async addCompilation(flow: string, commitId: number): Promise<void> {
    await this.db('compilations').insert({ flow, commit_id: commitId });
  }

  private async addKeys(table: string, flow: string, keys: Iterable<string>): Promise<void> {
    const rows = [...keys].map((key) => ({ flow, key }));
    for (const batch of splitIntoBatches(rows, ROWS_PER_STATEMENT))
      await insertRows(this.db, table, batch, 'on conflict (flow, key) do nothing');
  }
}
