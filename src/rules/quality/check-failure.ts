import type { Severity } from '../../model/families/check.js';
import type { Key } from '../../model/data/key.js';
import type { Period } from '../../model/data/period.js';
import type { QualityRule } from '../../model/transmissions/quality-finding.js';

/** A check that fails for one period. It becomes a finding if a transmission touches one of its terms there. */
export interface CheckFailure {
  readonly rule: QualityRule;
  /** Tells the check from the others of its series. */
  readonly check: string;
  readonly severity: Severity;
  readonly period: Period;
  /** It is filed under the key of the first. */
  readonly terms: readonly { readonly key: Key; readonly value: number }[];
  readonly message: string;
}
