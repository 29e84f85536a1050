import type { Finding } from './findings.js';

/** The classes of the revision policy. Every observation of a transmission counts in exactly one. */
export const CHANGES = ['new', 'unchanged', 'reflagged', 'finalised', 'ordinary', 'extraordinary', 'deleted'] as const;
export type Change = (typeof CHANGES)[number];

export type Counts = Record<'series' | 'observations' | Change, number>;

export const RECEIPT_STATUSES = ['accepted', 'held', 'rejected'] as const;
export type ReceiptStatus = (typeof RECEIPT_STATUSES)[number];

/** What a transmission is held for: a compiler's approval, or the end of one period's production cycle. */
export interface HoldReason {
  readonly until: 'approval' | 'cycle-end';
  /** The label of the flow. */
  readonly flow: string;
  readonly period?: string;
}

/** How a held transmission was settled. */
export interface Decision {
  readonly outcome: 'approved' | 'rejected' | 'released';
  readonly by: string;
  readonly at: string;
  readonly reason: string | null;
}

/** The gateway's answer to a transmission, in the shape that the API gives it. */
export interface Receipt {
  /** A dry run has none. */
  readonly id?: number;
  readonly status: ReceiptStatus;
  readonly flows: readonly string[];
  readonly sender: string;
  readonly note: string | null;
  readonly receivedAt: string;
  readonly committedAt: string | null;
  readonly sha256: string;
  readonly counts: Counts;
  readonly findings: readonly Finding[];
  /** By rule, how many findings there were beyond those listed. */
  readonly unlistedFindings?: Readonly<Record<string, number>>;
  /** For a transmission that is or was held. */
  readonly heldFor?: readonly HoldReason[];
  readonly decision?: Decision;
}

export function noCounts(): Counts {
  return {
    series: 0,
    observations: 0,
    ...(Object.fromEntries(CHANGES.map((change) => [change, 0])) as Record<Change, number>),
  };
}
