import type { Knex } from 'knex';
import type { FindingStatus, QualityFinding } from '../model/transmissions/quality-finding.js';
import { batches } from './batches.js';
import { insertRows } from './insert-rows.js';
import { nextId } from './next-id.js';

const ROWS_PER_STATEMENT = 500;

interface FindingRow {
  id: number;
  flow: string;
  area: string;
  status: FindingStatus;
  transmission_id: number;
  subject: string;
  terms: string;
  detail: string;
}

/** Whose a finding is: the label of its flow, and its area. That is empty in a flow without areas. */
export interface Owner {
  readonly flow: string;
  readonly area: string;
}

export interface NewFinding extends Owner {
  /** The same for the same check of the same observation. */
  readonly subject: string;
  readonly finding: Omit<QualityFinding, 'id' | 'status'>;
}

/** Enough of a finding to know it again. `terms` is JSON. */
export type ActiveFinding = Pick<FindingRow, 'id' | 'status' | 'subject' | 'terms'>;

export interface FindingFilter {
  readonly id?: number;
  readonly status?: FindingStatus;
  readonly flows?: readonly string[];
  readonly areas?: readonly string[];
  readonly transmission?: number;
}

/** The findings of the quality checks. One that closes stays, with its status. */
export class QualityFindings {
  constructor(private readonly db: Knex) {}

  /** Those of a flow that are open or accepted. */
  activeFindings(flow: string): Promise<ActiveFinding[]> {
    return this.table()
      .whereIn('status', ['open', 'accepted'])
      .where({ flow })
      .select('id', 'status', 'subject', 'terms');
  }

  async open(findings: readonly NewFinding[]): Promise<void> {
    let id = findings.length > 0 ? await nextId(this.db, 'findings') : 0;
    for (const some of batches(findings, ROWS_PER_STATEMENT)) {
      const rows = some.map(({ finding: { terms, ...detail }, ...rest }) => ({
        ...rest,
        id: id++,
        status: 'open',
        transmission_id: detail.transmission,
        terms: JSON.stringify(terms),
        detail: JSON.stringify(detail),
      }));
      await insertRows(this.db, 'findings', rows);
    }
  }

  async close(ids: readonly number[], status: FindingStatus): Promise<void> {
    for (const some of batches(ids, ROWS_PER_STATEMENT)) await this.table().whereIn('id', some).update({ status });
  }

  async update({ id, status, terms, ...detail }: QualityFinding): Promise<void> {
    await this.table()
      .where({ id })
      .update({ status, terms: JSON.stringify(terms), detail: JSON.stringify(detail) });
  }

  /** Newest first, from below an id. */
  async list(filter: FindingFilter, limit: number, before?: number): Promise<QualityFinding[]> {
    const query = this.matching(filter).orderBy('id', 'desc').limit(limit);
    return (await (before === undefined ? query : query.where('id', '<', before))).map(
      ({ id, status, terms, detail }) => ({
        id,
        status,
        ...(JSON.parse(detail) as Omit<QualityFinding, 'id' | 'status' | 'terms'>),
        terms: JSON.parse(terms) as QualityFinding['terms'],
      }),
    );
  }

  async count(filter: FindingFilter): Promise<number> {
    return Number((await this.matching(filter).count({ rows: '*' }))[0]!.rows);
  }

  private matching({
    id,
    status,
    flows,
    areas,
    transmission,
  }: FindingFilter): Knex.QueryBuilder<FindingRow, FindingRow[]> {
    const query = this.table();
    for (const [column, value] of Object.entries({
      id,
      status,
      flow: flows,
      area: areas,
      transmission_id: transmission,
    }))
      if (value !== undefined) void query.whereIn(column, [value].flat());
    return query;
  }

  private table(): Knex.QueryBuilder<FindingRow, FindingRow[]> {
    return this.db<FindingRow, FindingRow[]>('findings');
  }
}
