import type { Key } from '../data/key.js';
import type { Structure } from '../structures/structure.js';

/**
 * Selects series by their codes, as `when` does in a family file. A key matches if it has one of the listed codes in
 * each listed dimension. A code that ends in `*` matches every code with that beginning, so `A2*` matches `A20`.
 */
export class Selector {
  constructor(private readonly conditions: readonly (readonly [position: number, codes: readonly string[]])[]) {}

  /** Returns the listed codes by the id of their dimension. */
  describe({ dimensions }: Structure): Record<string, readonly string[]> {
    return Object.fromEntries(this.conditions.map(([position, codes]) => [dimensions[position]!.id, codes]));
  }

  /** Returns the codes that are listed for a dimension, or undefined if every code matches there. */
  codesAt(position: number): readonly string[] | undefined {
    return this.conditions.find(([conditionPosition]) => conditionPosition === position)?.[1];
  }

  matches({ codes }: Key): boolean {
    return this.conditions.every(([position, wanted]) =>
      wanted.some((code) =>
        code.endsWith('*') ? codes[position]!.startsWith(code.slice(0, -1)) : code === codes[position],
      ),
    );
  }
}
