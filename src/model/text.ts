const MAX_QUOTE_LENGTH = 80;

/** V8 copies a substring that is shorter than this. A longer substring points into the string it was cut from. */
const MIN_SLICED_LENGTH = 13;

/** Matches the control characters other than tabs and line ends, and the code points that XML cannot carry. */
// eslint-disable-next-line no-control-regex
const UNWRITABLE = /[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]|\p{Surrogate}/u;

/** Whether every output format can carry this text. */
export function isWritable(text: string): boolean {
  return !UNWRITABLE.test(text);
}

/**
 * Replaces the control characters in a user's text with `\uXXXX` escapes, so that the text is safe to print on one line
 * of a terminal or a log.
 */
export function toPrintable(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Surrogate}\u2028\u2029\u202a-\u202e\u2066-\u2069\ufffe\uffff]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** Prepares a user's text for use inside a message: shortens it, escapes control characters and adds quotes. */
export function quote(text: string): string {
  return `"${toPrintable(text.length > MAX_QUOTE_LENGTH ? `${text.slice(0, MAX_QUOTE_LENGTH)}…` : text)}"`;
}

/**
 * Returns a copy of a string that shares no memory with the original. Use it for text that is kept after parsing: V8
 * would otherwise keep a whole chunk of the file in memory for the sake of one substring.
 */
export function copyString(text: string): string {
  return text.length < MIN_SLICED_LENGTH ? text : (JSON.parse(JSON.stringify(text)) as string);
}

/** Compares two identifiers by their bytes, so that the sort order does not depend on the locale. */
export function compareBytes(a: string, b: string): number {
  if (a < b) return -1;
  return a > b ? 1 : 0;
}
