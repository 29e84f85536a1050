import type { Attributes } from '../../model/data/attributes.js';
import type { Equation } from '../../model/families/check.js';
import { DECIMALS } from '../../model/data/flags.js';
import type { Key } from '../../model/data/key.js';
import { Period } from '../../model/data/period.js';
import { summandOf, scaleOf, type Series } from '../../model/data/series.js';
import { sumOf } from '../../model/data/value.js';
import type { CheckFailure } from './check-failure.js';

/** A series that waits for the other terms of its equations. Thousands do at once, so it is packed. */
export interface PackedSeries {
  readonly key: Key;
  readonly attributes: Attributes;
  readonly periods: Int32Array;
  readonly amounts: Float64Array;
}

export function packSeries({ key, attributes, observations }: Series): PackedSeries {
  const { length } = observations;
  const buffer = new ArrayBuffer(12 * length);
  const [amounts, periods] = [new Float64Array(buffer, 0, length), new Int32Array(buffer, 8 * length)];
  for (let at = 0; at < length; at++) {
    periods[at] = observations[at]!.period.id;
    amounts[at] = summandOf(observations[at]!);
  }
  return { key, attributes, periods, amounts };
}

/** The periods in which all the terms of an equation are known, and do not keep it. */
export function breachesOf(equation: Equation, columns: readonly PackedSeries[]): CheckFailure[] {
  const { relation, terms } = equation;
  const [{ periods }, found] = [columns[0]!, [] as CheckFailure[]];
  const [cursors, values] = [columns.map(() => 0), columns.map(() => NaN)];
  let isComparable: boolean | undefined;
  for (const id of periods) {
    let gap = 0;
    for (let term = 0; term < columns.length; term++) {
      const column = columns[term]!;
      let at = cursors[term]!;
      while (at < column.periods.length && column.periods[at]! < id) at++;
      cursors[term] = at;
      gap += terms[term]!.sign * (values[term] = column.periods[at] === id ? column.amounts[at]! : NaN);
    }
    if (!(excessOf(relation, gap, values) > 0)) continue;
    isComparable ??= relation === '=>' || new Set(columns.map(({ attributes }) => scaleOf(attributes))).size === 1;
    const breach = isComparable && breachOf(equation, columns, values, Period.fromId(id));
    if (breach) found.push(breach);
  }
  return found;
}

/** By how much a relation fails. It is NaN where a term is not known. */
function excessOf(relation: Equation['relation'], gap: number, values: readonly number[]): number {
  if (relation === '=>') return values[0] === 0 ? Math.abs(values[1]!) : 0;
  return relation === '=' ? Math.abs(gap) : relation === '<=' ? gap : -gap;
}

function breachOf(
  equation: Equation,
  columns: readonly PackedSeries[],
  values: readonly number[],
  period: Period,
): CheckFailure | undefined {
  const { relation, terms, text, severity } = equation;
  const gap = sumOf(values.map((value, at) => terms[at]!.sign * value));
  const tolerance =
    relation === '=>' ? 0 : sumOf(columns.map(({ attributes }, at) => halfUnitOf(attributes, values[at]!)));
  if (excessOf(relation, gap, values) <= tolerance) return undefined;
  const listed = terms.map(({ codes }, at) => `${codes.join('.')} is ${values[at]}`).join(', ');
  const detail = relation === '=>' ? '' : ` The gap is ${gap}, and rounding explains ${tolerance}.`;
  return {
    rule: 'linear',
    check: text,
    severity,
    period,
    terms: columns.map(({ key }, at) => ({ key, value: values[at]! })),
    message: `${text} does not hold: ${listed}.${detail}`,
  };
}

/** Half a unit of the last decimal: of those that the series has by DECIMALS, or else of the value's own. */
function halfUnitOf(attributes: Attributes, value: number): number {
  const [digits, exponent] = value.toExponential().split('e') as [string, string];
  const own = Math.max(0, (digits.split('.')[1]?.length ?? 0) - Number(exponent));
  const stated = Number(attributes.get(DECIMALS));
  return Number(`5e-${(Number.isInteger(stated) && stated >= 0 ? stated : own) + 1}`);
}
