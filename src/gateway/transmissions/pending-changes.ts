import type { Caller } from '../../model/access/caller.js';
import type { Attributes } from '../../model/data/attributes.js';
import type { RevisionClass } from '../../model/transmissions/receipt.js';
import type { ChangeListener } from '../../rules/revisions/context.js';
import { preview } from '../commit/commit.js';
import type { Gateway } from '../gateway.js';
import { findHold, notHeldError, parseHeldFile, prepareRelease } from './held.js';
import { findReceipt } from './receipts.js';

/**
 * One change that a held transmission would make. A value of null is a missing value. If the attributes on that side
 * are null too, there is no observation on that side.
 */
export interface PendingChange {
  readonly flow: string;
  readonly key: string;
  /** This is null where the attributes of a series or a partial key change. */
  readonly period: string | null;
  readonly change: RevisionClass | 'superseded' | 'attributes';
  readonly oldValue: number | null;
  readonly newValue: number | null;
  readonly oldAttributes: Record<string, string> | null;
  readonly newAttributes: Record<string, string> | null;
}

/** Returns one page of the changes that a held transmission would make if it were released now, and their total. */
export async function listPendingChanges(
  gateway: Gateway,
  caller: Caller,
  id: number,
  offset: number,
  limit: number,
): Promise<{ changes: PendingChange[]; total: number }> {
  const tables = gateway.store.read;
  const hold = await findHold(tables, id);
  const receipt = await findReceipt(gateway, caller, id);
  if (!hold) throw notHeldError(receipt);
  const result = { changes: [] as PendingChange[], total: 0 };
  const listener = listenForChanges((change) => {
    if (result.total >= offset && result.changes.length < limit) result.changes.push(change);
    result.total++;
  });
  const snapshot = await gateway.snapshot();
  const source = await prepareRelease(tables, await parseHeldFile(gateway, snapshot, hold), hold, receipt, listener);
  // The list shows no findings, so no commit step needs to run.
  await preview(tables, snapshot.commit.id, source, { ...gateway.commitEnvironment(snapshot.catalogue), steps: [] });
  return result;
}

function listenForChanges(add: (change: PendingChange) => void): ChangeListener {
  const jsonValue = (value: number | undefined): number | null =>
    value === undefined || Number.isNaN(value) ? null : value;
  const jsonAttributes = (attributes: Attributes | undefined): Record<string, string> | null =>
    attributes ? Object.fromEntries(attributes) : null;
  return {
    observation: ({ identity, structure }, key, change, before, after) =>
      add({
        flow: identity.id,
        key: key.text,
        period: (after ?? before)!.period.text,
        change,
        oldValue: jsonValue(before?.value),
        newValue: jsonValue(after?.value),
        oldAttributes: jsonAttributes(before && structure.withMarkAsFlag(before.attributes)),
        newAttributes: jsonAttributes(after && structure.withMarkAsFlag(after.attributes)),
      }),
    attributes: ({ identity, structure }, key, before, after) =>
      add({
        flow: identity.id,
        key: key.text,
        period: null,
        change: 'attributes',
        oldValue: null,
        newValue: null,
        oldAttributes: jsonAttributes(
          structure.withoutEmbargoState(before.filter((id, text) => after.get(id) !== text)),
        ),
        newAttributes: jsonAttributes(
          structure.withoutEmbargoState(after.filter((id, text) => before.get(id) !== text)),
        ),
      }),
  };
}
