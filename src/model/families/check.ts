import type { Selector } from './selector.js';

/** What every quality check has. A compiler gets a warning, whatever the severity. */
export interface Check {
  readonly when: Selector;
  readonly severity: Severity;
}

/** A series of an equation, by its codes in the dimensions that the equation is over. */
export interface Term {
  readonly codes: readonly string[];
  /** Its sign in the left side less the right. */
  readonly sign: 1 | -1;
}

export interface Equation extends Check {
  /** The positions of the dimensions in which its series differ. */
  readonly over: readonly number[];
  /** As it is written, after the ids of those dimensions. */
  readonly text: string;
  /** `=>` has two terms, and says that the second is zero where the first is. */
  readonly relation: '=' | '<=' | '>=' | '=>';
  readonly terms: readonly Term[];
}

/** A change is an outlier if it is over both thresholds, and over `times` the series' usual change. */
export interface OutlierCheck extends Check {
  readonly percent: number;
  readonly absolute: number;
  readonly times: number;
}

export interface RangeCheck extends Check {
  readonly above?: number;
  readonly min?: number;
  readonly max?: number;
  readonly advice?: string;
}

/** Every equation and range that matches applies, and the first row of each other list. */
export interface Checks {
  readonly equations: readonly Equation[];
  readonly outliers: readonly OutlierCheck[];
  /** The series that must not turn zero, negative or missing. */
  readonly stocks: readonly Check[];
  readonly ranges: readonly RangeCheck[];
}

export type Severity = 'error' | 'warning';
