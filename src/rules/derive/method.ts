import type { Period } from '../../model/data/period.js';
import type { SeriesRef } from '../../model/families/derivation.js';
import type { Provenance } from '../../model/vintages/provenance.js';
import type { InputLookup } from './input-series.js';
import type { DerivedSeriesBuilder } from './result.js';

/** An observation that a derived value is calculated from. */
export interface Operand extends SeriesRef {
  /** The name of the operand in the formula's text, such as "previous stock". */
  readonly name: string;
  readonly period: Period;
  /** In an aggregate, the member country that the operand belongs to. A member's value is listed before its weights. */
  readonly member?: string;
  /** Whether the operand is left out of the calculation, such as a fallback weight when the preferred one exists. */
  readonly isUnused?: boolean;
}

/** How one derived value is calculated: the formula as text, and the observations that go into it. */
export interface Formula {
  readonly text: string;
  readonly operands: readonly Operand[];
}

/**
 * The way in which one series is derived from others.
 *
 * For a single country, the periods of the result must depend only on which periods the inputs have, and never on their
 * values. Otherwise the presence of a period would tell a caller something about a confidential value.
 */
export interface CompilationMethod {
  /** Every series that `derive` and `formulaAt` may read, apart from the derived series itself. */
  readonly inputs: readonly SeriesRef[];
  /** Whether the series aggregates the members of an area, so that `MinimumCountRule` decides its OBS_CONF. */
  readonly hasMembers?: boolean;
  /** Calculates all periods of the series, and adds them to `result`. */
  derive(lookup: InputLookup, result: DerivedSeriesBuilder): void;
  /** Returns the formula of one period, for the inputs as `lookup` gives them. */
  formulaAt(period: Period, lookup: InputLookup, provenance: Provenance): Formula;
  /** Returns all observations that the period's value may have been calculated from, in any of its vintages. */
  possibleInputs(period: Period, provenance: Provenance): SeriesRange[];
}

/** A range of periods in one series. `first` and `last` are period ids, and both are included. */
export interface SeriesRange {
  readonly series: SeriesRef;
  readonly first: number;
  readonly last: number;
}

/** Returns the range from `first` to `last` of a series, or the single period `first`. */
export function seriesRange(series: SeriesRef, first: Period, last = first): SeriesRange {
  return { series, first: first.id, last: last.id };
}
