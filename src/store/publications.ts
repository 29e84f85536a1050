import { randomUUID } from 'node:crypto';
import type { Knex } from 'knex';
import { GATEWAY_ITSELF } from '../model/access/audit.js';
import { groupBy } from '../model/group-by.js';
import {
  NEXT_COMPILATION,
  openDue,
  type DatedLocks,
  type Publication,
  type PublicationRecords,
  type ScheduledSpan,
  type WaitingChange,
} from '../model/vintages/publication.js';
import { Audit } from './audit.js';
import { splitIntoBatches } from './batches.js';
import { insertRows, type TableRow } from './insert-rows.js';
import { Ledger, type Commit, type Head } from './ledger.js';
import { nextId } from './next-id.js';

const ROWS_PER_STATEMENT = 500;

interface PublicationRow {
  id: number;
  flow: string;
  commit_id: number;
  opens_at: number;
  status: Publication['status'];
  opening_commit_id: number | null;
  opened_at: number | null;
  added_at: number;
  added_by: string;
}

interface SpanRow {
  flow: string;
  start_commit_id: number;
  started_at: number | null;
  end_commit_id: number | null;
  ended_at: number | null;
}

interface KeyRow {
  flow: string;
  key: string;
  commit_id: number;
}

interface WaitRow extends KeyRow {
  input_flow: string;
  input_commit_id: number;
  periods: string;
}

/**
 * The publications, the modes of the flows, and what commits have noted for the readers of published data. Every write
 * gives the ledger a new `publicationsVersion`, by which each process knows that its copy of the records is stale.
 */
export class Publications {
  constructor(private readonly db: Knex) {}

  /** Reads all records. That takes several statements, so outside a transaction they can be from different moments. */
  async records(): Promise<PublicationRecords> {
    const flagCommits = await this.db('flag_commits')
      .join('commits', 'commits.id', 'commit_id')
      .orderBy('commit_id')
      .select<{ flow: string; commit_id: number; committed_at: number }[]>('flow', 'commit_id', 'committed_at');
    const waits = await this.db<WaitRow>('waiting_changes')
      .distinct('flow', 'commit_id', 'input_flow', 'input_commit_id')
      .orderBy('commit_id');
    return {
      spans: await this.spans(),
      publications: await this.list(),
      flagCommits: flagCommits.map((row) => ({ flow: row.flow, commit: toCommit(row.commit_id, row.committed_at) })),
      waits: waits.map((row) => ({
        flow: row.flow,
        commitId: row.commit_id,
        inputFlow: row.input_flow,
        inputCommitId: row.input_commit_id,
      })),
      lockedFlows: (await this.db<KeyRow>('dated_locks').distinct('flow')).map(({ flow }) => flow),
    };
  }

  /** Returns the spans in which one flow, or any flow, has been scheduled, oldest first. */
  async spans(flow?: string): Promise<ScheduledSpan[]> {
    const rows = await this.db('scheduled_spans')
      .leftJoin('commits as started', 'started.id', 'start_commit_id')
      .leftJoin('commits as ended', 'ended.id', 'end_commit_id')
      .where(flow === undefined ? {} : { flow })
      .orderBy('scheduled_spans.id')
      .select<SpanRow[]>('scheduled_spans.*', 'started.committed_at as started_at', 'ended.committed_at as ended_at');
    return rows.map((row) => ({
      flow: row.flow,
      start: toCommit(row.start_commit_id, row.started_at),
      end: row.end_commit_id === null ? undefined : toCommit(row.end_commit_id, row.ended_at),
    }));
  }

  /** Returns the publications of one flow or of all flows, in the order in which they were added. */
  async list(filter: Partial<Pick<Publication, 'flow' | 'status'>> = {}): Promise<Publication[]> {
    const rows = await this.db('publications')
      .leftJoin('commits', 'commits.id', 'opening_commit_id')
      .where(filter)
      .orderBy('publications.id')
      .select<PublicationRow[]>('publications.*', 'committed_at as opened_at');
    return rows.map((row) => ({
      id: row.id,
      flow: row.flow,
      commitId: row.commit_id,
      opensAt: new Date(Number(row.opens_at)),
      status: row.status,
      opening: row.opening_commit_id === null ? undefined : toCommit(row.opening_commit_id, row.opened_at),
      addedAt: new Date(Number(row.added_at)),
      addedBy: row.added_by,
    }));
  }

  /** Makes a flow scheduled for the commits after `head`. */
  async startSpan(flow: string, head: Commit): Promise<void> {
    const id = await nextId(this.db, 'scheduled_spans');
    await this.db('scheduled_spans').insert({ id, flow, start_commit_id: head.id });
    await this.renewVersion();
  }

  /** Makes a flow immediate again, with the commit that opens all its unpublished data. */
  async endSpan(flow: string, opening: Commit): Promise<void> {
    await this.db('scheduled_spans').where({ flow }).whereNull('end_commit_id').update({ end_commit_id: opening.id });
    await this.renewVersion();
  }

  /** Adds a coming publication, and returns its id. */
  async add({ flow, commitId, opensAt, addedAt, addedBy }: Omit<Publication, 'id' | 'status'>): Promise<number> {
    const id = await nextId(this.db, 'publications');
    await this.db('publications').insert({
      id,
      flow,
      commit_id: commitId,
      opens_at: opensAt.getTime(),
      status: 'coming',
      added_at: addedAt.getTime(),
      added_by: addedBy,
    });
    await this.renewVersion();
    return id;
  }

  async setStatus({ id, status, opening }: Pick<Publication, 'id' | 'status' | 'opening'>): Promise<void> {
    await this.db('publications')
      .where({ id })
      .update({ status, opening_commit_id: opening?.id ?? null });
    await this.renewVersion();
  }

