const MAX_QUOTE_LENGTH = 80;

/** Control characters, and code points that XML cannot carry. Tabs and line ends are not among them. */
// eslint-disable-next-line no-control-regex
const UNWRITABLE = /[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]|\p{Surrogate}/u;

/** Whether every format can carry this text. */
export function isWritable(text: string): boolean {
  return !UNWRITABLE.test(text);
}

/** Users' text with its control characters spelled out, so that it is safe on one line of a terminal or a log. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Surrogate}\u2028\u2029\u202a-\u202e\u2066-\u2069\ufffe\uffff]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** Users' text as it appears inside a message: in quotes, printable and short. */
export function quote(text: string): string {
  return `"${printable(text.length > MAX_QUOTE_LENGTH ? `${text.slice(0, MAX_QUOTE_LENGTH)}…` : text)}"`;
}

/** A copy that shares no memory with its source. V8 keeps a whole chunk of a file alive for one slice of it. */
export function copyString(text: string): string {
  return text.length < 13 ? text : (JSON.parse(JSON.stringify(text)) as string);
}

/** Orders identifiers by their bytes, whatever the locale. */
export function byteOrder(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}
