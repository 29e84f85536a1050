import type { Equation } from '../../model/families/check.js';
import { groupBy } from '../../model/group-by.js';
import type { Key } from '../../model/data/key.js';

/** An equation, with the series that stand for its terms. */
export interface BoundEquation {
  readonly equation: Equation;
  readonly keys: readonly Key[];
}

/** Gives what begins the key of every series that can be in one of the equations with a given one. */
export function prefixesFor(equations: readonly Equation[]): (key: Key) => string {
  const shared = Math.min(...equations.flatMap(({ over }) => over));
  return ({ codes }) => codes.slice(0, shared).reduce((text, code) => `${text}${code}.`, '');
}

/** Each way in which all the terms of an equation are among some series. */
export function bindEquations(equations: readonly Equation[], series: readonly Key[]): BoundEquation[] {
  const byText = new Map(series.map((key) => [key.text, key]));
  const byCode: Map<string, Key[]>[] = [];
  const having = (position: number, code: string): Key[] | undefined =>
    (byCode[position] ??= groupBy(series, ({ codes }) => codes[position]!)).get(code);
  return equations.flatMap((equation) => {
    const { over, terms, when } = equation;
    if (!terms.every(({ codes }) => over.every((position, at) => having(position, codes[at]!)))) return [];
    const [first] = terms;
    const leads = having(over[0]!, first!.codes[0]!)!.filter(
      (key) => over.every((position, at) => key.codes[position] === first!.codes[at]) && when.matches(key),
    );
    return leads.flatMap((lead) => {
      const codes = [...lead.codes];
      const keys = terms.map((term) => {
        over.forEach((position, at) => (codes[position] = term.codes[at]!));
        return byText.get(codes.join('.'));
      });
      return keys.every((key) => key !== undefined) ? { equation, keys } : [];
    });
  });
}
