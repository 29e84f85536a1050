import type { SeriesRange } from '../method.js';
import type { SeriesRef } from '../../../model/families/derivation.js';
import { Confidentiality } from '../../../model/data/flags.js';
import type { Period } from '../../../model/data/period.js';

/** A change in who may see an observation, or work it out. */
export interface FlagChange {
  /** The circle that it has been narrowed to, if it has. */
  readonly tightenedTo: Confidentiality;
  /** The circle that it has been let out of, if it has. */
  readonly relaxedFrom: Confidentiality;
  /** It is raised in the vintages before this commit. */
  readonly beforeCommit: number;
}

/** The shifts that a commit has made so far. */
export interface FlagChangeLog {
  within(span: SeriesRange): readonly FlagChange[];
  add(series: SeriesRef, period: Period, shift: FlagChange): void;
}

/** A change of a flag, which rules all vintages. */
export function flagChange(was: Confidentiality, now: Confidentiality): FlagChange {
  return {
    tightenedTo: now > was ? now : Confidentiality.free,
    relaxedFrom: now < was ? was : Confidentiality.free,
    beforeCommit: Infinity,
  };
}

export function strictest(circles: readonly Confidentiality[]): Confidentiality {
  return circles.reduce((a, b) => (a > b ? a : b), Confidentiality.free);
}
