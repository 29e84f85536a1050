import type { Caller } from '../../model/access/caller.js';
import { GatewayError } from '../../model/errors.js';
import { parseFlowReference } from '../../model/queries/query.js';
import type { Receipt, ReceiptStatus } from '../../model/transmissions/receipt.js';
import { unarchive } from '../files/archive.js';
import type { Gateway } from '../gateway.js';
import { explainHolds } from './revoked-senders.js';

/** Selects a page of receipts. A filter that is left out matches every receipt. */
export interface ReceiptQuery {
  readonly status?: ReceiptStatus;
  readonly flow?: string;
  /** Lists only the receipts with a lower id. It comes from the previous page. */
  readonly before?: number;
  readonly limit: number;
}

/**
 * Returns a page of the caller's receipts, newest first. A compiler gets everyone's.
 * If there is a next page, `before` is the value that asks for it.
 */
export async function listReceipts(
  gateway: Gateway,
  caller: Caller,
  query: ReceiptQuery,
): Promise<{ receipts: Receipt[]; before?: number }> {
  const flow = query.flow === undefined ? undefined : parseFlowReference(query.flow).id;
  // One row more than the page holds shows whether there is a next page.
  const rows = await gateway.store.read.transmissions.list({
    ...query,
    flow,
    accountId: visibleSenderOf(caller),
    limit: query.limit + 1,
  });
  const receipts = await explainHolds(gateway.store.read, rows.slice(0, query.limit));
  return { receipts, before: rows.length > query.limit ? receipts.at(-1)!.id : undefined };
}

/**
 * Returns one receipt to its sender or to a compiler. Any other account gets `not-found`, as if the receipt did not
 * exist, and so learns nothing about it.
 */
export async function findReceipt(gateway: Gateway, caller: Caller, id: number): Promise<Receipt> {
  const senderId = visibleSenderOf(caller);
  const transmission = await gateway.store.read.transmissions.find(id);
  if (transmission && (senderId === undefined || senderId === transmission.accountId))
    return (await explainHolds(gateway.store.read, [transmission]))[0]!;
  throw new GatewayError('not-found', `You have no transmission ${id}.`);
}

/** Returns the file of a transmission as it was sent, with its receipt, to a caller who may see that. */
export async function findFile(
  gateway: Gateway,
  caller: Caller,
  id: number,
): Promise<{ receipt: Receipt; file: AsyncIterable<Buffer> }> {
  const receipt = await findReceipt(gateway, caller, id);
  return { receipt, file: unarchive(gateway.store.read.transmissions.file(id)) };
}

/**
 * Returns the id of the one account whose receipts the caller may see, or undefined for a compiler, who may see all.
 * Throws if the caller has no account.
 */
function visibleSenderOf({ role, accountId }: Caller): number | undefined {
  if (role === 'compiler') return undefined;
  if (accountId === undefined)
    throw new GatewayError('unauthenticated', 'Receipts are for their senders. Send your token.');
  return accountId;
}
