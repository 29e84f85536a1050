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

/** Returns the strictest of some confidentiality levels, or `free` if there are none. */
export function strictest(levels: readonly Confidentiality[]): Confidentiality {
  return levels.reduce((a, b) => (a > b ? a : b), Confidentiality.free);
}
