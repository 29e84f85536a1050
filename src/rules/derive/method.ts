import type { SeriesRef } from '../../model/families/derivation.js';
import type { Period } from '../../model/data/period.js';
import type { Provenance } from '../../model/vintages/provenance.js';
import type { DerivedSeriesBuilder } from './result.js';
import type { InputLookup } from './input-series.js';

/** An observation that a derived value rests on. */
export interface Operand extends SeriesRef {
  /** What the formula calls it. */
  readonly name: string;
  readonly period: Period;
  /** In a value of an area: whose it is. A member's own value comes before its weights. */
  readonly member?: string;
  /** It does not count as things stand, such as a weight that another is preferred to. */
  readonly isUnused?: boolean;
}

export interface Formula {
  readonly text: string;
  readonly operands: readonly Operand[];
}

/**
 * How one series is derived. For a single country, which periods the result has must follow from which periods its
 * inputs have, and never from their values: a reader who may not see those would learn of them.
 */
export interface CompilationMethod {
  readonly inputs: readonly SeriesRef[];
  /** Whether it is an area's, whose hidden members give each other cover. */
  readonly hasMembers?: boolean;
  derive(tracks: InputLookup, result: DerivedSeriesBuilder): void;
  formulaAt(period: Period, tracks: InputLookup, provenance: Provenance): Formula;
  /** All that any vintage of a period may rest on. */
  possibleInputs(period: Period, provenance: Provenance): SeriesRange[];
}

/** Some periods of a series, by their ids. */
export interface SeriesRange {
  readonly series: SeriesRef;
  readonly first: number;
  readonly last: number;
}

export function seriesRange(series: SeriesRef, first: Period, last = first): SeriesRange {
  return { series, first: first.id, last: last.id };
}
