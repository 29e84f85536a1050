import { ParseError } from '../../model/errors.js';
import type { NumberSource } from '../repairs/numbers.js';

/** Receives the cells of each row that is not blank, with the row's line number. */
export type RecordHandler = (cells: string[], line: number) => void;

/** Tells whether a row is the header of the table that is being looked for. */
export type HeaderTest = (cells: readonly string[]) => boolean;

/** The rows of one table, from its header on. It hides whether they come from CSV or from a sheet of a workbook. */
export interface Grid extends NumberSource {
  /** The first line above the header that has any text, if there is one. */
  readonly titleLine?: number;
  /** Passes each row to the handler, the header first. Returns the number of the last line if it has no line end. */
  read(onRecord: RecordHandler): Promise<number | undefined>;
}

/** A sheet of a workbook that has text and is not read, because it is hidden or has no header. */
export interface SkippedSheet {
  readonly name: string;
  /** The rows that are not blank. */
  readonly rows: readonly { readonly cells: readonly string[]; readonly line: number }[];
}

/** The number of rows with text that may stand above a header. */
export const MAX_TITLE_ROWS = 30;

/**
 * Throws if a row above the header looks like data. Sorting a sheet can move data above the header, and they must not
 * be skipped as a title.
 */
export function checkTitle(cells: readonly string[], header: readonly string[], line: number): void {
  const filled = (row: readonly string[]): string[] => row.filter((text) => text.trim() !== '');
  // A row of data has at least two cells that look like numbers: its period and its value.
  const figures = cells.filter((text) => /^\s*([-\d]\S*|NaN|N\/?A)\s*$/i.test(text));
  if (figures.length >= 2 && filled(cells).length >= Math.max(3, filled(header).length / 2))
    throw new ParseError('This row looks like data, but stands above the header. Put the header first.', line);
}
