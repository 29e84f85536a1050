/*
 * Parses, prints, compares and adds observation values. A value is a plain double. Real values are finite, which leaves
 * NaN and the two infinities free to mark special cases. For example, "12.5" is read as 12.5, "-" is read as `MISSING`,
 * and "1e999" is not a value.
 */

/** The value of an observation that is reported as missing. A missing value is not the same as zero. */
export const MISSING = NaN;

/** Marks a row that has no value at all, such as a row that only sets an attribute. The store never holds it. */
export const NOT_SENT = Infinity;

/** Marks a transmitted row for which an error has been reported. The row is kept only so that other checks can run. */
export const INVALID = -Infinity;

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;

/** Whether a text is a decimal number and nothing else. It may have a sign and an exponent. */
export function isPlainNumber(text: string): boolean {
  return DECIMAL.test(text);
}

/**
 * Parses an observation value. An empty text, `-` and `NaN` give `MISSING`. Returns undefined for any other text that
 * is not a number, and for a number that is too large or too close to zero for a double.
 */
export function parseValue(text: string): number | undefined {
  const integer = parseDigits(text);
  if (integer >= 0) return integer;
  if (DECIMAL.test(text)) {
    const value = Number(text);
    const underflows = value === 0 && /^[^eE]*[1-9]/.test(text);
    return Number.isFinite(value) && !underflows ? value : undefined;
  }
  const trimmed = text.trim();
  if (trimmed !== text) return parseValue(trimmed);
  return text === '' || text === '-' || text === 'NaN' ? MISSING : undefined;
}

/**
 * Parses a text of 1 to 15 digits, and returns -1 for any other text. Most amounts are just a few digits, and this loop
 * reads them faster than the regular expression does.
 */
function parseDigits(text: string): number {
  if (text.length === 0 || text.length > 15) return -1;
  let value = 0;
  for (let at = 0; at < text.length; at++) {
    const digit = text.charCodeAt(at) - 48;
    if (digit < 0 || digit > 9) return -1;
    value = value * 10 + digit;
  }
  return value;
}

/** Returns the shortest text that reads back to the same double, or `missingText` for a missing value. */
export function formatValue(value: number, missingText: string): string {
  if (Number.isNaN(value)) return missingText;
  return Object.is(value, -0) ? '-0' : String(value);
}

/** Whether two values are the same number, or are both missing. */
export function sameValue(a: number, b: number): boolean {
  return a === b || (Number.isNaN(a) && Number.isNaN(b));
}

const MILLIONTHS = 1e6;

/**
 * Adds values without binary rounding errors, so that 0.1 and 0.2 make exactly 0.3. The values are added as whole
 * millionths. If a value has more than six decimals, or the millionths grow too large, they are added as doubles.
 */
export function sumAsDecimals(values: readonly number[]): number {
  let floatSum = 0;
  let scaledSum = 0;
  let isExact = true;
  for (const value of values) {
    const scaled = Math.round(value * MILLIONTHS);
    floatSum += value;
    scaledSum += scaled;
    isExact &&= scaled / MILLIONTHS === value && Math.abs(scaled) + Math.abs(scaledSum) <= Number.MAX_SAFE_INTEGER;
  }
  return isExact ? scaledSum / MILLIONTHS : floatSum;
}
