import { ParseError } from '../../model/errors.js';
import { SHEET_STRIDE } from '../../model/transmissions/findings.js';
import type { Limits } from '../../model/limits.js';
import { quote } from '../../model/text.js';
import { gridsOf } from '../find-grids.js';
import type { Input } from '../input/open.js';

export interface NamedRow<Column extends string> {
  readonly line: number;
  /** Trimmed, and empty for a column that the file lacks. */
  readonly cells: Readonly<Record<Column, string>>;
}

/** The columns that a list must have, and those that it may. */
export type ListColumns<Column extends string> = readonly [required: readonly Column[], optional: readonly Column[]];

/** Reads a list with fixed columns, in any order, such as a calendar. Throws, naming the line, if its shape is wrong. */
export async function readSmallTable<Column extends string>(
  input: Input,
  [required, optional]: ListColumns<Column>,
  limits: Limits,
): Promise<NamedRow<Column>[]> {
  const columns = [...required, ...optional];
  const namesOf = (cells: readonly string[]): string[] => cells.map((name) => name.trim().toLowerCase());
  const [grid, another] = await gridsOf(
    input,
    (cells) => required.every((name) => namesOf(cells).includes(name)),
    limits,
  );
  if (!grid) throw new ParseError(`The file must be a table with the columns ${columns.join(',')}.`, 1);
  if (another) throw new ParseError('The workbook has this table on several sheets. Keep one.');
  const rows: NamedRow<Column>[] = [];
  let header: string[] | undefined;
  await grid.read((cells, number) => {
    const line = grid.delimiter === undefined ? number % SHEET_STRIDE : number;
    if (!header) {
      header = namesOf(cells);
      // A column that is passed over might be an optional one with a slip in its heading.
      const isComplete = optional.every((name) => header!.includes(name));
      const odd = header.find((name, at) =>
        columns.includes(name as Column) ? header!.indexOf(name) !== at : name !== '' && !isComplete,
      );
      if (odd === undefined) return;
      throw new ParseError(`The columns must be ${columns.join(',')}; ${quote(odd)} is not expected.`, line);
    }
    if (cells.some((text, at) => text.trim() !== '' && !header![at]))
      throw new ParseError('The row has a field under no heading.', line);
    const named = columns.map((name) => [name, cells[header!.indexOf(name)]?.trim() ?? '']);
    rows.push({ line, cells: Object.fromEntries(named) as Record<Column, string> });
  });
  if (rows.length === 0) throw new ParseError(`The file has no rows under the columns ${columns.join(',')}.`);
  return rows;
}
