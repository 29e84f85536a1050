/*
 * The quality checks that a family file declares. The code that runs them is in rules/quality.
 */

import type { Selector } from './selector.js';

/** The settings that every quality check has. */
export interface Check {
  /** The series that the check applies to. */
  readonly when: Selector;
  /** The severity of a failure in a reporter's transmission. A compiler always gets a warning. */
  readonly severity: Severity;
}

/** One series in an equation. */
export interface Term {
  /** The series' codes in the dimensions that the equation lists in `over`. */
  readonly codes: readonly string[];
  /** The sign of the term once the right side is subtracted from the left. In `A = F + K`, F and K have -1. */
  readonly sign: 1 | -1;
}

/** A linear check between series that differ only in some dimensions, such as `A = F + K` over MATURITY_ORIG. */
export interface Equation extends Check {
  /** The positions of the dimensions in which the equation's series differ. */
  readonly over: readonly number[];
  /** The ids of those dimensions, followed by the equation as it is written: `MATURITY_ORIG A = F + K`. */
  readonly text: string;
  /** The relation `=>` has two terms. It says that the second term must be zero wherever the first is zero. */
  readonly relation: '=' | '<=' | '>=' | '=>';
  readonly terms: readonly Term[];
}

/**
 * A check for implausibly large changes. A change is an outlier if it exceeds both `percent` and `absolute`, and is
 * also more than `times` times the series' usual change.
 */
export interface OutlierCheck extends Check {
  readonly percent: number;
  readonly absolute: number;
  readonly times: number;
}

/** A check that each value lies within bounds. A value may equal `min` or `max`, but must be greater than `above`. */
export interface RangeCheck extends Check {
  readonly above?: number;
  readonly min?: number;
  readonly max?: number;
  /** A hint that is added to the message of a finding. */
  readonly advice?: string;
}

/**
 * All quality checks of a family. Every equation and every range that matches a series applies to it. Of `outliers` and
 * of `stocks`, only the first matching row applies.
 */
export interface Checks {
  readonly equations: readonly Equation[];
  readonly outliers: readonly OutlierCheck[];
  /** These checks select the stock series, whose values must not turn zero, negative or missing. */
  readonly stocks: readonly Check[];
  readonly ranges: readonly RangeCheck[];
}

/** How serious a finding is. An error rejects the transmission, and a warning does not. */
export type Severity = 'error' | 'warning';
