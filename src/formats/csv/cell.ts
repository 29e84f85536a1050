import { looksLikeFormula } from '../tables/cell.js';

/** Formats a cell as RFC 4180 says: in double quotes if it contains a comma, a quote or a line break. */
function quoteIfNeeded(text: string): string {
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Formats a cell of free text. Text that a spreadsheet would run as a formula gets a leading apostrophe. */
export function formatTextCell(text: string): string {
  return quoteIfNeeded(looksLikeFormula(text) ? `'${text}` : text);
}
