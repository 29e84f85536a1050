import type { Derivation } from '../../model/families/derivation.js';

/** The derivations of all families, each after those that it rests on. A cycle is given to `refuse`, in its order. */
export function sortByDependency(
  derivations: readonly Derivation[],
  refuse: (cycle: readonly Derivation[]) => Error,
): Derivation[] {
  const done = new Set<Derivation>();
  const visit = (derivation: Derivation, path: readonly Derivation[]): void => {
    if (path.includes(derivation)) throw refuse(path.slice(path.indexOf(derivation)));
    if (done.has(derivation)) return;
    for (const other of derivations) if (dependsOn(derivation, other)) visit(other, [...path, derivation]);
    done.add(derivation);
  };
  for (const derivation of derivations) visit(derivation, []);
  return [...done];
}

/** Whether an input of one derivation can be a result of another. */
function dependsOn({ inputs, when }: Derivation, other: Derivation): boolean {
  return inputs.some(
    ({ flow, parts }) =>
      flow === other.result.flow &&
      parts.every((part, position) =>
        overlap(typeof part === 'string' ? [part] : when.codesAt(part), other.when.codesAt(position)),
      ),
  );
}

function overlap(some: readonly string[] = ['*'], others: readonly string[] = ['*']): boolean {
  const covers = (wide: string, narrow: string): boolean =>
    wide === narrow || (wide.endsWith('*') && narrow.startsWith(wide.slice(0, -1)));
  return some.some((one) => others.some((other) => covers(one, other) || covers(other, one)));
}
