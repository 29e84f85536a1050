/** One code for each dimension. In a partial key, such as a sibling group's, the open dimensions are empty. */
export class Key {
  readonly isPartial: boolean;

  constructor(
    readonly codes: readonly string[],
    readonly text = codes.join('.'),
  ) {
    this.isPartial = codes.includes('');
  }

  /** Reads a key that the gateway itself has written. */
  static parse(text: string): Key {
    return new Key(text.split('.'), text);
  }

  /** This key with only the dimensions at the given positions. */
  at(positions: readonly number[]): Key {
    if (positions.length === this.codes.length) return this;
    return new Key(this.codesAt(positions));
  }

  /** The text of that key. */
  textAt(positions: readonly number[]): string {
    return this.codesAt(positions).join('.');
  }

  /** Whether the other key has every code that this one gives. */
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
