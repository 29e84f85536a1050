/*
 * Turns the sheets of a workbook into grids, whose cells are text as in CSV. Findings carry one line number, so the
 * rows are numbered through all the sheets: row 5 of the second sheet is line `SHEET_STRIDE + 5`.
 */

import { readXlsx } from 'hucre/xlsx';
import { messageOf, ParseError } from '../../model/errors.js';
import { citeLimit, type Limits } from '../../model/limits.js';
import { toPrintable } from '../../model/text.js';
import { SHEET_STRIDE, type Findings } from '../../model/transmissions/findings.js';
import { unescapeFormula } from '../tables/cell.js';
import {
  checkTitle,
  MAX_TITLE_ROWS,
  type Grid,
  type HeaderTest,
  type RecordHandler,
  type SkippedSheet,
} from '../tables/grid.js';
import { withoutCurrencies } from './currency-formats.js';

type Sheet = Awaited<ReturnType<typeof readXlsx>>['sheets'][number];

/** The most sheets whose rows fit into the line numbers that a transmission stores. */
const MAX_SHEETS = 1000;

/**
 * Returns a grid for each visible sheet that has a header which passes `isHeader`. Any other sheet is skipped, with a
 * warning and a call of `onSkipped` unless it is empty.
 */
export async function findSheetGrids(
  workbook: Buffer,
  isHeader: HeaderTest,
  limits: Limits,
  findings?: Findings,
  onSkipped?: (sheet: SkippedSheet) => void,
): Promise<Grid[]> {
  const sheets = await readSheets(workbook);
  if (sheets.length > MAX_SHEETS) throw new ParseError(`The workbook has more than ${MAX_SHEETS} sheets.`);
  if (findings) findings.lines = sheets.map(({ name }) => toPrintable(name));
  return sheets.flatMap((sheet, at) => {
    const lineOf = (row: number): number => at * SHEET_STRIDE + row + 1;
    const cellsOf = (row: number): string[] => sheet.rows[row]!.map((_, column) => cellText(sheet, row, column));
    const filledRows = [...sheet.rows.keys()].filter((row) =>
      sheet.rows[row]!.some((value) => String(value ?? '').trim() !== ''),
    );
    const isHidden = sheet.hidden === true || sheet.veryHidden === true;
    const start = isHidden ? -1 : filledRows.slice(0, MAX_TITLE_ROWS + 1).findIndex((row) => isHeader(cellsOf(row)));
    if (start < 0 && filledRows.length > 0) {
      findings?.reportRepair(
        `sheet ${at}`,
        lineOf(filledRows[0]!),
        `This sheet is not read, as it ${isHidden ? 'is hidden' : 'has no header'}.`,
      );
      onSkipped?.({ name: sheet.name, rows: filledRows.map((row) => ({ cells: cellsOf(row), line: lineOf(row) })) });
    }
    if (start < 0) return [];
    for (const row of filledRows.slice(0, start)) checkTitle(cellsOf(row), cellsOf(filledRows[start]!), lineOf(row));
    unmerge(sheet, filledRows[start]!, lineOf, findings);
    const firstHidden = filledRows.slice(start).find((row) => sheet.rowDefs?.get(row)?.hidden);
    if (firstHidden !== undefined)
      findings?.reportRepair(
        'hidden rows',
        lineOf(firstHidden),
        'Rows that are hidden or filtered out are read like all others.',
      );
    return {
      titleLine: start > 0 ? lineOf(filledRows[0]!) : undefined,
      holdsNumber: (line: number, column: number) => typeof sheet.rows[line - lineOf(0)]![column] === 'number',
      read(onRecord: RecordHandler) {
        for (const row of filledRows.slice(start)) {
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

async function readSheets(workbook: Buffer): Promise<Sheet[]> {
  try {
    return (await readXlsx(withoutCurrencies(workbook), { readStyles: true })).sheets;
  } catch (error) {
    throw new ParseError(`The workbook cannot be read: ${toPrintable(messageOf(error).slice(0, 200))}`);
  }
}

/**
 * Copies the text of vertically merged cells into each of their rows. A workbook keeps the text only in the first cell,
 * so the other rows would lose their code or flag. Throws for any other merge below the header, such as a merged
 * number, because its meaning is not clear.
 */
function unmerge(
  { merges = [], rows }: Sheet,
  headerRow: number,
  lineOf: (row: number) => number,
  findings?: Findings,
): void {
  for (const { startRow, endRow, startCol, endCol } of merges) {
    const value = rows[startRow]?.[startCol] ?? '';
    if (endRow <= headerRow || value === '') continue;
    if (startRow <= headerRow || startCol !== endCol || typeof value !== 'string' || /^[\s\d.,'+-]+$/.test(value))
      throw new ParseError('Cells are merged here. Part them, and give each its own value.', lineOf(startRow));
    for (const row of rows.slice(startRow, endRow + 1)) row[startCol] = value;
    findings?.reportRepair('merged', lineOf(startRow), 'The text of merged cells is read for each of their rows.');
  }
}

/**
 * Returns the text of a cell as CSV would have it. A percentage, an invalid date and a formula without a result are
 * returned as text that is no number, so that they are rejected and not misread.
 */
function cellText({ rows, cells }: Sheet, row: number, column: number): string {
  const value = rows[row]![column] ?? null;
  // In a workbook, a leading apostrophe is part of the text. The table readers take one off, so one is added here.
  if (typeof value === 'string') return unescapeFormula(value) === value ? value : `'${value}`;
  const cell = cells?.get(`${row},${column}`);
  if (value === null) return cell?.formula === undefined ? '' : `=${cell.formula}`;
  if (value instanceof Date)
    return Number.isNaN(value.getTime()) ? '#DATE!' : value.toISOString().replace('T00:00:00.000Z', '');
  // A cell that shows 3.5% holds 0.035, and there is no telling which of the two numbers the sender means.
  const isPercent = typeof value === 'number' && /%/.test(cell?.style?.numFmt?.replace(/"[^"]*"|\\./g, '') ?? '');
  return isPercent ? `${Number((value * 100).toPrecision(15))}%` : String(value);
}
