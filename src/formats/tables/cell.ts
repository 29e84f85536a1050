import { isPlainNumber } from '../../model/data/value.js';

/**
 * Whether a spreadsheet would run this text as a formula. Text that already has apostrophes before such a start counts
 * too. It then gets one more on writing, so that reading can always take exactly one off.
 */
export function looksLikeFormula(text: string): boolean {
  return /^'*[=+\-@\t\r]/.test(text) && !isPlainNumber(text);
}

/** Removes the apostrophe that the CSV writer puts before text which looks like a formula. */
export function unescapeFormula(text: string): string {
  return text.startsWith("'") && looksLikeFormula(text.slice(1)) ? text.slice(1) : text;
}

/** Returns the id from a cell or heading that may be written `id: name`. A colon without a space is part of the id. */
export function withoutLabel(text: string): string {
  const colon = text.indexOf(':');
  const label = colon < 0 ? colon : text.indexOf(': ', colon);
  return label < 0 ? text : text.slice(0, label);
}
