/*
 * Finds what a family's equations say about the series that exist. A term that is not stored is an unknown, so
 * equations also work through it. For example, with the maturities A, F and I stored, `A = F + I + J` says nothing.
 * With A, F, I and O and P stored, it joins with `J = O + P` to give A = F + I + O + P.
 *
 * Most codes of the equations are never stored, and their combinations would run to tens of thousands of keys. So they
 * are eliminated in two steps. First, each dimension's own equations are reduced to the codes that are in use. That is
 * exact, because those equations hold whatever the codes in the other dimensions are. Then the remaining combinations
 * that are not stored are eliminated. The result is cached for each set of stored codes, and serves all areas and
 * periods.
 */
import { Key } from '../../model/data/key.js';
import type { Equation } from '../../model/families/check.js';
import { DisjointSets } from './disjoint-sets.js';
import { eliminateOthers } from './elimination.js';
import { residueOf, type Combination } from './modular.js';

/** An equation in the form in which it is applied to keys. Each term has the codes for the positions in `over`. */
interface KeyEquation {
  readonly over: readonly number[];
  readonly terms: readonly { readonly codes: readonly string[]; readonly factor: number }[];
  readonly appliesTo: (key: Key) => boolean;
}

/** The `=` equations of one family. A slice is a set of series whose keys differ only where the equations are over. */
export class FamilyEquations {
  /** The positions of the dimensions that any equation is over. */
  private readonly positions: readonly number[];
  private readonly equations: readonly Equation[];
  /** The positions of the other dimensions on which it depends whether an equation applies. */
  private readonly selectorPositions: ReadonlySet<number>;
  private readonly applicable = new Map<string, Equation[]>();
  private readonly cache = new Map<string, Combination<number>[]>();
  /** For each position, how many levels of parts lie below each code. */
  private readonly depths = new Map<number, Map<string, number>>();

  constructor(equations: readonly Equation[], dimensionCount: number) {
    this.equations = equations.filter(({ relation }) => relation === '=');
    this.positions = [...new Set(this.equations.flatMap(({ over }) => over))].sort((a, b) => a - b);
    const isSelected = (position: number): boolean =>
      !this.positions.includes(position) && this.equations.some(({ when }) => when.codesAt(position));
    this.selectorPositions = new Set([...Array(dimensionCount).keys()].filter(isSelected));
    this.measureDepths();
  }

  /** Returns a text that is the same for all series of a slice. */
  sliceOf(key: Key): string {
    return key.codes.map((code, position) => (this.positions.includes(position) ? '' : code)).join('.');
  }

  /** Returns the equations whose `when` lets them apply to some series in the slice of a key. */
  applicableTo(key: Key): readonly Equation[] {
    const selected = key.codes.filter((_, position) => this.selectorPositions.has(position)).join('.');
    let applicable = this.applicable.get(selected);
    if (!applicable) {
      applicable = this.equations.filter(({ when }) => {
        const codes = key.codes.map((code, position) =>
          this.positions.includes(position) ? (when.codesAt(position)?.[0] ?? code) : code,
        );
        return when.matches(new Key(codes));
      });
      this.applicable.set(selected, applicable);
    }
    return applicable;
  }

  /** Returns how many levels of parts lie below a series. A total has more than each of its parts. */
  depthOf({ codes }: Key): number {
    return this.positions.reduce((sum, position) => sum + (this.depths.get(position)?.get(codes[position]!) ?? 0), 0);
  }

  /** Returns the relations among the series of one slice. Each is a combination of indices into `keys` that is zero. */
  relationsAmong(keys: readonly Key[]): Combination<number>[] {
    if (keys.length < 2) return [];
    const equations = this.applicableTo(keys[0]!);
    if (equations.length === 0) return [];
    const signature = [
      equations.map((equation) => this.equations.indexOf(equation)).join(),
      ...keys.map((key) => key.partialKeyTextAt(this.positions)),
    ].join(' ');
    if (!this.cache.has(signature)) this.cache.set(signature, this.solve(equations, keys));
    return this.cache.get(signature)!;
  }

  private solve(equations: readonly Equation[], keys: readonly Key[]): Combination<number>[] {
    const isUniform = ({ over, when }: Equation): boolean =>
      over.length === 1 && this.positions.every((position) => !when.codesAt(position));
    const uniform = equations.filter(isUniform);
    const { codesInUse, special } = this.findCodesInUse(
      keys,
      uniform,
      equations.filter((equation) => !isUniform(equation)),
    );
    const reduced = this.positions.flatMap((position) => {
      const own = uniform.filter(({ over }) => over[0] === position);
      const relations = own.map(({ terms }) => new Map(terms.map(({ codes, sign }) => [codes[0]!, residueOf(sign)])));
      return eliminateOthers(relations, (code) => codesInUse.get(position)!.has(code)).map((relation): KeyEquation => ({
        over: [position],
        terms: [...relation].map(([code, factor]) => ({ codes: [code], factor })),
        appliesTo: () => true,
      }));
    });
    const indices = new Map(keys.map(({ text }, index) => [text, index]));
    const relations = expand([...reduced, ...special.map(toKeyEquation)], keys);
    return eliminateOthers(relations, (text) => indices.has(text)).map(
      (relation) => new Map([...relation].map(([text, factor]) => [indices.get(text)!, factor])),
    );
  }

