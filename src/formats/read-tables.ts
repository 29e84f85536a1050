/*
 * Reads data from tables, in CSV or on the sheets of a workbook. The header tells which kind of table it is:
 *
 *   STRUCTURE,STRUCTURE_ID,ACTION,FREQ,…   SDMX-CSV 2
 *   DATAFLOW,FREQ,…                        SDMX-CSV 1.0
 *   KEY,FREQ,…                             the ECB's CSV layout
 *   FREQ,…,TIME_PERIOD,OBS_VALUE           a plain table, whose dataflow the sender must name
 *   DATE,Bread (PRICES.M.DE.BREAD),…       a download from the ECB, with a column for each series
 */

import type { Limits } from '../model/limits.js';
import { OBS_VALUE, TIME_PERIOD } from '../model/structures/structure.js';
import type { DataSink } from '../model/transmissions/sink.js';
import { ECB_DIALECT } from './ecb-csv/format.js';
import { DownloadReader, isDownloadHeader } from './ecb-download/reader.js';
import { findGrids } from './find-grids.js';
import type { OpenedInput } from './input/open.js';
import type { Repairs } from './repairs/repairs.js';
import { SDMX_CSV_1_DIALECT, SDMX_CSV_2_DIALECT } from './sdmx-csv/format.js';
import type { TableDialect } from './tables/dialect.js';
import { headingOf, TableHeader } from './tables/header.js';
import { ObservationTableReader } from './tables/observation-table-reader.js';
import { TableReadContext, type TableReader } from './tables/read-context.js';
import { UnreadFlags } from './tables/unread-flags.js';

/** A table that has only the columns of components, and does not name its dataflow. */
const PLAIN: TableDialect = {
  leadColumns: [],
  structureColumns: [],
  hasWholeRows: false,
  parseStructure: () => undefined,
};

/** A header is in the first of these dialects whose first lead column it has, at any position. */
const DIALECTS = [SDMX_CSV_2_DIALECT, SDMX_CSV_1_DIALECT, ECB_DIALECT];

/** Returns the dialect of a header row, or undefined if the row is no header of a table of observations. */
function detectDialect(cells: readonly string[]): TableDialect | undefined {
  const ids = cells.map((cell) => headingOf(cell).toUpperCase().replace(' ', '_'));
  if (ids.filter(Boolean).length < 2) return undefined;
  return (
    DIALECTS.find(({ leadColumns }) => ids.includes(leadColumns[0]!)) ??
    (ids.includes(TIME_PERIOD) || ids.includes(OBS_VALUE) ? PLAIN : undefined)
  );
}

/** Reads every table of data in a CSV file or a workbook into the sink. Returns whether it found any. */
export async function readDataTables(
  input: OpenedInput,
  sink: DataSink,
  repairs: Repairs,
  limits: Limits,
  ignoreColumns?: readonly string[],
): Promise<boolean> {
  const { findings } = sink;
  const unreadFlags = new UnreadFlags(findings, ignoreColumns);
  const grids = await findGrids(
    input,
    (cells) => isDownloadHeader(cells) || detectDialect(cells) !== undefined,
    limits,
    findings,
    (sheet) => unreadFlags.checkSheet(sheet),
  );
  const context = new TableReadContext(sink, repairs, unreadFlags);
  for (const grid of grids) {
    let table: TableReader | undefined;
    const unendedLine = await grid.read((cells, line) => {
      if (table) return table.read(cells, line);
      const dialect = detectDialect(cells) ?? PLAIN;
      table = isDownloadHeader(cells)
        ? new DownloadReader(cells, line, grid, context)
        : new ObservationTableReader(new TableHeader(cells, line, dialect), dialect, grid, context);
      if (grid.titleLine && table instanceof ObservationTableReader)
        findings.reportRepair(
          'title',
          grid.titleLine,
          'What stands above the header is taken for a title, and is not read.',
        );
    });
    table?.finish?.();
    const message = 'The last line has no line end, so its last value may be cut short. Check it against the source.';
    if (unendedLine !== undefined) findings.warning('maybe-cut-short', { line: unendedLine }, message);
  }
  return grids.length > 0;
}
