/** One code for each dimension. In a partial key, such as a sibling group's, the open dimensions are empty. */
export class Key {
  readonly text: string;
  readonly isPartial: boolean;

  constructor(readonly codes: readonly string[]) {
    this.text = codes.join('.');
    this.isPartial = codes.includes('');
  }

  /** Reads a key that the gateway itself has written. */
  static parse(text: string): Key {
    return new Key(text.split('.'));
  }

  /** This key with only the dimensions at the given positions. */
  at(positions: readonly number[]): Key {
    if (positions.length === this.codes.length) return this;
    return new Key(this.codes.map((code, position) => (positions.includes(position) ? code : '')));
  }

  /** Whether the other key has every code that this one gives. */
  covers(other: Key): boolean {
    return this.codes.every((code, position) => code === '' || code === other.codes[position]);
  }

  toString(): string {
    return this.text;
  }
}
