import { GatewayError } from '../model/errors.js';
import type { Condition, Filter, Operator } from '../model/queries/filter.js';
import type { Period } from '../model/data/period.js';
import { parseBound } from '../model/queries/query.js';
import { byteOrder, quote } from '../model/text.js';
import { formatValue, isPlainNumber, parseValue, sameValue } from '../model/data/value.js';

type Test<T> = (value: T) => boolean;

/** Each takes how a value compares with the operand: below zero, zero, above zero, or NaN if the two have no order. */
const ORDERS: Partial<Record<Operator, Test<number>>> = {
  eq: (order) => order === 0,
  ne: (order) => order !== 0,
  lt: (order) => order < 0,
  le: (order) => order <= 0,
  gt: (order) => order > 0,
  ge: (order) => order >= 0,
};

const SEARCHES: Partial<Record<Operator, (text: string, operand: string) => boolean>> = {
  co: (text, operand) => text.includes(operand),
  nc: (text, operand) => !text.includes(operand),
  sw: (text, operand) => text.startsWith(operand),
  ew: (text, operand) => text.endsWith(operand),
};

/** A filter on codes or on an attribute's text. Two numbers are ordered as numbers, but `0` does not equal `0000`. */
export function textTest(filter: Filter): Test<string | undefined> {
  return testOf(
    filter,
    (text = '') => text,
    ({ operator, operand }) =>
      (text) => {
        if (text === undefined) return NaN;
        const areNumbers = operator !== 'eq' && operator !== 'ne' && isPlainNumber(text) && isPlainNumber(operand);
        return areNumbers ? Number(text) - Number(operand) : byteOrder(text, operand);
      },
  );
}

/** A missing value, and so a masked one, equals `NaN` and is neither above nor below anything. */
export function valueTest(filter: Filter): Test<number> {
  return testOf(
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

/** A period equals a longer one that holds it, so a bound covers its whole period. */
export function periodTest(filter: Filter): Test<Period> {
  return testOf(
    filter,
    ({ text }) => text,
    ({ operator, operand }) => {
      const bound = parseBound(`c[${filter.component}]`, operand);
      return ({ start, end }) => {
        if (start > bound.end || end < bound.start) return start - bound.start;
        const isWithin = (operator === 'le' || start >= bound.start) && (operator === 'ge' || end <= bound.end);
        return isWithin ? 0 : NaN;
      };
    },
  );
}

function testOf<T>(
  { alternatives }: Filter,
  spell: (value: T) => string,
  comparer: (condition: Condition) => (value: T) => number,
): Test<T> {
  const compile = (condition: Condition): Test<T> => {
    const [order, search] = [ORDERS[condition.operator], SEARCHES[condition.operator]];
    if (search) return (value) => search(spell(value), condition.operand);
    const compare = comparer(condition);
    return (value) => order!(compare(value));
  };
  const tests = alternatives.map((conditions) => conditions.map(compile));
  return (value) => tests.some((all) => all.every((test) => test(value)));
}
