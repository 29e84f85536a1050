/*
 * Turns a filter of SDMX REST 2, `c[COMPONENT]=...`, into a test on texts, values or periods. Queries use these tests,
 * and so do the time ranges of constraints. A value passes if it meets all conditions of at least one alternative.
 *
 * Example: `c[OBS_VALUE]=ge:10+lt:20,0` has two alternatives. It passes the values from 10 to just under 20, and also
 * 0.
 */

import type { Period } from '../model/data/period.js';
import { formatValue, isPlainNumber, parseValue, sameValue } from '../model/data/value.js';
import { GatewayError } from '../model/errors.js';
import type { Condition, Filter, Operator } from '../model/queries/filter.js';
import { parsePeriodBound } from '../model/queries/query.js';
import { compareBytes, quote } from '../model/text.js';

type Test<T> = (value: T) => boolean;

/**
 * The operators that compare. Each takes a number that is negative if the value is less than the operand, zero if they
 * are equal, positive if it is greater, and NaN if the two cannot be compared. Only `ne` passes NaN.
 */
const COMPARISONS: Partial<Record<Operator, Test<number>>> = {
  eq: (order) => order === 0,
  ne: (order) => order !== 0,
  lt: (order) => order < 0,
  le: (order) => order <= 0,
  gt: (order) => order > 0,
  ge: (order) => order >= 0,
};

/** The operators that match text: contains, does not contain, starts with and ends with. */
const TEXT_MATCHES: Partial<Record<Operator, (text: string, operand: string) => boolean>> = {
  co: (text, operand) => text.includes(operand),
  nc: (text, operand) => !text.includes(operand),
  sw: (text, operand) => text.startsWith(operand),
  ew: (text, operand) => text.endsWith(operand),
};

/**
 * Builds the test for a dimension's code or an attribute's text. `lt`, `le`, `gt` and `ge` compare two numbers as
 * numbers. `eq` and `ne` always compare text, because the code `0` is not the code `0000`.
 */
export function buildTextTest(filter: Filter): Test<string | undefined> {
  return buildTest(
    filter,
    (text = '') => text,
    ({ operator, operand }) =>
      (text) => {
        if (text === undefined) return NaN;
        const areNumbers = operator !== 'eq' && operator !== 'ne' && isPlainNumber(text) && isPlainNumber(operand);
        return areNumbers ? Number(text) - Number(operand) : compareBytes(text, operand);
      },
  );
}

/**
 * Builds the test for OBS_VALUE, and throws if an operand is not a number. A missing or masked value equals the operand
 * `NaN`, and is neither greater nor less than any number.
 */
export function buildValueTest(filter: Filter): Test<number> {
  return buildTest(
    filter,
    (value) => formatValue(value, ''),
    ({ operand }) => {
      const bound = parseValue(operand);
      if (bound === undefined)
        throw new GatewayError('invalid', `c[${filter.component}] has ${quote(operand)}, which is not a number.`);
      return (value) => (sameValue(value, bound) ? 0 : value - bound);
    },
  );
}

/**
 * Builds the test for TIME_PERIOD. A period equals any operand that contains it, so `le:2024` passes 2024-12.
 * A period that only overlaps the operand passes `ge` if it starts no earlier, and `le` if it ends no later.
 */
export function buildPeriodTest(filter: Filter): Test<Period> {
  return buildTest(
    filter,
    ({ text }) => text,
    ({ operator, operand }) => {
      const bound = parsePeriodBound(`c[${filter.component}]`, operand);
      return ({ start, end }) => {
        if (start > bound.end || end < bound.start) return start - bound.start;
        const isWithin = (operator === 'le' || start >= bound.start) && (operator === 'ge' || end <= bound.end);
        return isWithin ? 0 : NaN;
      };
    },
  );
}

function buildTest<T>(
  { alternatives }: Filter,
  toText: (value: T) => string,
  makeComparator: (condition: Condition) => (value: T) => number,
): Test<T> {
  const compile = (condition: Condition): Test<T> => {
    const matches = TEXT_MATCHES[condition.operator];
    if (matches) return (value) => matches(toText(value), condition.operand);
    const accepts = COMPARISONS[condition.operator]!;
    const compare = makeComparator(condition);
    return (value) => accepts(compare(value));
  };
  const tests = alternatives.map((conditions) => conditions.map(compile));
  return (value) => tests.some((all) => all.every((test) => test(value)));
}
