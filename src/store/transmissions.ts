import type { Knex } from 'knex';
import type { Receipt, ReceiptStatus } from '../model/transmissions/receipt.js';
import { nextId } from './next-id.js';

interface TransmissionRow {
  id: number;
  account_id: number | null;
  status: ReceiptStatus;
  idempotency_key: string | null;
  receipt: string;
}

export interface StoredTransmission {
  readonly receipt: Receipt & { readonly id: number };
  readonly accountId?: number;
  readonly idempotencyKey?: string;
}

export interface TransmissionFilter {
  readonly accountId?: number;
  readonly status?: ReceiptStatus;
  /** The id of a flow, as receipts give it. */
  readonly flow?: string;
  /** Only transmissions with a lower id. */
  readonly before?: number;
  readonly limit: number;
}

/** The receipts, and the files as they were received. Ids rise in the order of receipt. */
export class Transmissions {
  constructor(private readonly db: Knex) {}

  nextId(): Promise<number> {
    return nextId(this.db, 'transmissions');
  }

  async add({ receipt, accountId, idempotencyKey }: StoredTransmission): Promise<void> {
    const { id, status, flows } = receipt;
    await this.rows().insert({
      id,
      status,
      account_id: accountId,
      idempotency_key: idempotencyKey,
      receipt: JSON.stringify(receipt),
    });
    for (const flow of flows) await this.db('transmission_flows').insert({ flow, transmission_id: id });
  }

  async update(receipt: StoredTransmission['receipt']): Promise<void> {
    await this.rows()
      .where({ id: receipt.id })
      .update({ status: receipt.status, receipt: JSON.stringify(receipt) });
  }

  async find(id: number): Promise<StoredTransmission | undefined> {
    const row = await this.rows().where({ id }).first();
    return row && fromRow(row);
  }

  async findRepeat(accountId: number, idempotencyKey: string): Promise<StoredTransmission | undefined> {
    const row = await this.rows().where({ account_id: accountId, idempotency_key: idempotencyKey }).first();
    return row && fromRow(row);
  }

  /** Newest first. */
  async list({ accountId, status, flow, before, limit }: TransmissionFilter): Promise<StoredTransmission[]> {
    let query = this.rows().orderBy('id', 'desc').limit(limit);
    if (accountId !== undefined) query = query.where({ account_id: accountId });
    if (status !== undefined) query = query.where({ status });
    if (before !== undefined) query = query.where('id', '<', before);
    if (flow !== undefined)
      query = query.whereIn('id', this.db('transmission_flows').where({ flow }).select('transmission_id'));
    return (await query).map(fromRow);
  }

  async addFile(id: number, parts: AsyncIterable<Buffer> | Iterable<Buffer>): Promise<void> {
    let part = 0;
    for await (const bytes of parts) await this.db('file_parts').insert({ transmission_id: id, part: part++, bytes });
  }

  async *file(id: number): AsyncGenerator<Buffer> {
    for (let part = 0; ; part++) {
      const row = await this.db('file_parts')
        .where({ transmission_id: id, part })
        .first<{ bytes: Buffer } | undefined>('bytes');
      if (!row) return;
      yield row.bytes;
    }
  }

  private rows(): Knex.QueryBuilder<TransmissionRow, TransmissionRow[]> {
    return this.db<TransmissionRow, TransmissionRow[]>('transmissions');
  }
}

function fromRow(row: TransmissionRow): StoredTransmission {
  return {
    receipt: JSON.parse(row.receipt) as StoredTransmission['receipt'],
    accountId: row.account_id ?? undefined,
    idempotencyKey: row.idempotency_key ?? undefined,
  };
}
