/*
 * Checks a linear equation between series, such as "the total equals the sum of its parts", period by period. A period
 * is checked only if all terms are known, and OBS_STATUS M counts as zero. The tolerance for rounding is half a unit of
 * the last decimal for each term.
 *
 * Example: the equation is A = F + I + J, and DECIMALS is 0, so the tolerance is 4 * 0.5 = 2. Parts that add up to 98
 * pass against a total of 100, and parts that add up to 97 fail.
 */

import type { Attributes } from '../../model/data/attributes.js';
import { DECIMALS } from '../../model/data/flags.js';
import type { Key } from '../../model/data/key.js';
import { Period } from '../../model/data/period.js';
import { describeScale, summandOf, type Series } from '../../model/data/series.js';
import { sumAsDecimals } from '../../model/data/value.js';
import type { Equation } from '../../model/families/check.js';
import type { CheckFailure } from './check-failure.js';

/**
 * A series in typed arrays. It takes little memory, because thousands of series are kept until the other terms of their
 * equations have been read.
 */
export interface PackedSeries {
  readonly key: Key;
  readonly attributes: Attributes;
  /** The ids of the periods, in order of time. */
  readonly periods: Int32Array;
  /** The value of each period. It is zero for OBS_STATUS M, and NaN for any other missing value. */
  readonly amounts: Float64Array;
}

/** Packs a series into one buffer, with 8 bytes for each value and 4 for each period. */
export function packSeries({ key, attributes, observations }: Series): PackedSeries {
  const { length } = observations;
  const buffer = new ArrayBuffer(12 * length);
  const amounts = new Float64Array(buffer, 0, length);
  const periods = new Int32Array(buffer, 8 * length);
  for (let at = 0; at < length; at++) {
    periods[at] = observations[at]!.period.id;
    amounts[at] = summandOf(observations[at]!);
  }
  return { key, attributes, periods, amounts };
}

/**
 * Returns a failure for each period in which an equation does not hold. `series` has one series for each term, in the
 * same order. Series that differ in UNIT or UNIT_MULT are not compared, except by the relation `=>`.
 */
export function checkEquation(equation: Equation, series: readonly PackedSeries[]): CheckFailure[] {
  const { relation, terms } = equation;
  const { periods } = series[0]!;
  const failures: CheckFailure[] = [];
  const cursors = series.map(() => 0);
  const values = series.map(() => NaN);
  let isComparable: boolean | undefined;
  for (const id of periods) {
    let gap = 0;
    for (let term = 0; term < series.length; term++) {
      const packed = series[term]!;
      let at = cursors[term]!;
      while (at < packed.periods.length && packed.periods[at]! < id) at++;
      cursors[term] = at;
      const value = packed.periods[at] === id ? packed.amounts[at]! : NaN;
      values[term] = value;
      gap += terms[term]!.sign * value;
    }
    // This quick sum settles most periods. Only the rest need the exact sum and the tolerance.
    if (!(measureExcess(relation, gap, values) > 0)) continue;
    isComparable ??= relation === '=>' || new Set(series.map(({ attributes }) => describeScale(attributes))).size === 1;
    const failure = isComparable && confirmFailure(equation, series, values, Period.fromId(id));
    if (failure) failures.push(failure);
  }
  return failures;
}

/**
 * Returns by how much a relation fails, where `gap` is the left side minus the right side.
 * The result is above zero only if the relation fails and all its terms are known.
 */
function measureExcess(relation: Equation['relation'], gap: number, values: readonly number[]): number {
  if (relation === '=>') return values[0] === 0 ? Math.abs(values[1]!) : 0;
  if (relation === '=') return Math.abs(gap);
  return relation === '<=' ? gap : -gap;
}

/** Adds up one period's terms exactly, and returns a failure unless rounding explains the gap. */
function confirmFailure(
  equation: Equation,
  series: readonly PackedSeries[],
  values: readonly number[],
  period: Period,
): CheckFailure | undefined {
  const { relation, terms, text, severity } = equation;
  const gap = sumAsDecimals(values.map((value, at) => terms[at]!.sign * value));
  const tolerance =
    relation === '=>' ? 0 : sumAsDecimals(series.map(({ attributes }, at) => halfUnitOf(attributes, values[at]!)));
  if (measureExcess(relation, gap, values) <= tolerance) return undefined;
  const listed = terms.map(({ codes }, at) => `${codes.join('.')} is ${values[at]}`).join(', ');
  const detail = relation === '=>' ? '' : ` The gap is ${gap}, and rounding explains ${tolerance}.`;
  return {
    rule: 'linear',
    check: text,
    severity,
    period,
    terms: series.map(({ key }, at) => ({ key, value: values[at]! })),
    message: `${text} does not hold: ${listed}.${detail}`,
  };
}

/** Returns half a unit of the last decimal, such as 0.005 for two decimals. Without DECIMALS, the value's own count. */
function halfUnitOf(attributes: Attributes, value: number): number {
  const [digits, exponent] = value.toExponential().split('e') as [string, string];
  const valueDecimals = Math.max(0, (digits.split('.')[1]?.length ?? 0) - Number(exponent));
  const statedDecimals = Number(attributes.get(DECIMALS));
  return Number(`5e-${(Number.isInteger(statedDecimals) && statedDecimals >= 0 ? statedDecimals : valueDecimals) + 1}`);
}
