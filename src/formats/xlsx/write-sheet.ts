import { localise, type Languages } from '../../model/structures/language.js';
import { OBS_VALUE, type Component } from '../../model/structures/structure.js';

/** The media type of an .xlsx workbook. */
export const WORKBOOK_TYPE = 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet';

/** The cells of one row. An undefined cell stays empty. */
export type SheetRow = (string | number | undefined)[];

/**
 * Streams a workbook with one table. Every column except OBS_VALUE has the number format "text", so that a spreadsheet
 * does not turn codes into numbers or periods into dates.
 */
export async function* writeSheet(
  headings: readonly string[],
  rows: AsyncIterable<SheetRow> | Iterable<SheetRow>,
): AsyncGenerator<Buffer> {
  const { writeXlsxStream } = await import('hucre/xlsx');
  const columns = headings.map((header) => ({
    header,
    width: header === 'KEY' ? 42 : Math.max(header.endsWith(' name') ? 28 : 12, header.length + 2),
    numFmt: header === OBS_VALUE ? undefined : '@',
  }));
  async function* cells(): AsyncGenerator<(string | number | null)[]> {
    // A workbook escapes a control character as _x000D_. Text that happens to look like such an escape needs its
    // underscore escaped, and the library does not do that.
    for await (const row of rows)
      yield row.map((value) =>
        typeof value === 'string' ? value.replace(/_(?=x[0-9a-f]{4}_)/gi, '_x005F_') : (value ?? null),
      );
  }
  // When a sheet is full, the table continues on another sheet with the same header.
  const options = {
    name: 'Data',
    columns,
    freezePane: { rows: 1, columns: 1 },
    inlineStrings: true,
    repeatHeaders: true,
  };
  for await (const chunk of writeXlsxStream(cells(), options))
    yield Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
}

/** Returns a heading for each component. A coded component gets a second heading, for its column of names. */
export function headingsOf(components: readonly Component[]): string[] {
  return components.flatMap(({ id, codelist }) => (codelist ? [id, `${id} name`] : id));
}

/** Returns the cells that go under `headingsOf` for one component: its value and, for a code, the code's name. */
export function namedCells({ codelist, codes }: Component, text: string | undefined, languages?: Languages): SheetRow {
  const name = codes?.get(text ?? '')?.name;
  return codelist ? [text || undefined, name && localise(name, languages)] : [text || undefined];
}
