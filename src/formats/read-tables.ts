import type { Limits } from '../model/limits.js';
import type { DataSink } from '../model/transmissions/sink.js';
import { OBS_VALUE, TIME_PERIOD } from '../model/structures/structure.js';
import type { ReadDialect } from './tables/dialect.js';
import { Header, headingOf } from './tables/header.js';
import { TableReadContext, type TableReader } from './tables/read-context.js';
import { Table } from './tables/observation-table-reader.js';
import { KEYED } from './ecb-csv/format.js';
import { Download, isDownloadHeader } from './ecb-download/reader.js';
import { gridsOf } from './find-grids.js';
import type { Input } from './input/open.js';
import type { Repairs } from './repairs/repairs.js';
import { VERSION_1, VERSION_2 } from './sdmx-csv/format.js';

const PLAIN: ReadDialect = { leadColumns: [], subjectColumns: [], wholeRows: false, subject: () => undefined };

/** The first whose first column a header has, wherever that stands, applies. */
const DIALECTS = [VERSION_2, VERSION_1, KEYED];

function dialectOf(cells: readonly string[]): ReadDialect | undefined {
  const ids = cells.map((cell) => headingOf(cell).toUpperCase().replace(' ', '_'));
  if (ids.filter(Boolean).length < 2) return undefined;
  return (
    DIALECTS.find(({ leadColumns }) => ids.includes(leadColumns[0]!)) ??
    (ids.includes(TIME_PERIOD) || ids.includes(OBS_VALUE) ? PLAIN : undefined)
  );
}

/** Reads CSV or a workbook: a row for each observation, or a column for each series. Returns whether it has found any table. */
export async function readTables(input: Input, sink: DataSink, repairs: Repairs, limits: Limits): Promise<boolean> {
  const { findings } = sink;
  const grids = await gridsOf(
    input,
    (cells) => isDownloadHeader(cells) || dialectOf(cells) !== undefined,
    limits,
    findings,
  );
  const reading = new TableReadContext(sink, repairs);
  for (const grid of grids) {
    let table: TableReader | undefined;
    const unendedLine = await grid.read((cells, line) => {
      if (table) return table.read(cells, line);
      const dialect = dialectOf(cells) ?? PLAIN;
      table = isDownloadHeader(cells)
        ? new Download(cells, line, grid, reading)
        : new Table(new Header(cells, line, dialect), dialect, grid, reading);
      if (grid.titleLine && table instanceof Table)
        findings.repair('title', grid.titleLine, 'What stands above the header is taken for a title, and is not read.');
    });
    table?.finish?.();
    const message = 'The last line has no line end, so its last value may be cut short. Check it against the source.';
    if (unendedLine !== undefined) findings.warning('maybe-cut-short', { line: unendedLine }, message);
  }
  return grids.length > 0;
}
