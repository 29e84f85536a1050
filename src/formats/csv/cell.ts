import { wouldRun } from '../tables/cell.js';

/** A cell as RFC 4180 writes it. */
export function cell(text: string): string {
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** A cell of free text. What a spreadsheet would run as a formula gets a leading apostrophe. */
export function textCell(text: string): string {
  return cell(wouldRun(text) ? `'${text}` : text);
}
