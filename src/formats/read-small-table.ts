import { ParseError } from '../model/errors.js';
import type { Limits } from '../model/limits.js';
import { quote } from '../model/text.js';
import { SHEET_STRIDE } from '../model/transmissions/findings.js';
import { findGrids } from './find-grids.js';
import type { OpenedInput } from './input/open.js';

/** A row of a list, with its cells by column name. */
export interface NamedRow<Column extends string> {
  readonly line: number;
  /** The trimmed text of each cell. It is empty for an optional column that the file lacks. */
  readonly cells: Readonly<Record<Column, string>>;
}

/** The names of a list's required columns and of its optional columns, in lower case. */
export type ListColumns<Column extends string> = readonly [required: readonly Column[], optional: readonly Column[]];

/**
 * Reads a list with fixed columns, such as a calendar, from CSV or a workbook into memory. The columns may come in any
 * order. Throws a `ParseError` with the line if the table has the wrong shape.
 */
export async function readSmallTable<Column extends string>(
  input: OpenedInput,
  [required, optional]: ListColumns<Column>,
  limits: Limits,
): Promise<NamedRow<Column>[]> {
  const columns = [...required, ...optional];
  const namesOf = (cells: readonly string[]): string[] => cells.map((name) => name.trim().toLowerCase());
  const [grid, another] = await findGrids(
    input,
    (cells) => required.every((name) => namesOf(cells).includes(name)),
    limits,
  );
  if (!grid) throw new ParseError(`The file must be a table with the columns ${columns.join(',')}.`, 1);
  if (another) throw new ParseError('The workbook has this table on several sheets. Keep one.');
  const rows: NamedRow<Column>[] = [];
  let header: string[] | undefined;
  await grid.read((cells, gridLine) => {
    const line = grid.delimiter === undefined ? gridLine % SHEET_STRIDE : gridLine;
    if (!header) {
      header = namesOf(cells);
      // An unknown column is ignored only if every optional column is there. Otherwise it might be an optional column
      // with a mistyped heading.
      const hasAllOptional = optional.every((name) => header!.includes(name));
      const unexpected = header.find((name, at) =>
        columns.includes(name as Column) ? header!.indexOf(name) !== at : name !== '' && !hasAllOptional,
      );
      if (unexpected === undefined) return;
      throw new ParseError(`The columns must be ${columns.join(',')}; ${quote(unexpected)} is not expected.`, line);
    }
    if (cells.some((text, at) => text.trim() !== '' && !header![at]))
      throw new ParseError('The row has a field under no heading.', line);
    const named = columns.map((name) => [name, cells[header!.indexOf(name)]?.trim() ?? '']);
    rows.push({ line, cells: Object.fromEntries(named) as Record<Column, string> });
  });
  if (rows.length === 0) throw new ParseError(`The file has no rows under the columns ${columns.join(',')}.`);
  return rows;
}
