import type { Knex } from 'knex';
import { coalesce } from './coalesce.js';

/** A point in the ledger. The empty store is at commit 0. */
export interface Commit {
  readonly id: number;
  readonly time: Date;
}

/** The state of the whole store, as read in one statement. */
export interface Head {
  readonly commit: Commit;
  readonly structuresRevision: number;
}

interface LedgerRow {
  id: number;
  commit_id: number;
  committed_at: number;
  structures_revision: number;
}

interface CommitRow {
  id: number;
  committed_at: number;
}

/** The numbered commits, and the lock that puts them in order. */
export class Ledger {
  constructor(private readonly db: Knex) {}

  /** The first statement of every write: it waits for any other writer, in whatever process. */
  async lock(): Promise<void> {
    await this.db('ledger').update({ id: 1 });
  }

  readonly head = coalesce<void, Head>(() => this.readHead());

  private async readHead(): Promise<Head> {
    const row = (await this.db<LedgerRow>('ledger').first())!;
    return {
      commit: { id: row.commit_id, time: new Date(Number(row.committed_at)) },
      structuresRevision: row.structures_revision,
    };
  }

  /** The last commit made at or before a time, up to `head`. */
  async commitAt(time: Date, head: Commit): Promise<Commit> {
    if (time >= head.time) return head;
    const row = await this.db<CommitRow>('commits')
      .where('committed_at', '<=', time.getTime())
      .orderBy('committed_at', 'desc')
      .first();
    return { id: row?.id ?? 0, time: new Date(Number(row?.committed_at ?? 0)) };
  }

  /** When a transmission to the flow with that id was last committed, whether or not it changed anything. */
  async lastTimeOf(flow: string): Promise<Date | undefined> {
    const ofFlow = this.db('transmission_flows').where({ flow }).select('transmission_id');
    const row = await this.db<CommitRow>('commits').whereIn('transmission_id', ofFlow).orderBy('id', 'desc').first();
    return row && new Date(Number(row.committed_at));
  }

  /** The commits after one id whose transmissions came in before a time. */
  receivedBefore(time: Date, after: number): Promise<number[]> {
    return this.db<CommitRow>('commits').where('id', '>', after).where('received_at', '<', time.getTime()).pluck('id');
  }

  /** The times of the commits after one id, up to another. */
  async times(after: number, upTo: number): Promise<Map<number, Date>> {
    const rows = await this.db<CommitRow>('commits')
      .whereBetween('id', [after + 1, upTo])
      .select('id', 'committed_at');
    return new Map(rows.map((row) => [row.id, new Date(Number(row.committed_at))]));
  }

  /** Records the commit after `previous`. Commit times rise strictly, even if the clock steps back. */
  async commit(previous: Commit, transmissionId: number, now: Date, receivedAt: Date): Promise<Commit> {
    const [id, time] = [previous.id + 1, Math.max(now.getTime(), previous.time.getTime() + 1)];
    await this.db('commits').insert({
      id,
      committed_at: time,
      received_at: receivedAt.getTime(),
      transmission_id: transmissionId,
    });
    await this.db('ledger').update({ commit_id: id, committed_at: time });
    return { id, time: new Date(time) };
  }
}
