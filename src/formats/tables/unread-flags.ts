/*
 * The rule `unread-flags`: a file is rejected if a column or a sheet that is not read may hold a confidentiality flag.
 * For example, the value in this table would be published as free, because no DSD has the attribute OBS_CONFF:
 *
 *   KEY,TIME_PERIOD,OBS_VALUE,OBS_CONFF
 *   PRICES.M.DE.BREAD,2024-01,1.5,C
 */

import { OBS_CONF_FREE } from '../../model/data/flags.js';
import type { Structure } from '../../model/structures/structure.js';
import { quote } from '../../model/text.js';
import type { Findings } from '../../model/transmissions/findings.js';
import { isFlagHeading, UnreadCells } from './flag-signs.js';
import type { SkippedSheet } from './grid.js';

/** On a sheet that is not read, any cell may be a heading. A cell with more words than this is a sentence. */
const MAX_HEADING_WORDS = 4;

/** Reports the columns and sheets of one file that may hold flags, except those that the sender has said to ignore. */
export class UnreadFlags {
  private readonly ignored: ReadonlySet<string>;

  constructor(
    private readonly findings: Findings,
    ignoreColumns: readonly string[] = [],
  ) {
    this.ignored = new Set(ignoreColumns.filter((name) => name.trim() !== '').map(normaliseName));
  }

  /** Whether the sender has said that the column with this heading, or the sheet with this name, does not matter. */
  isIgnored(name: string): boolean {
    return this.ignored.size > 0 && this.ignored.has(normaliseName(name));
  }

  /** Rejects the file because of the column at the position `at`. `sign` says why it may hold flags. */
  reportColumn(at: number, heading: string, line: number, sign: string, structure: Structure | undefined): void {
    const id = structure ? structure.confidentialityIds[0] : 'OBS_CONF';
    const mend = id
      ? `Put the flags into one column with the heading ${id}.`
      : `${structure!.definition.id} has no attribute for such flags, so leave confidential values out.`;
    const hasHeading = heading.trim() !== '';
    const ignore = hasHeading
      ? `If the column does not matter, say so with --ignore-column ${quoteName(heading)} (ignoreColumn in a URL).`
      : 'If the column does not matter, clear it.';
    const column = `Column ${at + 1} (${hasHeading ? quoteName(heading) : 'without a heading'})`;
    const message = `${column} is not read, and may hold confidentiality flags: ${sign}. ${mend} ${ignore}`;
    this.findings.error('unread-flags', { line }, message);
  }

  /** Rejects the file if a sheet that is not read has a name, a heading or cells like those of flags. */
  checkSheet({ name, rows }: SkippedSheet): void {
    if (this.isIgnored(name)) return;
    const suspect = isFlagHeading(name) ? { text: name, line: rows[0]!.line } : this.findSuspectCell(rows);
    if (!suspect) return;
    const message =
      `The sheet ${quoteName(name)} is not read, and ${quote(suspect.text)} suggests that it holds confidentiality ` +
      'flags. Put each flag into the column OBS_CONF, beside its value. If the sheet does not matter, say so with ' +
      `--ignore-column ${quoteName(name)} (ignoreColumn in a URL).`;
    this.findings.error('unread-flags', { line: suspect.line }, message);
  }

  private findSuspectCell(rows: SkippedSheet['rows']): { text: string; line: number } | undefined {
    const columns: { text: string; line: number }[][] = [];
    for (const { cells, line } of rows) {
      for (const [at, text] of cells.entries()) if (text.trim() !== '') (columns[at] ??= []).push({ text, line });
    }
    for (const column of Object.values(columns)) {
      if (column.some(({ text }) => this.isIgnored(text))) continue;
      // The first cell may be a heading or a code, so the codes are judged both with it and without it.
      const suspect = findFlagHeading(column) ?? findFlagCells(column) ?? findFlagCells(column.slice(1));
      if (suspect) return suspect;
    }
    return undefined;
  }
}

/** Whether a cell of a column of flags says more than that its value is free. */
export function isHidingFlag(cell: string): boolean {
  return !['', OBS_CONF_FREE].includes(cell.trim().toUpperCase());
}

function findFlagHeading<Cell extends { text: string }>(column: readonly Cell[]): Cell | undefined {
  return column.find(
    ({ text }) => /\p{L}{3}/u.test(text) && text.trim().split(/\s+/).length <= MAX_HEADING_WORDS && isFlagHeading(text),
  );
}

function findFlagCells(column: readonly { text: string; line: number }[]): UnreadCells['suspect'] {
  const cells = new UnreadCells();
  for (const { text, line } of column) cells.add(text, line);
  return cells.suspect;
}

/** Returns a name as a message shows it, but in lower case, so that a sender can copy even a long one from there. */
function normaliseName(name: string): string {
  return quoteName(name).normalize('NFC').toLowerCase();
}

function quoteName(name: string): string {
  return quote(name.trim().replace(/\s+/g, ' '));
}
