import type { Flow } from '../../model/families/flow.js';
import type { Receipt } from '../../model/transmissions/receipt.js';
import type { TransmissionContext } from '../../rules/revisions/context.js';
import type { Commit } from '../../store/ledger.js';
import type { CommitDecision } from './change-source.js';

const STATUS_BY_DECISION = { accept: 'accepted', hold: 'held', reject: 'rejected' } as const;

/** The parts of a receipt that are known before the data are compared with the store. */
export interface ReceiptHeader {
  readonly flows: readonly Flow[];
  readonly note: string | null;
  readonly sha256: string;
}

/** Builds a receipt without an id, which is how a dry run answers. */
export function buildReceipt(
  { flows, note, sha256 }: ReceiptHeader,
  { sender, receivedAt, findings, counts }: TransmissionContext,
  decision: CommitDecision,
  committed?: Commit,
): Receipt {
  return {
    status: STATUS_BY_DECISION[decision.status],
    flows: [...new Set(flows.map(({ identity }) => identity.id))],
    sender: sender.name,
    note,
    receivedAt: receivedAt.toISOString(),
    committedAt: committed?.time.toISOString() ?? null,
    sha256,
    counts,
    ...findings.list(),
    ...(decision.status === 'hold' && { heldFor: decision.reasons }),
  };
}
