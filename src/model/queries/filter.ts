/*
 * Parses the component filters of SDMX REST 2. A comma means "or", and a plus means "and". For example,
 * `c[OBS_VALUE]=ge:1+le:5,10` keeps the values from 1 to 5, and the value 10.
 */

import { GatewayError } from '../errors.js';
import { quote } from '../text.js';

const OPERATORS = ['eq', 'ne', 'lt', 'le', 'gt', 'ge', 'co', 'nc', 'sw', 'ew'] as const;
/** A comparison operator. `co`, `nc`, `sw` and `ew` mean contains, does not contain, starts with and ends with. */
export type Operator = (typeof OPERATORS)[number];

/** One comparison in a filter, such as `ge:2024`. */
export interface Condition {
  readonly operator: Operator;
  readonly operand: string;
}

/** A parsed `c[COMPONENT]` parameter. A value passes if it meets all conditions of at least one alternative. */
export interface Filter {
  readonly component: string;
  readonly alternatives: readonly (readonly Condition[])[];
}

/**
 * Matches a plus that joins two conditions. The plus in a time zone (`T10:00+02:00`) or in an exponent (`1e+5`) is part
 * of the operand, unless an operator follows it.
 */
const AND_SEPARATOR = /(?<!T\d\d:\d\d(?::[\d.]+)?)(?<!(?:^|[:+])-?[\d.]+[eE])\+|\+(?=[a-z]{2}:)/;

/**
 * Parses the value of `c[component]`. A condition without an operator means `eq`. Throws if a condition is malformed.
 */
export function parseFilter(component: string, text: string): Filter {
  const parseCondition = (term: string): Condition => {
    const [, prefix, operand = ''] = /^(?:([A-Za-z]{2,3}):)?([^]*)$/.exec(term)!;
    const operator = OPERATORS.find((candidate) => candidate === (prefix ?? 'eq'));
    if (operator && operand !== '') return { operator, operand };
    const advice =
      `Write a value, or one of ${OPERATORS.join(', ')}, a colon and a value. ` +
      'A comma means "or", and a plus "and".';
    throw new GatewayError('invalid', `c[${component}] has the condition ${quote(term)}. ${advice}`);
  };
  return {
    component,
    alternatives: text.split(',').map((alternative) => alternative.split(AND_SEPARATOR).map(parseCondition)),
  };
}
