import { compareBytes } from '../text.js';

type Pair = readonly [id: string, value: string];

/**
 * The attribute values of one observation, series or partial key. An instance never changes. The values are kept in a
 * list, which is faster than a map for so few entries.
 */
export class Attributes implements Iterable<Pair> {
  static readonly none = new Attributes([]);

  private cachedJson: string | undefined;

  private constructor(private readonly pairs: readonly Pair[]) {}

  /** Builds attributes from pairs of id and value. The caller must make sure that no id occurs twice. */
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

  /** Returns these attributes merged with `others`. Where both have an id, the value in `others` wins. */
  with(others: Attributes): Attributes {
    if (others.size === 0) return this;
    return this.size === 0
      ? others
      : new Attributes(this.pairs.filter((pair) => !others.has(pair[0])).concat(others.pairs));
  }

  /** Returns these attributes with one value added or replaced. */
  set(id: string, value: string): Attributes {
    return this.get(id) === value ? this : this.with(new Attributes([[id, value]]));
  }

  filter(predicate: (id: string, value: string) => boolean): Attributes {
    const kept = this.pairs.filter((pair) => predicate(pair[0], pair[1]));
    return kept.length === this.size ? this : Attributes.of(kept);
  }

  equals(other: Attributes): boolean {
    return this === other || (this.size === other.size && this.pairs.every((pair) => other.get(pair[0]) === pair[1]));
  }

  /** The pairs of id and value as JSON, sorted by id, so that equal attributes give the same text. */
  get json(): string {
    return (this.cachedJson ??= JSON.stringify(this.pairs.toSorted((a, b) => compareBytes(a[0], b[0]))));
  }

  [Symbol.iterator](): Iterator<Pair> {
    return this.pairs[Symbol.iterator]();
  }
}

/**
 * Wraps `compute` so that it runs only once for each `Attributes` instance. The observations of a series share a
 * handful of instances, and often just one, so the map is only created when a second instance appears.
 */
export function memoizeByAttributes<T>(compute: (attributes: Attributes) => T): (attributes: Attributes) => T {
  let earlierResults: Map<Attributes, T> | undefined;
  let lastAttributes: Attributes | undefined;
  let lastResult: T;
  return (attributes) => {
    if (attributes !== lastAttributes) {
      if (lastAttributes) {
        earlierResults ??= new Map();
        earlierResults.set(lastAttributes, lastResult);
      }
      lastResult = earlierResults?.has(attributes) ? (earlierResults.get(attributes) as T) : compute(attributes);
      lastAttributes = attributes;
    }
    return lastResult;
  };
}
