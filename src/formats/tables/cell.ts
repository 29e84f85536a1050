import { isPlainNumber } from '../../model/data/value.js';

/** Apostrophes that are already there count too, so that reading undoes exactly what writing did. */
export function wouldRun(text: string): boolean {
  return /^'*[=+\-@\t\r]/.test(text) && !isPlainNumber(text);
}

/** Free text without the apostrophe that `textCell` gave it. */
export function readText(text: string): string {
  return text.startsWith("'") && wouldRun(text.slice(1)) ? text.slice(1) : text;
}

/** The id in a cell or heading that may be written `id: name`. */
export function withoutLabel(text: string): string {
  const colon = text.indexOf(':');
  const label = colon < 0 ? colon : text.indexOf(': ', colon);
  return label < 0 ? text : text.slice(0, label);
}
