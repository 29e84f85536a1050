/*
 * A rank test in exact arithmetic, which shares no code with the gateway's. A vector is an object that maps the name of
 * each unknown to its factor, a whole number. For example, `{ f: 1, i: 1 }` is in the span of `{ f: 1 }` and `{ i: 2 }`.
 */

const gcd = (a, b) => (b === 0n ? (a < 0n ? -a : a) : gcd(b, a % b));

/** Returns the sum of some vectors, each given as `[factor, vector]`. */
export function combine(...terms) {
  const sum = {};
  for (const [factor, vector] of terms)
    for (const [name, own] of Object.entries(vector)) sum[name] = (sum[name] ?? 0) + factor * own;
  return Object.fromEntries(Object.entries(sum).filter(([, factor]) => factor !== 0));
}

/** All linear combinations of the vectors that have been added. */
export class Span {
  #basis = [];

  add(vector) {
    const rest = this.#reduce(vector);
    if (rest.size > 0) this.#basis.push(rest);
  }

  has(vector) {
    return this.#reduce(vector).size === 0;
  }

  /** Cancels the first unknown of each basis vector in turn. Cross-multiplying keeps all numbers whole. */
  #reduce(vector) {
    let rest = new Map(Object.entries(vector).map(([name, factor]) => [name, BigInt(factor)]));
    for (const row of this.#basis) {
      const [[pivot, own]] = row;
      const factor = rest.get(pivot);
      if (factor === undefined) continue;
      const names = new Set([...rest.keys(), ...row.keys()]);
      const entries = [...names].map((name) => [name, (rest.get(name) ?? 0n) * own - (row.get(name) ?? 0n) * factor]);
      const divisor = entries.reduce((common, [, value]) => gcd(common, value), 0n);
      rest = new Map(entries.filter(([, value]) => value !== 0n).map(([name, value]) => [name, value / divisor]));
    }
    return rest;
  }
}
