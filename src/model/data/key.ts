/**
 * A series key or a partial key, with one code for each dimension in the order of the DSD. A partial key has an empty
 * code in each dimension that it leaves open. For example, `.DE.A20` is the sibling group of the series `M.DE.A20`.
 */
export class Key {
  readonly isPartial: boolean;

  constructor(
    readonly codes: readonly string[],
    readonly text = codes.join('.'),
  ) {
    this.isPartial = codes.includes('');
  }

  /** Splits a dotted key without checking it. Use it only for keys that the gateway itself has written. */
  static parse(text: string): Key {
    return new Key(text.split('.'), text);
  }

  /** Returns the partial key that keeps the codes at `positions` and leaves the other dimensions open. */
  partialKeyAt(positions: readonly number[]): Key {
    if (positions.length === this.codes.length) return this;
    return new Key(this.codesAt(positions));
  }

  /** Returns the text of the partial key for `positions`, without building a `Key`. */
  partialKeyTextAt(positions: readonly number[]): string {
    return this.codesAt(positions).join('.');
  }

  /**
   * Whether `other` falls under this key: it has the same code in every dimension that this key does not leave open.
   */
  covers(other: Key): boolean {
    return this.codes.every((code, position) => code === '' || code === other.codes[position]);
  }

  toString(): string {
    return this.text;
  }

  private codesAt(positions: readonly number[]): string[] {
    const codes = this.codes.map(() => '');
    for (const position of positions) codes[position] = this.codes[position]!;
    return codes;
  }
}
