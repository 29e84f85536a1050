import { localised, type Languages } from '../../model/structures/language.js';
import { OBS_VALUE, type Component } from '../../model/structures/structure.js';

export const WORKBOOK_TYPE = 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet';

export type SheetRow = (string | number | undefined)[];

/** Streams a workbook. Every column but the value's has the format "text", so that a spreadsheet rewrites no code or period. */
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
    // A workbook spells a control character as _x000D_, and the library leaves text that looks so as it is.
    for await (const row of rows)
      yield row.map((value) =>
        typeof value === 'string' ? value.replace(/_(?=x[0-9a-f]{4}_)/gi, '_x005F_') : (value ?? null),
      );
  }
  // A sheet that is full is followed by another with the same header.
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

/** A column for each component, and one of names after each that has codes. */
export function headingsOf(components: readonly Component[]): string[] {
  return components.flatMap(({ id, codelist }) => (codelist ? [id, `${id} name`] : id));
}

export function namedCells({ codelist, codes }: Component, text: string | undefined, languages?: Languages): SheetRow {
  const name = codes?.get(text ?? '')?.name;
  return codelist ? [text || undefined, name && localised(name, languages)] : [text || undefined];
}
