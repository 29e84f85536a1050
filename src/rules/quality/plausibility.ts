import type { Checks, OutlierCheck, RangeCheck } from '../../model/families/check.js';
import { OBS_STATUS, STATUS } from '../../model/data/flags.js';
import type { Observation, Series } from '../../model/data/series.js';
import { formatValue, sumOf } from '../../model/data/value.js';
import type { CheckFailure } from './check-failure.js';

/** How many earlier changes are a history, and how many of the latest count. */
const HISTORY = { least: 8, most: 36 };

/** The checks that judge a value by the one before it. */
export const RELATIVE_CHECKS: readonly string[] = ['stock', 'outlier'];

/** The observations of a series that are out of range, that turn a stock into none, or that jump. Each gets one at the most. */
export function implausibleIn(
  { key, observations }: Pick<Series, 'key' | 'observations'>,
  checks: Checks,
): CheckFailure[] {
  const [stock, outlier] = [
    checks.stocks.find(({ when }) => when.matches(key)),
    checks.outliers.find(({ when }) => when.matches(key)),
  ];
  const ranges = checks.ranges.filter(({ when }) => when.matches(key));
  const found: CheckFailure[] = [];
  const values: number[] = [];
  const add = (
    at: number,
    check: 'range' | 'stock' | 'outlier',
    { severity }: Pick<CheckFailure, 'severity'>,
    message: string,
  ): void => {
    const { period, value } = observations[at]!;
    found.push({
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
    const range = ranges.length > 0 ? ranges.find((one) => isOutside(value, one)) : undefined;
    const turn =
      stock && at > 0 && !(value > 0) ? checkStockSign(observations[at - 1]!, value, values.at(-1)) : undefined;
    const jump = outlier && checkOutlier(observation, values, outlier);
    if (range) add(at, 'range', range, `${value} is not ${boundsOf(range)}.${range.advice ? ` ${range.advice}` : ''}`);
    else if (turn) add(at, 'stock', stock!, turn);
    else if (jump) add(at, 'outlier', outlier, jump);
    if (!Number.isNaN(value)) values.push(value);
  }
  return found;
}

function isOutside(value: number, { above = -Infinity, min = -Infinity, max = Infinity }: RangeCheck): boolean {
  return value <= above || value < min || value > max;
}

function boundsOf({ above, min, max }: RangeCheck): string {
  return Object.entries({ above, 'at least': min, 'at most': max })
    .flatMap(([word, bound]) => (bound === undefined ? [] : `${word} ${bound}`))
    .join(' and ');
}

/** `known` is the last value before it that is not missing. */
function checkStockSign({ value: before, period }: Observation, value: number, known = 0): string | undefined {
  if (!(before > 0 || (value < 0 && known >= 0))) return undefined;
  const now = value < 0 ? `negative (${value})` : value === 0 ? 'zero' : 'missing';
  return `The stock turns ${now}, from ${formatValue(before, 'missing')} in ${period.text}. Correct it, or explain it.`;
}

/** `earlier` are the values before the observation. The medians of their changes are what past outliers cannot move. */
function checkOutlier(
  { value, attributes }: Observation,
  earlier: readonly number[],
  check: OutlierCheck,
): string | undefined {
  const { length } = earlier;
  if (length <= HISTORY.least) return undefined;
  const [last, lastButOne] = [earlier[length - 1]!, earlier[length - 2]!];
  if (!isOver(last, value, check.absolute, check.percent / 100) || attributes.get(OBS_STATUS) === STATUS.break)
    return undefined;
  const past = earlier.slice(-HISTORY.most - 1);
  const usual = (measure: (a: number, b: number) => number): number =>
    medianOf(past.slice(1).map((one, at) => measure(past[at]!, one)));
  const distance = usual((a, b) => Math.abs(b - a));
  const absolute = Math.max(check.absolute, check.times * distance);
  const relative = check.percent === 0 ? 0 : Math.max(check.percent / 100, check.times * usual(relativeChange));
  // The way back from a spike is no second outlier.
  if (!isOver(last, value, absolute, relative) || !isOver(lastButOne, value, absolute, relative)) return undefined;
  const change = sumOf([value, -last]);
  const signed = (number: number): string => `${number > 0 ? '+' : ''}${formatValue(number, '')}`;
  const percent = last === 0 ? '' : ` (${signed(Number(((100 * change) / Math.abs(last)).toFixed(1)))} %)`;
  return `${value} follows ${last}: a change of ${signed(change)}${percent}, where this series usually moves by ${Number(distance.toPrecision(3))}. Correct it, or explain it.`;
}

function isOver(from: number, to: number, absolute: number, relative: number): boolean {
  return Math.abs(to - from) > absolute && relativeChange(from, to) > relative;
}

/** Against the smaller of the two, so that a tenth weighs as much as ten times. */
function relativeChange(from: number, to: number): number {
  return from === to ? 0 : Math.abs(to - from) / Math.min(Math.abs(from), Math.abs(to));
}

function medianOf(numbers: number[]): number {
  return numbers.sort((a, b) => (a < b ? -1 : Number(a > b)))[numbers.length >> 1]!;
}
