import { byteOrder } from './text.js';

/** The attribute values of one observation, series or partial key. */
export class Attributes implements Iterable<[string, string]> {
  static readonly none = new Attributes(new Map());

  private canonical: string | undefined;

  private constructor(private readonly values: ReadonlyMap<string, string>) {}

  static of(entries: Iterable<readonly [string, string]>): Attributes {
    const values = new Map(entries);
    return values.size === 0 ? Attributes.none : new Attributes(values);
  }

  get size(): number {
    return this.values.size;
  }

  get(id: string): string | undefined {
    return this.values.get(id);
  }

  has(id: string): boolean {
    return this.values.has(id);
  }

  /** These attributes with others laid over them. */
  with(others: Attributes): Attributes {
    if (others.size === 0) return this;
    return this.size === 0 ? others : Attributes.of([...this.values, ...others.values]);
  }

  set(id: string, value: string): Attributes {
    return this.get(id) === value ? this : Attributes.of([...this.values, [id, value]]);
  }

  filter(keeps: (id: string, value: string) => boolean): Attributes {
    const kept = [...this.values].filter(([id, value]) => keeps(id, value));
    return kept.length === this.size ? this : Attributes.of(kept);
  }

  equals(other: Attributes): boolean {
    return this === other || (this.size === other.size && this.json === other.json);
  }

  /** The pairs of id and value as JSON. Equal attributes give the same text. */
  get json(): string {
    return (this.canonical ??= JSON.stringify([...this.values].sort(([a], [b]) => byteOrder(a, b))));
  }

  [Symbol.iterator](): Iterator<[string, string]> {
    return this.values[Symbol.iterator]();
  }
}

/** Runs `work` once for each set of attributes. The observations of a series share a handful of them. */
export function perAttributes<T>(work: (attributes: Attributes) => T): (attributes: Attributes) => T {
  const results = new Map<Attributes, T>();
  let last: Attributes | undefined;
  let lastResult: T;
  return (attributes) => {
    if (attributes !== last) {
      if (!results.has(attributes)) results.set(attributes, work(attributes));
      lastResult = results.get(attributes) as T;
      last = attributes;
    }
    return lastResult;
  };
}
