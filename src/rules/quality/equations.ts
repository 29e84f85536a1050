/*
 * Finds the series to which a family's equations apply. An equation gives the codes of its terms only in the dimensions
 * that it runs over. It applies to each set of series that have those codes and agree in all other dimensions.
 *
 * Example: the equation A = F + I runs over the last dimension, and the keys are DE.A, DE.F, DE.I, FR.A and FR.F.
 * It is bound once, to the three German series. The French ones lack the term I.
 */

import type { Key } from '../../model/data/key.js';
import type { Equation, Term } from '../../model/families/check.js';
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
  const keysByText = new Map(series.map((key) => [key.text, key]));
  const keysWithCode = indexByCode(series);
  return equations.flatMap((equation) => {
    const { over, terms, when } = equation;
    // Most equations have a code that no series has, and are ruled out here without building any key.
    const occurs = (term: Term): boolean =>
      over.every((position, index) => keysWithCode(position, term.codes[index]!).length > 0);
    if (!terms.every(occurs)) return [];

    // Each series that can be the first term gives the codes of all terms in the other dimensions.
    const firstTerm = terms[0]!;
    const firstKeys = keysWithCode(over[0]!, firstTerm.codes[0]!).filter(
      (key) => hasCodesOfTerm(key, over, firstTerm) && when.matches(key),
    );
    return firstKeys.flatMap((firstKey) => {
      const keys = terms.map((term) => keysByText.get(buildKeyOfTerm(firstKey, over, term)));
      return keys.every((key) => key !== undefined) ? { equation, keys } : [];
    });
  });
}

/** Returns a function that gives the keys with a code in a dimension. It indexes each dimension at its first use. */
function indexByCode(keys: readonly Key[]): (position: number, code: string) => readonly Key[] {
  const indexes: Map<string, Key[]>[] = [];
  return (position, code) => {
    indexes[position] ??= groupBy(keys, ({ codes }) => codes[position]!);
    return indexes[position].get(code) ?? [];
  };
}

/** Tells whether a key has a term's codes in the dimensions at the positions `over`. */
function hasCodesOfTerm(key: Key, over: readonly number[], term: Term): boolean {
  return over.every((position, index) => key.codes[position] === term.codes[index]);
}

/** Returns the text of the key that has a term's codes at the positions `over`, and is otherwise the same as `key`. */
function buildKeyOfTerm(key: Key, over: readonly number[], term: Term): string {
  const codes = [...key.codes];
  for (const [index, position] of over.entries()) codes[position] = term.codes[index]!;
  return codes.join('.');
}
