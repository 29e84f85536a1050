import type { Confidentiality } from '../data/flags.js';
import type { Period } from '../data/period.js';
import { isIn, periodsIn, rangesOf, type PeriodRange } from '../data/period-ranges.js';

/** The base of an index that the gateway has chained. */
export interface IndexBase {
  readonly period: string;
  /** UNIT_INDEX_BASE as the compilation has left it, and as a compiler had set it, if one had. */
  readonly written: string;
  readonly wanted?: string;
}

/**
 * Hides the vintages that a derived value had before a commit, for good. They may rest on an input that stays hidden
 * after the value has been derived anew without it, and is free again.
 */
export type VintageLock = readonly [periodId: number, commitId: number, secrecy: Confidentiality];

/** Which observations of a series are derived. All its others were loaded. It is plain data, for the store. */
export interface Provenance {
  /** The commit of the last compilation. */
  readonly commitId: number;
  readonly runs: readonly PeriodRange[];
  /** The periods that have been derived at any time. */
  readonly ever: readonly PeriodRange[];
  readonly base?: IndexBase;
  /** For an index: from the earliest to the latest period that it has ever been chained from. */
  readonly anchors?: PeriodRange;
  readonly seals?: readonly VintageLock[];
}

export function isDerived(provenance: Provenance | undefined, period: Period): boolean {
  return provenance !== undefined && isIn(provenance.runs, period);
}

/** What is left once some periods have been loaded or deleted. */
export function withoutPeriods(provenance: Provenance, ids: ReadonlySet<number>): Provenance {
  const kept = [...periodsIn(provenance.runs)].filter(({ id }) => !ids.has(id));
  return { ...provenance, runs: rangesOf(kept.map((period) => ({ period }))) };
}

/** A seal that another one includes is dropped. */
export function addVintageLocks(provenance: Provenance, more: readonly VintageLock[]): Provenance {
  const seals: VintageLock[] = [];
  const latestFirst = (a: VintageLock, b: VintageLock): number => a[0] - b[0] || b[1] - a[1] || b[2] - a[2];
  for (const seal of [...(provenance.seals ?? []), ...more].sort(latestFirst))
    if (seals.at(-1)?.[0] !== seal[0] || seals.at(-1)![2] < seal[2]) seals.push(seal);
  return { ...provenance, seals };
}
