import { byteOrder } from '../text.js';

type Pair = readonly [id: string, value: string];

/** The attribute values of one observation, series or partial key. They are few, so a list beats a map. */
export class Attributes implements Iterable<Pair> {
  static readonly none = new Attributes([]);

  private canonical: string | undefined;

  private constructor(private readonly pairs: readonly Pair[]) {}

  /** No id may come twice. */
  static of(pairs: readonly Pair[]): Attributes {
    return pairs.length === 0 ? Attributes.none : new Attributes(pairs);
  }

  get size(): number {
    return this.pairs.length;
  }

  get(id: string): string | undefined {
    for (const pair of this.pairs) if (pair[0] === id) return pair[1];
    return undefined;
  }

  has(id: string): boolean {
    return this.get(id) !== undefined;
  }

  /** These attributes with others laid over them. */
  with(others: Attributes): Attributes {
    if (others.size === 0) return this;
    return this.size === 0
      ? others
      : new Attributes(this.pairs.filter((pair) => !others.has(pair[0])).concat(others.pairs));
  }

  set(id: string, value: string): Attributes {
    return this.get(id) === value ? this : this.with(new Attributes([[id, value]]));
  }

  filter(keeps: (id: string, value: string) => boolean): Attributes {
    const kept = this.pairs.filter((pair) => keeps(pair[0], pair[1]));
    return kept.length === this.size ? this : Attributes.of(kept);
  }

  equals(other: Attributes): boolean {
    return this === other || (this.size === other.size && this.pairs.every((pair) => other.get(pair[0]) === pair[1]));
  }

  /** The pairs of id and value as JSON. Equal attributes give the same text. */
  get json(): string {
    return (this.canonical ??= JSON.stringify(this.pairs.toSorted((a, b) => byteOrder(a[0], b[0]))));
  }

  [Symbol.iterator](): Iterator<Pair> {
    return this.pairs[Symbol.iterator]();
  }
}

/** Runs `work` once for each set of attributes. The observations of a series share a handful of them. */
export function memoizeByAttributes<T>(work: (attributes: Attributes) => T): (attributes: Attributes) => T {
  let earlier: Map<Attributes, T> | undefined;
  let last: Attributes | undefined;
  let lastResult: T;
  return (attributes) => {
    if (attributes !== last) {
      if (last) (earlier ??= new Map()).set(last, lastResult);
      lastResult = earlier?.has(attributes) ? (earlier.get(attributes) as T) : work(attributes);
      last = attributes;
    }
    return lastResult;
  };
}
