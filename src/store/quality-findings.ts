import type { Knex } from 'knex';
import type { FindingStatus, QualityFinding } from '../model/transmissions/quality-finding.js';
import { splitIntoBatches } from './batches.js';
import { insertRows } from './insert-rows.js';
import { nextId } from './next-id.js';

const ROWS_PER_STATEMENT = 500;

interface FindingRow {
  id: number;
  flow: string;
  area: string;
  status: FindingStatus;
  transmission_id: number;
  /** The finding key, which consists of the period, the series key and the check. */
  subject: string;
  /** The series and values that were checked, as JSON. */
  terms: string;
  /** All other fields of the finding, as JSON. */
  detail: string;
}

/** The flow and the reference area that a finding belongs to. They decide which reporter may see it. */
export interface FindingOwner {
  /** The label of the flow, `AGENCY:ID(VERSION)`. */
  readonly flow: string;
  /** The REF_AREA code. It is empty in a flow without REF_AREA, and `+` if the finding involves several areas. */
  readonly area: string;
}

/** A quality finding that is about to be stored. */
export interface NewFinding extends FindingOwner {
  /** The finding key. It is the same whenever the same check fails for the same series and period. */
  readonly findingKey: string;
  readonly finding: Omit<QualityFinding, 'id' | 'status'>;
}

/** An open or accepted finding, with just enough fields to recognise it when the check runs again. */
export interface ActiveFinding {
  readonly id: number;
  readonly status: FindingStatus;
  /** The finding key, as in `NewFinding`. */
  readonly findingKey: string;
  /** The series and values that were checked, as JSON. */
  readonly terms: string;
}

/** Selects findings. A finding must match every field that is given. `flows` holds labels of flows. */
export interface FindingFilter {
  readonly id?: number;
  readonly status?: FindingStatus;
  readonly flows?: readonly string[];
  readonly areas?: readonly string[];
  readonly transmission?: number;
}

/** The `findings` table, with the findings of the quality checks. A closed finding stays, with its final status. */
export class QualityFindings {
  constructor(private readonly db: Knex) {}

  /** Returns the findings of a flow that are open or accepted. */
  async activeFindings(flow: string): Promise<ActiveFinding[]> {
    const rows = await this.table()
      .whereIn('status', ['open', 'accepted'])
      .where({ flow })
      .select('id', 'status', 'subject', 'terms');
    return rows.map((row): ActiveFinding => ({
      id: row.id,
      status: row.status,
      findingKey: row.subject,
      terms: row.terms,
    }));
  }

  /** Stores new findings, with the status `open`. */
  async open(findings: readonly NewFinding[]): Promise<void> {
    let id = findings.length > 0 ? await nextId(this.db, 'findings') : 0;
    for (const batch of splitIntoBatches(findings, ROWS_PER_STATEMENT)) {
      const rows = batch.map((newFinding) => {
        const { terms, ...detail } = newFinding.finding;
        return {
          id: id++,
          flow: newFinding.flow,
          area: newFinding.area,
          status: 'open',
          transmission_id: detail.transmission,
          subject: newFinding.findingKey,
          terms: JSON.stringify(terms),
          detail: JSON.stringify(detail),
        };
      });
      await insertRows(this.db, 'findings', rows);
    }
  }

  /** Gives findings their final status, such as `corrected`. */
  async close(ids: readonly number[], status: FindingStatus): Promise<void> {
    for (const batch of splitIntoBatches(ids, ROWS_PER_STATEMENT))
      await this.table().whereIn('id', batch).update({ status });
  }

  /** Saves a finding that has changed, for example because it was explained or accepted. */
  async update({ id, status, terms, ...detail }: QualityFinding): Promise<void> {
    await this.table()
      .where({ id })
      .update({ status, terms: JSON.stringify(terms), detail: JSON.stringify(detail) });
  }

  /** Returns up to `limit` matching findings, newest first. With `before`, it returns only findings with a lower id. */
  async list(filter: FindingFilter, limit: number, before?: number): Promise<QualityFinding[]> {
    const query = this.selectMatching(filter).orderBy('id', 'desc').limit(limit);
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
    return Number((await this.selectMatching(filter).count({ rows: '*' }))[0]!.rows);
  }

  private selectMatching(filter: FindingFilter): Knex.QueryBuilder<FindingRow, FindingRow[]> {
    const { id, status, flows, areas, transmission } = filter;
    const valuesByColumn = { id, status, flow: flows, area: areas, transmission_id: transmission };
    const query = this.table();
    for (const [column, value] of Object.entries(valuesByColumn))
      if (value !== undefined) void query.whereIn(column, [value].flat());
    return query;
  }

  private table(): Knex.QueryBuilder<FindingRow, FindingRow[]> {
    return this.db<FindingRow, FindingRow[]>('findings');
  }
}
