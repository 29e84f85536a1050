import { strToU8, unzipSync, zipSync } from 'fflate';

const MAIN = 'http://schemas.openxmlformats.org/spreadsheetml/2006/main';
const RELATIONS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
const letterOf = (column) => (column < 26 ? '' : 'A') + String.fromCharCode(65 + (column % 26));
const escaped = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');

// Cells for `workbookOf`, as a spreadsheet stores them. A date is its number of days since 1899-12-30.
export const date = (iso) => ({ xml: `s="1"><v>${(Date.parse(iso) - Date.parse('1899-12-30')) / 86_400_000}</v>` });
export const percent = (fraction) => ({ xml: `s="2"><v>${fraction}</v>` });
export const euros = (amount) => ({ xml: `s="3"><v>${amount}</v>` });
export const error = (text) => ({ xml: `t="e"><f>1/0</f><v>${text}</v>` });
export const formula = (text, result) => ({ xml: `><f>${text}</f>${result === undefined ? '' : `<v>${result}</v>`}` });

export const zipOf = (files) =>
  Buffer.from(
    zipSync(Object.fromEntries(Object.entries(files).map(([name, content]) => [name, Buffer.from(content)])), {
      mtime: '2026-01-01',
    }),
  );

/** Writes a workbook without the library that the gateway uses. `sheets` maps each sheet's name to its rows. */
export function workbookOf(sheets, { hidden = [], merged = [] } = {}) {
  const strings = [];
  const cell = (value, place) => {
    if (value === undefined || value === '') return '';
    const rest =
      value.xml ?? (typeof value === 'number' ? `><v>${value}</v>` : `t="s"><v>${strings.push(value) - 1}</v>`);
    return `<c r="${place}" ${rest}</c>`;
  };
  const row = (cells, at) =>
    `<row r="${at + 1}">${cells.map((value, column) => cell(value, letterOf(column) + (at + 1))).join('')}</row>`;
  const names = Object.keys(sheets);
  const related = (list) =>
    `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">${list
      .map(([type, target], at) => `<Relationship Id="r${at}" Type="${RELATIONS}/${type}" Target="${target}"/>`)
      .join('')}</Relationships>`;
  return zipOf({
    '[Content_Types].xml': '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types"/>',
    '_rels/.rels': related([['officeDocument', 'xl/workbook.xml']]),
    'xl/workbook.xml': `<workbook xmlns="${MAIN}" xmlns:r="${RELATIONS}"><sheets>${names
      .map(
        (name, at) =>
          `<sheet name="${name}" sheetId="${at + 1}" r:id="r${at}"${hidden.includes(name) ? ' state="hidden"' : ''}/>`,
      )
      .join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': related([
      ...names.map((_, at) => ['worksheet', `worksheets/sheet${at + 1}.xml`]),
      ['styles', 'styles.xml'],
      ['sharedStrings', 'sharedStrings.xml'],
    ]),
    'xl/styles.xml': `<styleSheet xmlns="${MAIN}"><numFmts><numFmt numFmtId="164" formatCode="#,##0.00\\ [$€-de-DE]"/></numFmts><cellXfs><xf numFmtId="0"/><xf numFmtId="14" applyNumberFormat="1"/><xf numFmtId="10" applyNumberFormat="1"/><xf numFmtId="164" applyNumberFormat="1"/></cellXfs></styleSheet>`,
    ...Object.fromEntries(
      names.map((name, at) => [
        `xl/worksheets/sheet${at + 1}.xml`,
        `<worksheet xmlns="${MAIN}"><sheetData>${sheets[name].map(row).join('')}</sheetData><mergeCells>${merged.map((range) => `<mergeCell ref="${range}"/>`).join('')}</mergeCells></worksheet>`,
      ]),
    ),
    'xl/sharedStrings.xml': strToU8(
      `<sst xmlns="${MAIN}">${strings.map((text) => `<si><t xml:space="preserve">${escaped(text)}</t></si>`).join('')}</sst>`,
    ),
  });
}

/** The XML files inside a workbook, by path. */
export const partsOf = (workbook) =>
  Object.fromEntries(Object.entries(unzipSync(workbook)).map(([name, bytes]) => [name, Buffer.from(bytes).toString()]));

/** The rows of a written workbook's first sheet, by heading. Text is a string, and a number a number. */
export function rowsIn(workbook) {
  const [headings, ...rows] = [...partsOf(workbook)['xl/worksheets/sheet1.xml'].matchAll(/<row [^]*?<\/row>/g)].map(
    ([row]) =>
      Object.fromEntries(
        [...row.matchAll(/<c r="([A-Z]+)\d+"[^>]*>(?:<v>(.*?)<\/v>|<is><t[^>]*>([^]*?)<\/t>)/g)].map(
          ([, column, number, text]) => [
            column,
            text?.replaceAll('&lt;', '<').replaceAll('&gt;', '>').replaceAll('&amp;', '&') ?? Number(number),
          ],
        ),
      ),
  );
  return rows.map((cells) =>
    Object.fromEntries(Object.entries(cells).map(([column, value]) => [headings[column], value])),
  );
}
