/*
 * Checks whether the values of one series are plausible. There are three checks: a value must lie in its range, a stock
 * must not turn zero, negative or missing, and a change must not be far larger than the series' usual changes.
 *
 * Example: a series usually moves by 10, or 1 %, and its outlier check has `absolute` 50, `percent` 5 and `times` 10.
 * A change must then exceed both 100 and 10 % to be an outlier. A step from 1000 to 1080 passes, and one to 1200 does
 * not.
 */

import { OBS_STATUS, STATUS } from '../../model/data/flags.js';
import type { Observation, Series } from '../../model/data/series.js';
import { formatValue, sumAsDecimals } from '../../model/data/value.js';
import type { Checks, OutlierCheck, RangeCheck } from '../../model/families/check.js';
import type { CheckFailure } from './check-failure.js';

/** The outlier check needs at least `min` earlier changes, and looks at no more than the latest `max`. */
const HISTORY = { min: 8, max: 36 };

/** The checks that compare a value with the one before it, so that correcting one period can make the next one fail. */
export const RELATIVE_CHECKS: readonly string[] = ['stock', 'outlier'];

/**
 * Returns the plausibility failures of a series. An observation gets at most one: the range check comes first, then the
 * stock check, and then the outlier check.
 */
export function checkPlausibility(
  { key, observations }: Pick<Series, 'key' | 'observations'>,
  checks: Checks,
): CheckFailure[] {
  const stock = checks.stocks.find(({ when }) => when.matches(key));
  const outlier = checks.outliers.find(({ when }) => when.matches(key));
  const ranges = checks.ranges.filter(({ when }) => when.matches(key));
  const failures: CheckFailure[] = [];
  // The values before the observation that is being checked, without the missing ones.
  const values: number[] = [];
  const addFailure = (
    at: number,
    check: 'range' | 'stock' | 'outlier',
    { severity }: Pick<CheckFailure, 'severity'>,
    message: string,
  ): void => {
    const { period, value } = observations[at]!;
    failures.push({
      rule: check === 'outlier' ? check : 'implausible',
      check,
      severity,
      period,
      terms: [{ key, value }],
      message,
    });
  };
  for (let at = 0; at < observations.length && (stock ?? outlier ?? ranges[0]); at++) {
    const observation = observations[at]!;
    const { value } = observation;
    const range = ranges.length > 0 ? ranges.find((candidate) => isOutside(value, candidate)) : undefined;
    const stockMessage =
      stock && at > 0 && !(value > 0) ? checkStockSign(observations[at - 1]!, value, values.at(-1)) : undefined;
    const outlierMessage = outlier && checkOutlier(observation, values, outlier);
    if (range)
      addFailure(
        at,
        'range',
        range,
        `${value} is not ${describeBounds(range)}.${range.advice ? ` ${range.advice}` : ''}`,
      );
    else if (stockMessage) addFailure(at, 'stock', stock!, stockMessage);
    else if (outlierMessage) addFailure(at, 'outlier', outlier, outlierMessage);
    if (!Number.isNaN(value)) values.push(value);
  }
  return failures;
}

function isOutside(value: number, { above = -Infinity, min = -Infinity, max = Infinity }: RangeCheck): boolean {
  return value <= above || value < min || value > max;
}

function describeBounds({ above, min, max }: RangeCheck): string {
  return Object.entries({ above, 'at least': min, 'at most': max })
    .flatMap(([word, bound]) => (bound === undefined ? [] : `${word} ${bound}`))
    .join(' and ');
}

/**
 * For a stock that is zero, negative or missing: returns a message if it has only just become so. That is the case if
 * the observation before is positive, or if the stock is negative and `lastKnown`, the last value not missing, was not.
 */
function checkStockSign({ value: before, period }: Observation, value: number, lastKnown = 0): string | undefined {
  if (!(before > 0 || (value < 0 && lastKnown >= 0))) return undefined;
  let state = 'missing';
  if (value < 0) state = `negative (${value})`;
  else if (value === 0) state = 'zero';
  return `The stock turns ${state}, from ${formatValue(before, 'missing')} in ${period.text}. Correct it, or explain it.`;
}

/**
 * Returns a message if an observation is an outlier against the `earlier` values. A break (OBS_STATUS B) never is.
 * The series' usual change is the median of its past changes, because past outliers hardly move a median.
 */
function checkOutlier(
  { value, attributes }: Observation,
  earlier: readonly number[],
  check: OutlierCheck,
): string | undefined {
  const { length } = earlier;
  if (length <= HISTORY.min) return undefined;
  const last = earlier[length - 1]!;
  const secondLast = earlier[length - 2]!;
  if (!exceedsBoth(last, value, check.absolute, check.percent / 100) || attributes.get(OBS_STATUS) === STATUS.break)
    return undefined;
  const past = earlier.slice(-HISTORY.max - 1);
  const medianChange = (measure: (a: number, b: number) => number): number =>
    medianOf(past.slice(1).map((next, at) => measure(past[at]!, next)));
  const distance = medianChange((a, b) => Math.abs(b - a));
  const absolute = Math.max(check.absolute, check.times * distance);
  const relative = check.percent === 0 ? 0 : Math.max(check.percent / 100, check.times * medianChange(relativeChange));
  // The value must be far from both of the last two, so that the return from a spike is not a second outlier.
  if (!exceedsBoth(last, value, absolute, relative) || !exceedsBoth(secondLast, value, absolute, relative))
    return undefined;
  const change = sumAsDecimals([value, -last]);
  const formatSigned = (number: number): string => `${number > 0 ? '+' : ''}${formatValue(number, '')}`;
  const percent = last === 0 ? '' : ` (${formatSigned(Number(((100 * change) / Math.abs(last)).toFixed(1)))} %)`;
  return `${value} follows ${last}: a change of ${formatSigned(change)}${percent}, where this series usually moves by ${Number(distance.toPrecision(3))}. Correct it, or explain it.`;
}

function exceedsBoth(from: number, to: number, absolute: number, relative: number): boolean {
  return Math.abs(to - from) > absolute && relativeChange(from, to) > relative;
}

/** Returns a change relative to the smaller value, so that a fall to a tenth is as large as a tenfold rise. */
function relativeChange(from: number, to: number): number {
  return from === to ? 0 : Math.abs(to - from) / Math.min(Math.abs(from), Math.abs(to));
}

/** Returns the median, or the upper of the two middle numbers. It sorts `numbers` in place. */
function medianOf(numbers: number[]): number {
  return numbers.sort((a, b) => (a < b ? -1 : Number(a > b)))[numbers.length >> 1]!;
}
