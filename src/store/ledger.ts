import type { Knex } from 'knex';
import { coalesce } from './coalesce.js';

/** The number and the time of one accepted transmission or opened publication. An empty store is at commit 0. */
export interface Commit {
  readonly id: number;
  readonly time: Date;
}

/** How far the store has got. All fields are read in one statement, so they belong to the same moment. */
export interface Head {
  /** The latest commit. */
  readonly commit: Commit;
  /** A number that changes whenever structures are loaded or deleted. It shows whether cached structures are stale. */
  readonly structuresRevision: number;
  /**
   * A text that changes whenever the records of publications do. It is undefined if no flow has ever been scheduled.
   */
  readonly publicationsVersion: string | undefined;
  /** The time of the earliest publication whose opening has not been recorded yet. */
  readonly nextOpeningAt: Date | undefined;
  /** The earliest time at which an embargo may end that has not been ended yet, in milliseconds. */
  readonly nextEmbargoEnd: number | undefined;
}

interface LedgerRow {
  id: number;
  commit_id: number;
  committed_at: number;
  structures_revision: number;
  publications_version: string | null;
  next_opening_at: number | null;
  next_embargo_end: number | null;
}

interface CommitRow {
  id: number;
  committed_at: number;
}

/**
 * The numbered commits, and the write lock that puts them in order. The table `commits` has a row for each commit. The
 * table `ledger` has a single row, which holds the head and also serves as the lock.
 */
export class Ledger {
  constructor(private readonly db: Knex) {}

  /**
   * Takes the write lock until the transaction ends, by updating the row of `ledger`. This is the first statement of
   * every write. It waits for any other write, in this process or in another.
   */
  async lock(): Promise<void> {
    await this.db('ledger').update({ id: 1 });
  }

  /** Reads the head. Calls that arrive together share one statement. */
  readonly head = coalesce<void, Head>(() => this.readHead());

  private async readHead(): Promise<Head> {
    const row = (await this.db<LedgerRow>('ledger').first())!;
    return {
      commit: { id: row.commit_id, time: new Date(Number(row.committed_at)) },
      structuresRevision: row.structures_revision,
      publicationsVersion: row.publications_version ?? undefined,
      nextOpeningAt: row.next_opening_at === null ? undefined : new Date(Number(row.next_opening_at)),
      nextEmbargoEnd: row.next_embargo_end === null ? undefined : Number(row.next_embargo_end),
    };
  }

  /** Returns the last commit that was made at or before `time`, but no later commit than `head`. */
  async commitAt(time: Date, head: Commit): Promise<Commit> {
    if (time >= head.time) return head;
    const row = await this.db<CommitRow>('commits')
      .where('committed_at', '<=', time.getTime())
      .orderBy('committed_at', 'desc')
      .first();
    return { id: row?.id ?? 0, time: new Date(Number(row?.committed_at ?? 0)) };
  }

  /**
   * Returns the time of the latest commit to a flow up to the commit `upTo`, even if that commit changed nothing.
   * `flow` is the flow's id, and not its label.
   */
  async lastCommitTimeOf(flow: string, upTo = 2 ** 31 - 1): Promise<Date | undefined> {
    const transmissionIds = this.db('transmission_flows').where({ flow }).select('transmission_id');
    const row = await this.db<CommitRow>('commits')
      .whereIn('transmission_id', transmissionIds)
      .where('id', '<=', upTo)
      .orderBy('id', 'desc')
      .first();
    return row && new Date(Number(row.committed_at));
  }

  /** Returns the ids of the commits later than `after` whose transmissions were received before `time`. */
  commitsReceivedBefore(time: Date, after: number): Promise<number[]> {
    return this.db<CommitRow>('commits').where('id', '>', after).where('received_at', '<', time.getTime()).pluck('id');
  }

  /** Returns the commit times by id, for the commits later than `after`, up to and including `upTo`. */
  async commitTimes(after: number, upTo: number): Promise<Map<number, Date>> {
    const rows = await this.db<CommitRow>('commits')
      .whereBetween('id', [after + 1, upTo])
      .select('id', 'committed_at');
    return new Map(rows.map((row) => [row.id, new Date(Number(row.committed_at))]));
  }

  /** Records the commit that follows `previous`. Commit times rise strictly, even if the clock steps back. */
  async commit(previous: Commit, transmissionId: number, now: Date, receivedAt: Date): Promise<Commit> {
    const id = previous.id + 1;
    const time = Math.max(now.getTime(), previous.time.getTime() + 1);
    await this.db('commits').insert({
      id,
      committed_at: time,
      received_at: receivedAt.getTime(),
      transmission_id: transmissionId,
    });
    await this.db('ledger').update({ commit_id: id, committed_at: time });
    return { id, time: new Date(time) };
  }

  /** Records a commit that opens data to the public. It changes no block, and has the transmission id 0. */
  commitWithoutData(previous: Commit, now: Date): Promise<Commit> {
    return this.commit(previous, 0, now, now);
  }
}
