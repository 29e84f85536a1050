import { GatewayError } from '../errors.js';
import { quote } from '../text.js';

const OPERATORS = ['eq', 'ne', 'lt', 'le', 'gt', 'ge', 'co', 'nc', 'sw', 'ew'] as const;
export type Operator = (typeof OPERATORS)[number];

export interface Condition {
  readonly operator: Operator;
  readonly operand: string;
}

/** REST 2's `c[COMPONENT]`. A value passes if it meets all the conditions of one alternative. */
export interface Filter {
  readonly component: string;
  readonly alternatives: readonly (readonly Condition[])[];
}

/** A plus that belongs to a time zone or to an exponent joins nothing. */
const AND = /(?<!T\d\d:\d\d(?::[\d.]+)?)(?<!(?:^|[:+])-?[\d.]+[eE])\+|\+(?=[a-z]{2}:)/;

/** Reads `ge:A+le:B,C`. Throws, naming the parameter. */
export function parseFilter(component: string, text: string): Filter {
  const conditionOf = (term: string): Condition => {
    const [, prefix, operand = ''] = /^(?:([A-Za-z]{2,3}):)?([^]*)$/.exec(term)!;
    const operator = OPERATORS.find((one) => one === (prefix ?? 'eq'));
    if (operator && operand !== '') return { operator, operand };
    const advice = `Write a value, or one of ${OPERATORS.join(', ')}, a colon and a value. A comma means "or", and a plus "and".`;
    throw new GatewayError('invalid', `c[${component}] has the condition ${quote(term)}. ${advice}`);
  };
  return { component, alternatives: text.split(',').map((alternative) => alternative.split(AND).map(conditionOf)) };
}
