/*
 * A held file whose sender's account has been revoked waits for a compiler, because the token may have been misused.
 * That is worked out from the accounts each time and is never stored, so it also holds for a file that arrived while
 * its account was being revoked. An account that has merely expired casts no doubt on what it sent before.
 */
import type { HoldReason, Receipt } from '../../model/transmissions/receipt.js';
import type { Tables } from '../../store/store.js';
import type { StoredTransmission } from '../../store/transmissions.js';

/** Returns the ids of the revoked accounts. */
export async function listRevokedAccounts(tables: Tables): Promise<ReadonlySet<number | undefined>> {
  const accounts = await tables.accounts.list();
  return new Set(accounts.filter(({ revokedAt }) => revokedAt).map(({ accountId }) => accountId));
}

/** Returns the receipts of some transmissions. That of a held file with a revoked sender also waits for an approval. */
export async function explainHolds(tables: Tables, transmissions: readonly StoredTransmission[]): Promise<Receipt[]> {
  const hasHeld = transmissions.some(({ receipt }) => receipt.status === 'held');
  const revoked = hasHeld ? await listRevokedAccounts(tables) : new Set();
  return transmissions.map(({ receipt, accountId }) => {
    if (receipt.status !== 'held' || !revoked.has(accountId)) return receipt;
    const { heldFor = [] } = receipt;
    const flows = [...new Set(heldFor.map(({ flow }) => flow))];
    const approvals = flows.map((flow): HoldReason => ({ until: 'approval', flow, senderRevoked: true }));
    return { ...receipt, heldFor: [...heldFor, ...approvals] };
  });
}
