/*
 * Stores held transmissions, and what is needed to release them in the order of receipt.
 *
 * For example, transmission 5 is held, and transmission 6 is then accepted with a value for the same observation. When
 * 5 is released, it must not overwrite that value. So the coverage of 6 is recorded: the keys, periods and attributes
 * that it has sent. The table `marks` holds this coverage as JSON, in a column that is also called `marks`.
 */

import type { Knex } from 'knex';
import type { Caller } from '../model/access/caller.js';
import type { HoldReason } from '../model/transmissions/receipt.js';
import type { ReadingOptions } from '../model/transmissions/transmission.js';

/** What is needed, besides its file and its receipt, to apply a held transmission later. It is stored as JSON. */
export interface Hold extends ReadingOptions {
  /** The id of the transmission. */
  readonly id: number;
  /** The caller who sent the file, with the role, areas and flows that the account had at that time. */
  readonly sender: Caller;
  /** The labels of the flows in the file. */
  readonly flows: readonly string[];
  /** The reasons for the hold: the approvals, the ends of production cycles and the embargo that it waits for. */
  readonly waits: readonly HoldReason[];
  /** What the file has in each flow. Only a file that arrived with an embargo has this list. */
  readonly embargoed?: readonly EmbargoedData[];
}

/** The reference areas and the periods for which an embargoed file has data in one flow, which its label names. */
export interface EmbargoedData {
  readonly flow: string;
  readonly areas: readonly string[];
  readonly periods: readonly string[];
}

/** The held transmissions, and the coverage of the transmissions that were accepted while an earlier one was held. */
export class Holds {
  constructor(private readonly db: Knex) {}

  async add(hold: Hold): Promise<void> {
    await this.db('holds').insert({ transmission_id: hold.id, hold: JSON.stringify(hold) });
  }

  async update(hold: Hold): Promise<void> {
    await this.db('holds')
      .where({ transmission_id: hold.id })
      .update({ hold: JSON.stringify(hold) });
  }

  /** Returns all holds, oldest first. */
  async all(): Promise<Hold[]> {
    return (await this.db('holds').orderBy('transmission_id').pluck<string[]>('hold')).map(
      (json) => JSON.parse(json) as Hold,
    );
  }

  /** Removes a hold. It also deletes the coverage of every transmission that no longer has an earlier hold. */
  async remove(id: number): Promise<void> {
    await this.db('holds').where({ transmission_id: id }).delete();
    const earlierHold = this.db('holds')
      .select('transmission_id')
      .whereRaw('holds.transmission_id < marks.transmission_id');
    await this.db('marks').whereNotExists(earlierHold).delete();
  }

  /** Records what the accepted transmission `id` has sent for a flow. */
  async addCoverage(id: number, flow: string, coverage: unknown): Promise<void> {
    await this.db('marks').insert({ transmission_id: id, flow, marks: JSON.stringify(coverage) });
  }

  /** Returns the coverage in a flow of each accepted transmission that was received after `id`, oldest first. */
  async coverageAfter<Coverage>(id: number, flow: string): Promise<{ id: number; entries: Coverage }[]> {
    const rows = await this.db('marks')
      .where({ flow })
      .where('transmission_id', '>', id)
      .orderBy('transmission_id')
      .select<{ transmission_id: number; marks: string }[]>();
    return rows.map((row) => ({ id: row.transmission_id, entries: JSON.parse(row.marks) as Coverage }));
  }
}
