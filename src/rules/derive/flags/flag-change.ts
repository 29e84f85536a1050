import type { SeriesRef } from '../../../model/families/derivation.js';
import { Secrecy } from '../../../model/data/flags.js';
import type { Period } from '../../../model/data/period.js';

/** A change in who may see an observation, or work it out. */
export interface Shift {
  /** The circle that it has been narrowed to, if it has. */
  readonly raised: Secrecy;
  /** The circle that it has been let out of, if it has. */
  readonly lowered: Secrecy;
  /** It is raised in the vintages before this commit. */
  readonly before: number;
}

/** Some periods of a series, by their ids. */
export interface Span {
  readonly series: SeriesRef;
  readonly first: number;
  readonly last: number;
}

/** The shifts that a commit has made so far. */
export interface Shifts {
  within(span: Span): readonly Shift[];
  add(series: SeriesRef, period: Period, shift: Shift): void;
}

/** A change of a flag, which rules all vintages. */
export function shiftOf(was: Secrecy, now: Secrecy): Shift {
  return { raised: now > was ? now : Secrecy.public, lowered: now < was ? was : Secrecy.public, before: Infinity };
}

export function spanOf(series: SeriesRef, first: Period, last = first): Span {
  return { series, first: first.id, last: last.id };
}

export function strictest(circles: readonly Secrecy[]): Secrecy {
  return circles.reduce((a, b) => (a > b ? a : b), Secrecy.public);
}
