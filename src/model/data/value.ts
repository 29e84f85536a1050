/** The value of an observation that is reported as missing. It is never zero. */
export const MISSING = NaN;

/** Stands in a transmitted row that has no value at all. Real values are finite, and the store never holds this. */
export const NOT_SENT = Infinity;

/** Stands in a transmitted row that has been reported as faulty, and that is only kept for further checks. */
export const INVALID = -Infinity;

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;

/** Whether a text is a number and nothing else. */
export function isPlainNumber(text: string): boolean {
  return DECIMAL.test(text);
}

/** Reads a finite number or a mark for missing. Undefined for anything else, and for what a double cannot hold. */
export function parseValue(text: string): number | undefined {
  const whole = smallWholeNumber(text);
  if (whole >= 0) return whole;
  if (DECIMAL.test(text)) {
    const value = Number(text);
    const underflows = value === 0 && /^[^eE]*[1-9]/.test(text);
    return Number.isFinite(value) && !underflows ? value : undefined;
  }
  const trimmed = text.trim();
  if (trimmed !== text) return parseValue(trimmed);
  return text === '' || text === '-' || text === 'NaN' ? MISSING : undefined;
}

/** Most amounts are a few digits, which are read faster than they are matched. Negative for any other text. */
function smallWholeNumber(text: string): number {
  if (text.length === 0 || text.length > 15) return -1;
  let value = 0;
  for (let at = 0; at < text.length; at++) {
    const digit = text.charCodeAt(at) - 48;
    if (digit < 0 || digit > 9) return -1;
    value = value * 10 + digit;
  }
  return value;
}

/** The shortest text that reads back to the same double. */
export function formatValue(value: number, missing: string): string {
  if (Number.isNaN(value)) return missing;
  return Object.is(value, -0) ? '-0' : String(value);
}

/** Whether two values are the same number, or both missing. */
export function sameValue(a: number, b: number): boolean {
  return a === b || (Number.isNaN(a) && Number.isNaN(b));
}

const MILLIONTHS = 1e6;

/** Adds as one would on paper, so that 0.1 and 0.2 make 0.3. Figures of more than six decimals are added as doubles. */
export function sumOf(values: readonly number[]): number {
  let [plain, scaled, isExact] = [0, 0, true];
  for (const value of values) {
    const whole = Math.round(value * MILLIONTHS);
    plain += value;
    scaled += whole;
    isExact &&= whole / MILLIONTHS === value && Math.abs(whole) + Math.abs(scaled) <= Number.MAX_SAFE_INTEGER;
  }
  return isExact ? scaled / MILLIONTHS : plain;
}