  /**
   * Records the opening of each publication whose time has come, and returns the head after that. Every write that
   * makes a commit calls this first, so that openings and other commits are numbered in the order of their times.
   */
  async recordOpenings(now: Date): Promise<Head> {
    const ledger = new Ledger(this.db);
    const head = await ledger.head();
    if (!head.nextOpeningAt || head.nextOpeningAt > now) return head;
    let previous = head.commit;
    for (const publication of openDue(await this.list({ status: 'coming' }), previous, now)) {
      const { id, flow, opening } = publication;
      if (opening) previous = await ledger.commitWithoutData(previous, opening.time);
      await this.setStatus(publication);
      await new Audit(this.db).add({
        at: previous.time,
        actor: GATEWAY_ITSELF,
        action: opening ? 'publication-opened' : 'publication-superseded',
        subject: String(id),
        detail: flow,
      });
    }
    return ledger.head();
  }

  /** Notes that an unpublished commit has changed a flag of a flow's published data. */
  async addFlagCommit(flow: string, commitId: number): Promise<void> {
    await this.db('flag_commits').insert({ flow, commit_id: commitId });
    await this.renewVersion();
  }

  /** Saves the waiting changes of some keys of a flow. If a key has the same wait already, the periods are joined. */
  async addWaits(flow: string, byKey: ReadonlyMap<string, readonly WaitingChange[]>): Promise<void> {
    const stored = await this.waitsOf(flow, [...byKey.keys()], 0);
    const nameOf = (wait: WaitingChange): string => [wait.commitId, wait.inputFlow, wait.inputCommitId].join();
    const rows = [...byKey].flatMap(([key, added]) =>
      [...groupBy(added, nameOf)].map(([name, waits]) => {
        const earlier = (stored.get(key) ?? []).filter((wait) => nameOf(wait) === name);
        return {
          flow,
          key,
          commit_id: waits[0]!.commitId,
          input_flow: waits[0]!.inputFlow,
          input_commit_id: waits[0]!.inputCommitId,
          periods: JSON.stringify([...new Set([...earlier, ...waits].flatMap(({ periodIds }) => periodIds))]),
        };
      }),
    );
    const onConflict =
      'on conflict (flow, key, commit_id, input_flow, input_commit_id) do update set periods = excluded.periods';
    await this.insert('waiting_changes', rows, onConflict);
  }

  /** Removes and returns the waits for a flow's next compilation, by key. The caller must add others in their place. */
  async takeWaitsForCompilation(flow: string): Promise<Map<string, WaitingChange[]>> {
    const select = (): Knex.QueryBuilder =>
      this.db('waiting_changes').where({ flow, input_commit_id: NEXT_COMPILATION });
    const rows = (await select()) as WaitRow[];
    await select().delete();
    return new Map([...groupBy(rows, ({ key }) => key)].map(([key, ofKey]) => [key, ofKey.map(toWaitingChange)]));
  }

  /** Returns the waiting changes that the commits later than `after` have made to some keys or to any, by key. */
  waitsOf(flow: string, keys: readonly string[] | undefined, after: number): Promise<Map<string, WaitingChange[]>> {
    return this.readByKey('waiting_changes', flow, keys, after, toWaitingChange);
  }

  /** Saves the vintage locks that a commit has added to some series of a flow. */
  async addLocks(flow: string, commitId: number, byKey: ReadonlyMap<string, DatedLocks['locks']>): Promise<void> {
    const rows = [...byKey].map(([key, locks]) => ({ flow, key, commit_id: commitId, locks: JSON.stringify(locks) }));
    await this.insert('dated_locks', rows);
  }

  /** Returns the vintage locks that the commits later than `after` have added to some series, by key. */
  locksOf(flow: string, keys: readonly string[], after: number): Promise<Map<string, DatedLocks[]>> {
    return this.readByKey('dated_locks', flow, keys, after, (row: KeyRow & { locks: string }) => ({
      commitId: row.commit_id,
      locks: JSON.parse(row.locks) as DatedLocks['locks'],
    }));
  }

  private async insert(table: string, rows: readonly TableRow[], onConflict = ''): Promise<void> {
    for (const batch of splitIntoBatches(rows, ROWS_PER_STATEMENT)) await insertRows(this.db, table, batch, onConflict);
    if (rows.length > 0) await this.renewVersion();
  }

  private async readByKey<Stored extends KeyRow, T>(
    table: string,
    flow: string,
    keys: readonly string[] | undefined,
    after: number,
    parse: (row: Stored) => T,
  ): Promise<Map<string, T[]>> {
    const found = new Map<string, T[]>();
    for (const batch of keys ? splitIntoBatches(keys, ROWS_PER_STATEMENT) : [undefined]) {
      const query = this.db(table).where({ flow }).where('commit_id', '>', after);
      for (const row of (await (batch ? query.whereIn('key', batch) : query)) as Stored[])
        found.set(row.key, [...(found.get(row.key) ?? []), parse(row)]);
    }
    return found;
  }

  /** The version is random and not counted, because a count could repeat after a restore or a failover. */
  private async renewVersion(): Promise<void> {
    await this.db('ledger').update({
      publications_version: randomUUID(),
      next_opening_at: this.db('publications').where({ status: 'coming' }).min('opens_at'),
    });
  }
}

function toWaitingChange(row: WaitRow): WaitingChange {
  return {
    commitId: row.commit_id,
    inputFlow: row.input_flow,
    inputCommitId: row.input_commit_id,
    periodIds: JSON.parse(row.periods) as number[],
  };
}

/** Commit 0 has no row in `commits`, and so no time. */
function toCommit(id: number, time: number | null): Commit {
  return { id, time: new Date(Number(time ?? 0)) };
}
