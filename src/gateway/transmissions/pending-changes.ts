import type { Attributes } from '../../model/data/attributes.js';
import type { Caller } from '../../model/access/caller.js';
import type { Change } from '../../model/transmissions/receipt.js';
import type { Witness } from '../../rules/revisions/context.js';
import { preview } from '../commit/commit.js';
import type { Gateway } from '../gateway.js';
import { holdOf, notHeld, parseHeldFile, prepareRelease } from './held.js';
import { findReceipt } from './receipts.js';

/** One thing that a held transmission would change. Null is a missing value or, with null attributes, no observation. */
export interface PendingChange {
  readonly flow: string;
  readonly key: string;
  /** Null where the attributes of a series or a partial key change. */
  readonly period: string | null;
  readonly change: Change | 'superseded' | 'attributes';
  readonly oldValue: number | null;
  readonly newValue: number | null;
  readonly oldAttributes: Record<string, string> | null;
  readonly newAttributes: Record<string, string> | null;
}

/** A part of the list of what a held transmission would change if it were applied now, and the length of that list. */
export async function pendingChanges(
  gateway: Gateway,
  caller: Caller,
  id: number,
  offset: number,
  limit: number,
): Promise<{ changes: PendingChange[]; total: number }> {
  const tables = gateway.store.read;
  const hold = await holdOf(tables, id);
  const receipt = await findReceipt(gateway, caller, id);
  if (!hold) throw notHeld(receipt);
  const result = { changes: [] as PendingChange[], total: 0 };
  const witness = witnessFor((change) => {
    if (result.total++ >= offset && result.changes.length < limit) result.changes.push(change);
  });
  const snapshot = await gateway.snapshot();
  const { flows, context } = await prepareRelease(tables, await parseHeldFile(gateway, snapshot, hold), hold, receipt);
  await preview(tables, snapshot.commit.id, flows, { ...context, witness }, 'unchecked');
  return result;
}

function witnessFor(add: (change: PendingChange) => void): Witness {
  const valueOf = (value: number | undefined): number | null =>
    value === undefined || Number.isNaN(value) ? null : value;
  const plain = (attributes: Attributes | undefined): Record<string, string> | null =>
    attributes ? Object.fromEntries(attributes) : null;
  return {
    observation: ({ identity }, key, change, before, after) =>
      add({
        flow: identity.id,
        key: key.text,
        period: (after ?? before)!.period.text,
        change,
        oldValue: valueOf(before?.value),
        newValue: valueOf(after?.value),
        oldAttributes: plain(before?.attributes),
        newAttributes: plain(after?.attributes),
      }),
    attributes: ({ identity }, key, before, after) =>
      add({
        flow: identity.id,
        key: key.text,
        period: null,
        change: 'attributes',
        oldValue: null,
        newValue: null,
        oldAttributes: plain(before.filter((id, text) => after.get(id) !== text)),
        newAttributes: plain(after.filter((id, text) => before.get(id) !== text)),
      }),
  };
}
