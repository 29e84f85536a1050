import { Confidentiality } from '../../../model/data/flags.js';
import type { Period } from '../../../model/data/period.js';
import type { SeriesRef } from '../../../model/families/derivation.js';
import type { SeriesRange } from '../method.js';

/** A change in who may see an observation, or can work it out from other observations. */
export interface FlagChange {
  /** The new confidentiality level, if the flag has become stricter. Otherwise `free`. */
  readonly tightenedTo: Confidentiality;
  /** The old confidentiality level, if the flag has become less strict. Otherwise `free`. */
  readonly relaxedFrom: Confidentiality;
  /** `tightenedTo` applies to the vintages from before this commit. Infinity includes the current vintage. */
  readonly beforeCommit: number;
}

/** The flag changes that one commit has made so far, including those that it has passed on to derived series. */
export interface FlagChangeLog {
  /** Returns the changes that affect any observation in a range. */
  within(range: SeriesRange): readonly FlagChange[];
  add(series: SeriesRef, period: Period, change: FlagChange): void;
}

/** Describes a change of an observation's current flag. Such a change applies to all vintages of the observation. */
export function describeFlagChange(before: Confidentiality, after: Confidentiality): FlagChange {
  return {
    tightenedTo: after > before ? after : Confidentiality.free,
    relaxedFrom: after < before ? before : Confidentiality.free,
    beforeCommit: Infinity,
  };
}

/** What a flag says about who may see an observation. */
export interface FlagState {
  readonly level: Confidentiality;
  /** Whether the flag only lasts until an embargo ends. */
  readonly isEmbargoed: boolean;
}

/**
 * Describes how a flag changes, or returns undefined if that does not affect what is derived from it. An embargoed
 * value never covers another one. So the start of an embargo takes away the cover that the value gave, and its end
 * takes none. What waits for the end gets the flag that the value has by then.
 */
export function compareFlags(before: FlagState, after: FlagState): FlagChange | undefined {
  if (before.isEmbargoed) return undefined;
  if (after.isEmbargoed) return { ...describeFlagChange(before.level, after.level), relaxedFrom: before.level };
  return before.level === after.level ? undefined : describeFlagChange(before.level, after.level);
}

/** Returns the strictest of some confidentiality levels, or `free` if there are none. */
export function strictest(levels: readonly Confidentiality[]): Confidentiality {
  return levels.reduce((a, b) => (a > b ? a : b), Confidentiality.free);
}
