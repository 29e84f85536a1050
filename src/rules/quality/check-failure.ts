import type { Key } from '../../model/data/key.js';
import type { Period } from '../../model/data/period.js';
import type { Severity } from '../../model/families/check.js';
import type { QualityRule } from '../../model/transmissions/quality-finding.js';

/** A quality check that fails in one period. It becomes a finding if a transmission touches one of its terms there. */
export interface CheckFailure {
  readonly rule: QualityRule;
  /** Identifies the check among those of its series: the text of an equation, or `range`, `stock` or `outlier`. */
  readonly check: string;
  readonly severity: Severity;
  readonly period: Period;
  /** The series that were checked, with their values. The finding is filed under the key of the first. */
  readonly terms: readonly { readonly key: Key; readonly value: number }[];
  readonly message: string;
}
