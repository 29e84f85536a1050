import { GatewayError } from '../../model/errors.js';
import { parseFlow } from '../../model/queries/query.js';
import type { Caller } from '../../model/access/caller.js';
import type { Receipt, ReceiptStatus } from '../../model/transmissions/receipt.js';
import { unarchive } from '../files/archive.js';
import type { Gateway } from '../gateway.js';

export interface ReceiptQuery {
  readonly status?: ReceiptStatus;
  readonly flow?: string;
  /** Only receipts with a lower id. */
  readonly before?: number;
  readonly limit: number;
}

/** A page of the reader's receipts, newest first, and where the next page begins if there is one. */
export async function listReceipts(
  gateway: Gateway,
  caller: Caller,
  query: ReceiptQuery,
): Promise<{ receipts: Receipt[]; before?: number }> {
  const flow = query.flow === undefined ? undefined : parseFlow(query.flow).id;
  const found = await gateway.store.read.transmissions.list({
    ...query,
    flow,
    accountId: ownerFilter(caller),
    limit: query.limit + 1,
  });
  const receipts = found.slice(0, query.limit).map(({ receipt }) => receipt);
  return { receipts, before: found.length > query.limit ? receipts.at(-1)!.id : undefined };
}

/** A receipt is for its sender and the compiler. To anyone else it does not exist. */
export async function findReceipt(gateway: Gateway, caller: Caller, id: number): Promise<Receipt> {
  const owner = ownerFilter(caller);
  const found = await gateway.store.read.transmissions.find(id);
  if (found && (owner === undefined || owner === found.accountId)) return found.receipt;
  throw new GatewayError('not-found', `You have no transmission ${id}.`);
}

/** The file of a transmission, as it was sent. */
export async function findFile(gateway: Gateway, caller: Caller, id: number): Promise<AsyncIterable<Buffer>> {
  await findReceipt(gateway, caller, id);
  return unarchive(gateway.store.read.transmissions.file(id));
}

function ownerFilter({ role, accountId }: Caller): number | undefined {
  if (role === 'compiler') return undefined;
  if (accountId === undefined)
    throw new GatewayError('unauthenticated', 'Receipts are for their senders. Send your token.');
  return accountId;
}
