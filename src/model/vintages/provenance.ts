/*
 * Records which observations of a series `compile` has derived. All its other observations were sent, and `compile`
 * leaves those alone. For example, `compile` derives January to June, and a compiler then sends a value for March. The
 * derived periods are now January to February and April to June.
 *
 * The store keeps these types as JSON, so their field names must not change.
 */

import type { Confidentiality } from '../data/flags.js';
import { isInRanges, periodsIn, toRanges, type PeriodRange } from '../data/period-ranges.js';
import type { Period } from '../data/period.js';

/** The base of an index that the gateway has chained. */
export interface IndexBase {
  /** The period in which the index is 100. */
  readonly period: string;
  /** The UNIT_INDEX_BASE that the compilation has written. */
  readonly written: string;
  /** The UNIT_INDEX_BASE that a compiler had set before the compilation, if there was one. */
  readonly wanted?: string;
}

/**
 * A permanent minimum confidentiality level for the vintages that one derived observation had before a commit.
 *
 * An old vintage may have been derived from an input that is now hidden. The observation can be derived again without
 * that input and become free, but the old vintage must stay hidden, because it would reveal the input.
 *
 * `addedAt` is the commit that has added the lock, which decides in which delta a mirror hears of it. The locks of
 * release 0.1.0 have none.
 */
export type VintageLock = readonly [periodId: number, commitId: number, level: Confidentiality, addedAt?: number];

/**
 * Which observations of one series are derived, and what is needed to protect their old vintages. A series that has
 * only taken over vintage locks from another gateway has a provenance too, without any periods.
 */
export interface Provenance {
  /** The commit of the last compilation. */
  readonly commitId: number;
  /** The ranges of periods whose current values are derived. */
  readonly runs: readonly PeriodRange[];
  /** The ranges of periods that have had a derived value at any time, even if it was overridden or deleted later. */
  readonly ever: readonly PeriodRange[];
  /** For an index that the gateway has started from a base period: that base. */
  readonly base?: IndexBase;
  /**
   * For an index: the range from the earliest to the latest period that a chain has ever started from. A chain starts
   * from the base period, or from an index value that was sent.
   */
  readonly anchors?: PeriodRange;
  /** The vintage locks, which keep old vintages of derived values hidden. */
  readonly seals?: readonly VintageLock[];
}

/** Whether a series' current value for a period is derived. A series without a provenance has no derived values. */
export function isDerived(provenance: Provenance | undefined, period: Period): boolean {
  return provenance !== undefined && isInRanges(provenance.runs, period);
}

/** Returns a provenance in which some periods are no longer derived, because they were overridden or deleted. */
export function withoutPeriods(provenance: Provenance, periodIds: ReadonlySet<number>): Provenance {
  const kept = [...periodsIn(provenance.runs)].filter(({ id }) => !periodIds.has(id));
  return { ...provenance, runs: toRanges(kept.map((period) => ({ period }))) };
}

/**
 * Returns a provenance with more vintage locks. A lock is dropped if another lock on the same period makes it
 * redundant, by reaching at least as late a commit with at least as strict a level.
 */
export function addVintageLocks(provenance: Provenance, added: readonly VintageLock[]): Provenance {
  const sorted = [...(provenance.seals ?? []), ...added].sort(compareLocks);
  const locks: VintageLock[] = [];
  for (const lock of sorted) {
    const [periodId, , level] = lock;
    const previous = locks.at(-1);
    const isRedundant = previous?.[0] === periodId && previous[2] >= level;
    if (!isRedundant) locks.push(lock);
  }
  return { ...provenance, seals: locks };
}

/** Orders locks by period, then the latest commit first, then the strictest level first. */
function compareLocks(a: VintageLock, b: VintageLock): number {
  return a[0] - b[0] || b[1] - a[1] || b[2] - a[2];
}
