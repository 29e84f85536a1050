import { Unreadable } from '../../model/errors.js';
import type { Limits } from '../../model/limits.js';
import { quote } from '../../model/text.js';
import { decode } from '../decode.js';
import { RecordReader } from './records.js';

export interface NamedRow<Column extends string> {
  readonly line: number;
  /** Trimmed, and empty for a column that the file lacks. */
  readonly cells: Readonly<Record<Column, string>>;
}

/** Reads a list with fixed columns, in any order, such as a calendar. Throws, naming the line, if its shape is wrong. */
export async function readSmallTable<Column extends string>(
  file: AsyncIterable<Buffer>,
  required: readonly Column[],
  optional: readonly Column[],
  limits: Limits,
): Promise<NamedRow<Column>[]> {
  const columns = [...required, ...optional];
  const rows: NamedRow<Column>[] = [];
  let header: string[] | undefined;
  await new RecordReader(limits, (cells, line) => {
    if (!header) {
      header = cells.map((name) => name.trim().toLowerCase());
      const odd = header.find(
        (name, at) => name !== '' && (!columns.includes(name as Column) || header!.indexOf(name) !== at),
      );
      if (odd === undefined && required.every((name) => header!.includes(name))) return;
      throw new Unreadable(
        `The columns must be ${columns.join(',')}${odd === undefined ? '' : `; ${quote(odd)} is not expected`}.`,
        line,
      );
    }
    if (cells.some((text, at) => text.trim() !== '' && !header![at]))
      throw new Unreadable('The row has a field under no heading.', line);
    const named = columns.map((name) => [name, cells[header!.indexOf(name)]?.trim() ?? '']);
    rows.push({ line, cells: Object.fromEntries(named) as Record<Column, string> });
  }).readAll(decode(file));
  if (rows.length === 0)
    throw new Unreadable(`The file has no rows. It must be CSV with the columns ${columns.join(',')}.`);
  return rows;
}
