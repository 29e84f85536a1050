import type { Knex } from 'knex';
import type { AuditEvent } from '../model/access/audit.js';
import { toPrintable } from '../model/text.js';
import { splitIntoBatches } from './batches.js';
import { insertRows } from './insert-rows.js';
import { nextId } from './next-id.js';

const ROWS_PER_INSERT = 500;

interface AuditRow extends Omit<AuditEvent, 'at'> {
  id: number;
  at: number;
}

/** The audit trail. Entries are never changed or removed. Each is written in the same transaction as its action. */
export class Audit {
  constructor(private readonly db: Knex) {}

  add(event: AuditEvent): Promise<void> {
    return this.addAll([event]);
  }

  /** Adds entries in the order in which they are given. */
  async addAll(events: readonly AuditEvent[]): Promise<void> {
    const firstId = await nextId(this.db, 'audit');
    const rows = events.map(({ at, actor, action, subject, detail }, index) => ({
      id: firstId + index,
      at: at.getTime(),
      actor,
      action,
      subject: toPrintable(subject),
      detail: toPrintable(detail),
    }));
    for (const batch of splitIntoBatches(rows, ROWS_PER_INSERT)) await insertRows(this.db, 'audit', batch);
  }

  /** Returns up to `limit` entries, newest first. With `before`, it returns only entries with a lower id. */
  async list(limit: number, before?: number): Promise<(AuditEvent & { id: number })[]> {
    const query = this.db<AuditRow>('audit').orderBy('id', 'desc').limit(limit);
    return (await (before === undefined ? query : query.where('id', '<', before))).map((row) => ({
      ...row,
      at: new Date(Number(row.at)),
    }));
  }
}
