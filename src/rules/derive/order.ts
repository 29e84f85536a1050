/*
 * Sorts the derivations of all families, so that each runs after those that produce its inputs. It needs no data:
 * dependencies are found by comparing the key patterns in the family files.
 *
 * Example: a growth rate reads an index, and the index reads transactions. So the order is transactions, index, growth
 * rate, however the family file lists them.
 */

import type { Derivation } from '../../model/families/derivation.js';

/**
 * Returns the derivations in an order in which they can run. If some depend on each other in a cycle, it throws the
 * error that `cycleError` builds from them. In that list, each derivation depends on the next.
 */
export function sortByDependency(
  derivations: readonly Derivation[],
  cycleError: (cycle: readonly Derivation[]) => Error,
): Derivation[] {
  const done = new Set<Derivation>();
  const visit = (derivation: Derivation, path: readonly Derivation[]): void => {
    if (path.includes(derivation)) throw cycleError(path.slice(path.indexOf(derivation)));
    if (done.has(derivation)) return;
    for (const other of derivations) if (dependsOn(derivation, other)) visit(other, [...path, derivation]);
    done.add(derivation);
  };
  for (const derivation of derivations) visit(derivation, []);
  return [...done];
}

/** Returns whether an input of the first derivation can be a result of `other`. */
function dependsOn({ inputs, when }: Derivation, other: Derivation): boolean {
  return inputs.some(
    ({ flow, parts }) =>
      flow === other.result.flow &&
      parts.every((part, position) =>
        canOverlap(typeof part === 'string' ? [part] : when.codesAt(part), other.when.codesAt(position)),
      ),
  );
}

/** Returns whether some code matches both lists. An entry that ends in `*` is a prefix, and no list means any code. */
function canOverlap(left: readonly string[] = ['*'], right: readonly string[] = ['*']): boolean {
  const covers = (wide: string, narrow: string): boolean =>
    wide === narrow || (wide.endsWith('*') && narrow.startsWith(wide.slice(0, -1)));
  return left.some((a) => right.some((b) => covers(a, b) || covers(b, a)));
}
