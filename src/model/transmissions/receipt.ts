import type { Finding } from './findings.js';

/** The classes of the revision policy. Every observation of a transmission counts in exactly one class. */
export const REVISION_CLASSES = [
  'new',
  'unchanged',
  'reflagged',
  'finalised',
  'ordinary',
  'extraordinary',
  'deleted',
] as const;
/** How a sent observation relates to the stored observation: its class in the revision policy. */
export type RevisionClass = (typeof REVISION_CLASSES)[number];

/** The numbers of series and observations in a transmission, and the number of observations in each class. */
export type Counts = Record<'series' | 'observations' | RevisionClass, number>;

/** The statuses that a transmission can have. */
export const RECEIPT_STATUSES = ['accepted', 'held', 'rejected'] as const;
/** The status of a transmission. A held transmission is kept, but its data are not applied yet. */
export type ReceiptStatus = (typeof RECEIPT_STATUSES)[number];

/** What a held transmission waits for: a compiler's approval, the end of a production cycle, or that of an embargo. */
export interface HoldReason {
  readonly until: 'approval' | 'cycle-end' | 'embargo';
  /** The label of the flow, `AGENCY:ID(VERSION)`. */
  readonly flow: string;
  /** For `cycle-end`: the period whose production cycle must end. */
  readonly period?: string;
  /** For `embargo`: the time at which it ends. */
  readonly time?: string;
  /** For `approval`: set if it is needed because the sender's account has been revoked. */
  readonly senderRevoked?: true;
}

/** How a hold has ended: a compiler approved or rejected the transmission, or the gateway released it. */
export interface HoldDecision {
  readonly outcome: 'approved' | 'rejected' | 'released';
  readonly by: string;
  readonly at: string;
  readonly reason: string | null;
}

/** The gateway's answer to a transmission, in the shape in which the API serves it. */
export interface Receipt {
  /** The id of the transmission. A dry run has no id. */
  readonly id?: number;
  readonly status: ReceiptStatus;
  readonly flows: readonly string[];
  readonly sender: string;
  readonly note: string | null;
  readonly receivedAt: string;
  readonly committedAt: string | null;
  /** The SHA-256 hash of the file. */
  readonly sha256: string;
  readonly counts: Counts;
  readonly findings: readonly Finding[];
  /** For each rule, the number of findings that did not fit into `findings`. */
  readonly unlistedFindings?: Readonly<Record<string, number>>;
  /** Why the transmission is held, or was held. */
  readonly heldFor?: readonly HoldReason[];
  readonly decision?: HoldDecision;
}

/** Returns new counts that are all zero. */
export function zeroCounts(): Counts {
  return {
    series: 0,
    observations: 0,
    ...(Object.fromEntries(REVISION_CLASSES.map((change) => [change, 0])) as Record<RevisionClass, number>),
  };
}
