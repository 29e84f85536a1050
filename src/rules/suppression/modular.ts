/*
 * Exact arithmetic for the rank test. Numbers are residues modulo a prime below 2^26, so the product of two of them is
 * exact in a double, and no tolerance is needed. For example, −1 is PRIME − 1, and a half is (PRIME + 1) / 2.
 */

const PRIME = 67_108_859;

/** The residue of −1. */
export const MINUS_ONE = PRIME - 1;

/** Returns the residue of a whole number. */
export function residueOf(whole: number): number {
  return ((whole % PRIME) + PRIME) % PRIME;
}

export function multiply(a: number, b: number): number {
  return (a * b) % PRIME;
}

export function negate(a: number): number {
  return a === 0 ? 0 : PRIME - a;
}

/** Returns the reciprocal of a residue other than zero. */
export function invert(a: number): number {
  if (a === 1 || a === MINUS_ONE) return a;
  let result = 1;
  let power = a;
  for (let exponent = PRIME - 2; exponent > 0; exponent >>= 1) {
    if (exponent & 1) result = multiply(result, power);
    power = multiply(power, power);
  }
  return result;
}

/** Returns the residue of a number as it is written in decimals, so that 2.5 + 0.5 has the same residue as 3. */
export function residueOfDecimal(value: number): number {
  const [mantissa = '0', exponent = '0'] = value.toExponential().split('e');
  const [whole = '0', decimals = ''] = mantissa.split('.');
  const shift = Number(exponent) - decimals.length;
  const scale = Number(10n ** BigInt(Math.abs(shift)) % BigInt(PRIME));
  return multiply(residueOf(Number(BigInt(whole + decimals) % BigInt(PRIME))), shift < 0 ? invert(scale) : scale);
}

/** A linear combination: each item with its factor. An item whose factor is zero is left out. */
export type Combination<Item> = Map<Item, number>;

/** Adds `factor` times `item` to a combination. */
export function addTerm<Item>(sum: Combination<Item>, item: Item, factor: number): void {
  const total = ((sum.get(item) ?? 0) + factor) % PRIME;
  if (total === 0) sum.delete(item);
  else sum.set(item, total);
}

/** Adds `factor` times one combination to another, and returns the sum. */
export function addMultiple<Item>(
  sum: Combination<Item>,
  terms: ReadonlyMap<Item, number>,
  factor: number,
): Combination<Item> {
  for (const [item, own] of terms) addTerm(sum, item, multiply(own, factor));
  return sum;
}

/** The largest numerator or denominator that `toFraction` accepts. Beyond it, a match would be a coincidence. */
const MAX_FRACTION_PART = 100;

/** Returns the small fraction that a residue stands for, such as −1 or 0.5, or undefined if there is none. */
export function toFraction(a: number): number | undefined {
  for (let denominator = 1; denominator <= MAX_FRACTION_PART; denominator++) {
    const numerator = multiply(a, denominator);
    if (numerator <= MAX_FRACTION_PART) return numerator / denominator;
    if (PRIME - numerator <= MAX_FRACTION_PART) return (numerator - PRIME) / denominator;
  }
  return undefined;
}

/**
 * Returns a residue other than zero that depends only on a text. It stands in for a number that is not public,
 * such as a hidden interest rate that multiplies a volume. Equal texts give equal residues.
 */
export function arbitraryResidue(text: string): number {
  let hash = 0x811c9dc5;
  for (let position = 0; position < text.length; position++)
    hash = Math.imul(hash ^ text.charCodeAt(position), 0x01000193);
  // Mixing the bits keeps similar texts from giving residues that are linearly related.
  hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return ((hash >>> 0) % (PRIME - 1)) + 1;
}
