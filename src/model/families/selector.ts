import type { Key } from '../data/key.js';
import type { Structure } from '../structures/structure.js';

/** Selects series of a family by their codes. A code that ends in `*` stands for all that begin so. */
export class Selector {
  constructor(private readonly conditions: readonly (readonly [position: number, codes: readonly string[]])[]) {}

  /** The codes by the id of their dimension. */
  describe({ dimensions }: Structure): Record<string, readonly string[]> {
    return Object.fromEntries(this.conditions.map(([position, codes]) => [dimensions[position]!.id, codes]));
  }

  /** Undefined where any code will do. */
  codesAt(position: number): readonly string[] | undefined {
    return this.conditions.find(([own]) => own === position)?.[1];
  }

  matches({ codes }: Key): boolean {
    return this.conditions.every(([position, wanted]) =>
      wanted.some((code) =>
        code.endsWith('*') ? codes[position]!.startsWith(code.slice(0, -1)) : code === codes[position],
      ),
    );
  }
}
