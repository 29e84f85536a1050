import { readXlsx } from 'hucre/xlsx';
import { messageOf, ParseError } from '../../model/errors.js';
import { SHEET_STRIDE, type Findings } from '../../model/transmissions/findings.js';
import { citeLimit, type Limits } from '../../model/limits.js';
import { printable } from '../../model/text.js';
import { readText } from '../tables/cell.js';
import { checkTitle, MAX_TITLE_ROWS, type Grid, type HeaderTest, type RecordHandler } from '../tables/grid.js';
import { withoutCurrencies } from './currency-formats.js';

type Sheet = Awaited<ReturnType<typeof readXlsx>>['sheets'][number];

/** A receipt's line has room for no more. */
const MAX_SHEETS = 1000;

/** The sheets of a workbook that have a certain header. Any other that holds something is passed over with a warning. */
export async function sheetGrids(
  workbook: Buffer,
  isHeader: HeaderTest,
  limits: Limits,
  findings?: Findings,
): Promise<Grid[]> {
  const sheets = await sheetsOf(workbook);
  if (sheets.length > MAX_SHEETS) throw new ParseError(`The workbook has more than ${MAX_SHEETS} sheets.`);
  if (findings) findings.lines = sheets.map(({ name }) => printable(name));
  return sheets.flatMap((sheet, at) => {
    const lineOf = (row: number): number => at * SHEET_STRIDE + row + 1;
    const cellsOf = (row: number): string[] => sheet.rows[row]!.map((_, column) => textOf(sheet, row, column));
    const filled = [...sheet.rows.keys()].filter((row) =>
      sheet.rows[row]!.some((value) => String(value ?? '').trim() !== ''),
    );
    const isHidden = sheet.hidden === true || sheet.veryHidden === true;
    const start = isHidden ? -1 : filled.slice(0, MAX_TITLE_ROWS + 1).findIndex((row) => isHeader(cellsOf(row)));
    if (start < 0 && filled.length > 0)
      findings?.repair(
        `sheet ${at}`,
        lineOf(filled[0]!),
        `This sheet is not read, as it ${isHidden ? 'is hidden' : 'has no header'}.`,
      );
    if (start < 0) return [];
    for (const row of filled.slice(0, start)) checkTitle(cellsOf(row), cellsOf(filled[start]!), lineOf(row));
    unmerge(sheet, filled[start]!, lineOf, findings);
    const unseen = filled.slice(start).find((row) => sheet.rowDefs?.get(row)?.hidden);
    if (unseen !== undefined)
      findings?.repair('hidden rows', lineOf(unseen), 'Rows that are hidden or filtered out are read like all others.');
    return {
      titleLine: start > 0 ? lineOf(filled[0]!) : undefined,
      holdsNumber: (line: number, column: number) => typeof sheet.rows[line - lineOf(0)]![column] === 'number',
      read(onRecord: RecordHandler) {
        for (const row of filled.slice(start)) {
          const cells = cellsOf(row);
          if (cells.some((text) => text.length > limits['field-bytes']))
            throw new ParseError(`A cell is longer than ${citeLimit(limits, 'field-bytes')}.`, lineOf(row));
          onRecord(cells, lineOf(row));
        }
        return Promise.resolve(undefined);
      },
    };
  });
}

async function sheetsOf(workbook: Buffer): Promise<Sheet[]> {
  try {
    return (await readXlsx(withoutCurrencies(workbook), { readStyles: true })).sheets;
  } catch (error) {
    throw new ParseError(`The workbook cannot be read: ${printable(messageOf(error).slice(0, 200))}`);
  }
}

/** Only the first of some merged cells holds what all of them show, and the others would lose their flag or code. */
function unmerge(
  { merges = [], rows }: Sheet,
  header: number,
  lineOf: (row: number) => number,
  findings?: Findings,
): void {
  for (const { startRow, endRow, startCol, endCol } of merges) {
    const value = rows[startRow]?.[startCol] ?? '';
    if (endRow <= header || value === '') continue;
    if (startRow <= header || startCol !== endCol || typeof value !== 'string' || /^[\s\d.,'+-]+$/.test(value))
      throw new ParseError('Cells are merged here. Part them, and give each its own value.', lineOf(startRow));
    for (const row of rows.slice(startRow, endRow + 1)) row[startCol] = value;
    findings?.repair('merged', lineOf(startRow), 'The text of merged cells is read for each of their rows.');
  }
}

/** A cell as CSV would have it. What must not pass for a number, or for an empty cell, is given as it is shown. */
function textOf({ rows, cells }: Sheet, row: number, column: number): string {
  const value = rows[row]![column] ?? null;
  // The apostrophe that CSV's readers take off is here a part of the text.
  if (typeof value === 'string') return readText(value) === value ? value : `'${value}`;
  const cell = cells?.get(`${row},${column}`);
  if (value === null) return cell?.formula === undefined ? '' : `=${cell.formula}`;
  if (value instanceof Date)
    return Number.isNaN(value.getTime()) ? '#DATE!' : value.toISOString().replace('T00:00:00.000Z', '');
  // A cell that shows 3.5% holds 0.035, and which of the two is meant cannot be known.
  const isPercent = typeof value === 'number' && /%/.test(cell?.style?.numFmt?.replace(/"[^"]*"|\\./g, '') ?? '');
  return isPercent ? `${Number((value * 100).toPrecision(15))}%` : String(value);
}
