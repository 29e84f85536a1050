import type { Limits } from '../model/limits.js';
import type { Findings } from '../model/transmissions/findings.js';
import { findCsvGrid } from './csv/text-grid.js';
import type { OpenedInput } from './input/open.js';
import type { Grid, HeaderTest, SkippedSheet } from './tables/grid.js';

/**
 * Finds the tables of a file whose header passes `isHeader`. A CSV file has at most one, and a workbook has one for
 * each matching sheet. The library for workbooks is loaded only when it is needed.
 */
export async function findGrids(
  input: OpenedInput,
  isHeader: HeaderTest,
  limits: Limits,
  findings?: Findings,
  onSkipped?: (sheet: SkippedSheet) => void,
): Promise<Grid[]> {
  if ('workbook' in input)
    return (await import('./xlsx/sheets.js')).findSheetGrids(input.workbook, isHeader, limits, findings, onSkipped);
  const grid = findCsvGrid(input, isHeader, limits);
  return grid ? [grid] : [];
}
