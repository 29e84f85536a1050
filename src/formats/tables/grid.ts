import { ParseError } from '../../model/errors.js';
import type { NumberSource } from '../repairs/numbers.js';

/** Takes the cells of a row that is not empty. */
export type RecordHandler = (cells: string[], line: number) => void;

/** Whether a row is the header of the table that is looked for. */
export type HeaderTest = (cells: readonly string[]) => boolean;

/** A table in CSV or on a sheet, from its header on. */
export interface Grid extends NumberSource {
  /** The first line above the header that has any text. */
  readonly titleLine?: number;
  /** Gives the number of the last line, if that has no line end. */
  read(onRecord: RecordHandler): Promise<number | undefined>;
}

/** How many rows with text may stand above a header. */
export const MAX_TITLE_ROWS = 30;

/** Sorting a sheet can put data above their header, and those must not be passed over as a title. */
export function checkTitle(cells: readonly string[], header: readonly string[], line: number): void {
  const filled = (row: readonly string[]): string[] => row.filter((text) => text.trim() !== '');
  // Data have a period and a value.
  const figures = cells.filter((text) => /^\s*([-\d]\S*|NaN|N\/?A)\s*$/i.test(text));
  if (figures.length >= 2 && filled(cells).length >= Math.max(3, filled(header).length / 2))
    throw new ParseError('This row looks like data, but stands above the header. Put the header first.', line);
}