  /**
   * Returns the codes that must survive the first step in each dimension. Those are the codes of the keys, and the
   * codes that the special equations within their reach name. An equation is special if it is over several dimensions,
   * or if its `when` depends on a dimension that another equation is over.
   */
  private findCodesInUse(
    keys: readonly Key[],
    uniform: readonly Equation[],
    candidates: readonly Equation[],
  ): { codesInUse: Map<number, Set<string>>; special: Equation[] } {
    const codesInUse = new Map(this.positions.map((at) => [at, new Set(keys.map(({ codes }) => codes[at]!))]));
    const linked = new DisjointSets<string>();
    for (const { over, terms } of uniform) linked.join(terms.map(({ codes }) => `${over[0]} ${codes[0]}`));
    const isWithinReach = (position: number, code: string): boolean =>
      [...codesInUse.get(position)!].some(
        (used) => linked.representativeOf(`${position} ${used}`) === linked.representativeOf(`${position} ${code}`),
      );
    const selectedCodes = ({ when }: Equation, position: number): string[] | undefined => {
      const patterns = when.codesAt(position);
      const known = uniform.flatMap(({ over, terms }) =>
        over[0] === position ? terms.map(({ codes }) => codes[0]!) : [],
      );
      return (
        patterns &&
        [...known, ...codesInUse.get(position)!].filter((code) =>
          patterns.some((pattern) =>
            pattern.endsWith('*') ? code.startsWith(pattern.slice(0, -1)) : code === pattern,
          ),
        )
      );
    };

    const special = new Set<Equation>();
    const countCodes = (): number => [...codesInUse.values()].reduce((sum, codes) => sum + codes.size, special.size);
    for (let count = -1; count !== countCodes();) {
      count = countCodes();
      for (const equation of candidates) {
        const { over, terms } = equation;
        const isReached =
          terms.some(({ codes }) => over.every((position, index) => isWithinReach(position, codes[index]!))) &&
          this.positions.every((at) => selectedCodes(equation, at)?.some((code) => isWithinReach(at, code)) ?? true);
        if (!isReached) continue;
        special.add(equation);
        for (const { codes } of terms) over.forEach((position, index) => codesInUse.get(position)!.add(codes[index]!));
        for (const position of this.positions)
          for (const code of selectedCodes(equation, position) ?? [])
            if (isWithinReach(position, code)) codesInUse.get(position)!.add(code);
      }
    }
    return { codesInUse, special: [...special] };
  }

  private measureDepths(): void {
    const sums = this.equations.filter(
      ({ over, terms }) => over.length === 1 && terms.slice(1).every(({ sign }) => sign !== terms[0]!.sign),
    );
    // A depth cannot exceed the number of equations, unless they go round in a circle.
    for (let round = 0; round < sums.length; round++) {
      let hasChanged = false;
      for (const { over, terms } of sums) {
        if (!this.depths.has(over[0]!)) this.depths.set(over[0]!, new Map());
        const depths = this.depths.get(over[0]!)!;
        const [total, ...parts] = terms.map(({ codes }) => codes[0]!);
        const depth = 1 + Math.max(...parts.map((part) => depths.get(part) ?? 0));
        if (depth <= (depths.get(total!) ?? 0)) continue;
        depths.set(total!, depth);
        hasChanged = true;
      }
      if (!hasChanged) return;
    }
  }
}

function toKeyEquation({ over, terms, when }: Equation): KeyEquation {
  return {
    over,
    terms: terms.map(({ codes, sign }) => ({ codes, factor: residueOf(sign) })),
    appliesTo: (key) => when.matches(key),
  };
}

/** Writes out every equation that has one of the keys as a term, then those of the other terms, and so on. */
function expand(equations: readonly KeyEquation[], keys: readonly Key[]): Combination<string>[] {
  const reached = new Map(keys.map((key) => [key.text, key]));
  const relations: Combination<string>[] = [];
  // A map's iterator also visits the entries that are added on the way.
  for (const key of reached.values()) {
    for (const { over, terms, appliesTo } of equations) {
      const termIndex = terms.findIndex(({ codes }) => over.every((at, index) => key.codes[at] === codes[index]));
      if (termIndex < 0 || !appliesTo(key)) continue;
      const relation: Combination<string> = new Map();
      for (const term of terms) {
        const codes = [...key.codes];
        over.forEach((position, index) => (codes[position] = term.codes[index]!));
        const termKey = new Key(codes);
        if (!reached.has(termKey.text)) reached.set(termKey.text, termKey);
        relation.set(termKey.text, term.factor);
      }
      // Every term is visited in the end, so the equation is written out for its first term only.
      if (termIndex === 0) relations.push(relation);
    }
  }
  return relations;
}
