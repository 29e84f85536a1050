import type { SuppressionMode } from '../families/family.js';

/**
 * How a hidden value is exposed. A `value` follows from what is served now. One that is `already-disclosed` follows
 * only with cells that have been hidden since. For a `change`, the value stays unknown, but the size of its revision
 * follows.
 */
export const DISCLOSURE_KINDS = ['value', 'change', 'already-disclosed'] as const;

/** One of the three ways in which a hidden value is exposed. */
export type DisclosureKind = (typeof DISCLOSURE_KINDS)[number];

/** One cell that a reader knows, as a term of the sum that gives a hidden value. */
export interface DisclosureTerm {
  readonly flow: string;
  readonly key: string;
  readonly period: string;
  /** This is null where the value follows by more than a sum, as through an average or an index. */
  readonly factor: number | null;
  /**
   * The time of the commit that wrote this version. It is null for a value that the reader knows but has not reported.
   */
  readonly vintage: string | null;
}

/** One version of a hidden observation that a reader can work out. */
export interface DisclosureRow {
  readonly key: string;
  readonly period: string;
  /** The time of the commit that wrote this version. */
  readonly vintage: string;
  readonly reader: string;
  readonly kind: DisclosureKind;
  readonly terms: readonly DisclosureTerm[];
}

/** How many current values of one reference area are hidden, and why. */
export interface HiddenCellCounts {
  readonly area: string | null;
  /** Those that a sender has flagged as confidential or restricted in themselves. */
  primary: number;
  /** Those that the sender or the gateway hides to cover a primary one. */
  secondary: number;
  /** The derived values that are hidden because their inputs are. */
  derived: number;
}

/** The result of `confidentiality audit`, in the shape in which the API serves it. It holds no values. */
export interface DisclosureAudit {
  readonly flow: string;
  readonly suppression: SuppressionMode;
  readonly asOf: string;
  /** How many of the rows give a value away. A `change` does not. */
  readonly recoverable: number;
  readonly summary: readonly HiddenCellCounts[];
  readonly rows: readonly DisclosureRow[];
}
