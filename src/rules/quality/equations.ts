/*
 * Finds the series to which a family's equations apply. An equation gives the codes of its terms only in the dimensions
 * that it runs over. It applies to each set of series that have those codes and agree in all other dimensions.
 *
 * Example: the equation A = F + I runs over the last dimension, and the keys are DE.A, DE.F, DE.I, FR.A and FR.F.
 * It is bound once, to the three German series. The French ones lack the term I.
 */

import type { Key } from '../../model/data/key.js';
import type { Equation } from '../../model/families/check.js';
import { groupBy } from '../../model/group-by.js';

/** An equation with the key of one series for each of its terms, in the order of the terms. */
export interface BoundEquation {
  readonly equation: Equation;
  readonly keys: readonly Key[];
}

/**
 * Returns a function that gives a key's prefix: its codes before the first dimension that any equation runs over.
 * All series of a bound equation have the same prefix, so sorted keys can be checked one prefix at a time.
 */
export function buildPrefixFunction(equations: readonly Equation[]): (key: Key) => string {
  const sharedLength = Math.min(...equations.flatMap(({ over }) => over));
  return ({ codes }) => codes.slice(0, sharedLength).reduce((text, code) => `${text}${code}.`, '');
}

/** Binds each equation to every set of keys in `series` that has all its terms. */
export function bindEquations(equations: readonly Equation[], series: readonly Key[]): BoundEquation[] {
  const byText = new Map(series.map((key) => [key.text, key]));
  const byCode: Map<string, Key[]>[] = [];
  const keysWith = (position: number, code: string): Key[] | undefined =>
    (byCode[position] ??= groupBy(series, ({ codes }) => codes[position]!)).get(code);
  return equations.flatMap((equation) => {
    const { over, terms, when } = equation;
    if (!terms.every(({ codes }) => over.every((position, at) => keysWith(position, codes[at]!)))) return [];
    const [first] = terms;
    const firstKeys = keysWith(over[0]!, first!.codes[0]!)!.filter(
      (key) => over.every((position, at) => key.codes[position] === first!.codes[at]) && when.matches(key),
    );
    return firstKeys.flatMap((firstKey) => {
      const codes = [...firstKey.codes];
      const keys = terms.map((term) => {
        over.forEach((position, at) => (codes[position] = term.codes[at]!));
        return byText.get(codes.join('.'));
      });
      return keys.every((key) => key !== undefined) ? { equation, keys } : [];
    });
  });
}
