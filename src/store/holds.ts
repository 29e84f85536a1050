import type { Knex } from 'knex';
import type { Caller } from '../model/access/caller.js';
import type { HoldReason } from '../model/transmissions/receipt.js';
import type { ReadingOptions } from '../model/transmissions/transmission.js';

/** What it takes to apply a held transmission later, beside its file and its receipt. */
export interface Hold extends ReadingOptions {
  readonly id: number;
  /** The sender's scope as it was on receipt. */
  readonly sender: Caller;
  /** The labels of its flows. */
  readonly flows: readonly string[];
  readonly waits: readonly HoldReason[];
}

/** The held transmissions, and the marks of those that have overtaken them. */
export class Holds {
  constructor(private readonly db: Knex) {}

  async add(hold: Hold): Promise<void> {
    await this.db('holds').insert({ transmission_id: hold.id, hold: JSON.stringify(hold) });
  }

  /** Oldest first. */
  async all(): Promise<Hold[]> {
    return (await this.db('holds').orderBy('transmission_id').pluck<string[]>('hold')).map(
      (json) => JSON.parse(json) as Hold,
    );
  }

  async remove(id: number): Promise<void> {
    await this.db('holds').where({ transmission_id: id }).delete();
    const earlierHold = this.db('holds')
      .select('transmission_id')
      .whereRaw('holds.transmission_id < marks.transmission_id');
    await this.db('marks').whereNotExists(earlierHold).delete();
  }

  async addCoverage(id: number, flow: string, marks: unknown): Promise<void> {
    await this.db('marks').insert({ transmission_id: id, flow, marks: JSON.stringify(marks) });
  }

  /** The marks on a flow of the accepted transmissions that were received after one, oldest first. */
  async coverageAfter<Marks>(id: number, flow: string): Promise<{ id: number; marks: Marks }[]> {
    const rows = await this.db('marks')
      .where({ flow })
      .where('transmission_id', '>', id)
      .orderBy('transmission_id')
      .select<{ transmission_id: number; marks: string }[]>();
    return rows.map((row) => ({ id: row.transmission_id, marks: JSON.parse(row.marks) as Marks }));
  }
}
