import type { Knex } from 'knex';
import type { AuditEvent } from '../model/access/audit.js';
import { toPrintable } from '../model/text.js';
import { nextId } from './next-id.js';

interface AuditRow extends Omit<AuditEvent, 'at'> {
  id: number;
  at: number;
}

/** The audit trail. Entries are never changed or removed. Each is written in the same transaction as its action. */
export class Audit {
  constructor(private readonly db: Knex) {}

  async add({ at, actor, action, subject, detail }: AuditEvent): Promise<void> {
    const id = await nextId(this.db, 'audit');
    await this.db<AuditRow>('audit').insert({
      id,
      at: at.getTime(),
      actor,
      action,
      subject: toPrintable(subject),
      detail: toPrintable(detail),
    });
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
