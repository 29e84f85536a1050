import type { Findings } from '../model/transmissions/findings.js';
import type { Limits } from '../model/limits.js';
import { textGrid } from './csv/text-grid.js';
import type { Grid, HeaderTest } from './tables/grid.js';
import type { Input } from './input/open.js';

/** The tables of a file that have a certain header: one in CSV, and one for each such sheet of a workbook. */
export async function gridsOf(
  input: Input,
  isHeader: HeaderTest,
  limits: Limits,
  findings?: Findings,
): Promise<Grid[]> {
  if ('workbook' in input)
    return (await import('./xlsx/sheets.js')).sheetGrids(input.workbook, isHeader, limits, findings);
  const grid = textGrid(input, isHeader, limits);
  return grid ? [grid] : [];
}
