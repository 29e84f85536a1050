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

/** The receipt of a transmission, with the account and the Idempotency-Key header that it was sent with. */
export interface StoredTransmission {
  readonly receipt: Receipt & { readonly id: number };
  readonly accountId?: number;
  readonly idempotencyKey?: string;
}

/** Selects a page of transmissions. A transmission must match every field that is given. */
export interface TransmissionFilter {
  readonly accountId?: number;
  readonly status?: ReceiptStatus;
  /** The id of a flow, as receipts give it. */
  readonly flow?: string;
  /** Selects only the transmissions with a lower id than this. */
  readonly before?: number;
  readonly limit: number;
}

/** The receipts, and the files as they were received. Transmission ids rise in the order of receipt. */
export class Transmissions {
  constructor(private readonly db: Knex) {}

  /** Returns the id for the next transmission. Call it only under the write lock. */
  nextId(): Promise<number> {
    return nextId(this.db, 'transmissions');
  }

  async add({ receipt, accountId, idempotencyKey }: StoredTransmission): Promise<void> {
    const { id, status, flows } = receipt;
    await this.table().insert({
      id,
      status,
      account_id: accountId,
      idempotency_key: idempotencyKey,
      receipt: JSON.stringify(receipt),
    });
    for (const flow of flows) await this.db('transmission_flows').insert({ flow, transmission_id: id });
  }

  /** Replaces a stored receipt, as when a held transmission is approved or rejected. */
  async update(receipt: StoredTransmission['receipt']): Promise<void> {
    await this.table()
      .where({ id: receipt.id })
      .update({ status: receipt.status, receipt: JSON.stringify(receipt) });
  }

  async find(id: number): Promise<StoredTransmission | undefined> {
    const row = await this.table().where({ id }).first();
    return row && fromRow(row);
  }

  /** Finds the transmission that an account has already sent with this Idempotency-Key. */
  async findByIdempotencyKey(accountId: number, idempotencyKey: string): Promise<StoredTransmission | undefined> {
    const row = await this.table().where({ account_id: accountId, idempotency_key: idempotencyKey }).first();
    return row && fromRow(row);
  }

  /** Returns the matching transmissions, newest first. */
  async list({ accountId, status, flow, before, limit }: TransmissionFilter): Promise<StoredTransmission[]> {
    let query = this.table().orderBy('id', 'desc').limit(limit);
    if (accountId !== undefined) query = query.where({ account_id: accountId });
    if (status !== undefined) query = query.where({ status });
    if (before !== undefined) query = query.where('id', '<', before);
    if (flow !== undefined)
      query = query.whereIn('id', this.db('transmission_flows').where({ flow }).select('transmission_id'));
    return (await query).map(fromRow);
  }

  /** Stores the file of a transmission. Each part is a gzip member, and gets a row of its own. */
  async addFile(id: number, parts: AsyncIterable<Buffer> | Iterable<Buffer>): Promise<void> {
    let part = 0;
    for await (const bytes of parts) await this.db('file_parts').insert({ transmission_id: id, part: part++, bytes });
  }

  /** Reads the compressed parts of a transmission's file, one at a time and in order. */
  async *file(id: number): AsyncGenerator<Buffer> {
    for (let part = 0; ; part++) {
      const row = await this.db('file_parts')
        .where({ transmission_id: id, part })
        .first<{ bytes: Buffer } | undefined>('bytes');
      if (!row) return;
      yield row.bytes;
    }
  }

  private table(): Knex.QueryBuilder<TransmissionRow, TransmissionRow[]> {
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
