/*
 * Watches the columns of a table of observations that are not read, and reports what their loss means. A column of
 * remarks gives a warning. A column that may hold confidentiality flags rejects the file, and so does one that seems to
 * hold the table's values, as VALUE does here:
 *
 *   KEY,PERIOD,VALUE
 *   PRICES.M.DE.BREAD,2024-01,1.5
 */

import { Period } from '../../model/data/period.js';
import { OBS_VALUE, TIME_PERIOD } from '../../model/structures/structure.js';
import { quote } from '../../model/text.js';
import { resolveMessage } from '../../model/transmissions/findings.js';
import type { FlowSink } from '../../model/transmissions/sink.js';
import { withoutLabel } from './cell.js';
import { isConfidentialMark, isFlagHeading, UnreadCells } from './flag-signs.js';
import type { ColumnPositions, TableHeader } from './header.js';
import type { TableReadContext } from './read-context.js';
import { isHidingFlag } from './unread-flags.js';

/** One dataflow of a table, with the columns that it reads. */
export interface TableFlow {
  readonly sink: FlowSink;
  readonly columns: ColumnPositions;
}

/** The cells that a column has in the rows of the dataflows which do not know it, and the first such dataflow. */
interface FilledColumn {
  readonly flow: TableFlow;
  readonly cells: UnreadCells;
  /** For a second column of flags: the first line on which it says something else than the column that is read. */
  conflictLine?: number;
}

const NUMBER = /^\s*[-+−]?\d[\d\s.,']*$/;

/** The unread columns of one table. */
export class UnreadColumns {
  private readonly filled = new Map<number, FilledColumn>();
  /** The columns that are taken for columns of names. They give no warning, but may still turn out to be flags. */
  private readonly names = new Map<number, FilledColumn>();
  /** The columns that have been reported as `unread-flags`. */
  private readonly reported = new Set<number>();
  private hasReportedValues = false;

  constructor(
    private readonly header: TableHeader,
    private readonly context: TableReadContext,
  ) {}

  /** Looks at the cells of a row that its dataflow does not read. */
  observe(flow: TableFlow, cells: readonly string[], line: number, isDelete: boolean): void {
    const { unknown, names, value } = flow.columns;
    for (const at of unknown) if (cells[at] !== '') this.observeCell(flow, at, cells, line);
    // A code that has no name may stand in for it, so a cell that repeats the one on its left is no flag.
    for (const at of names) if (cells[at] !== cells[at - 1]) this.observeName(flow, at, cells[at]!, line);
    if (value < 0 && !isDelete && !this.hasReportedValues) this.checkForValues(flow, cells, line);
  }

  /** Looks at the cells of a row that lie to the right of the last heading. Such a row is refused in any case. */
  observeExcess(cells: readonly string[], line: number): void {
    const at = cells.findIndex((text, column) => column >= this.header.width && isConfidentialMark(text));
    if (at >= 0) this.reportFlags(undefined, at, line, `it has ${quote(cells[at]!)}`);
  }

  /** Reports each column that has lost a cell, and each that none of the dataflows knows, even if it is empty. */
  finish(flows: readonly TableFlow[]): void {
    const { header } = this;
    for (const [at, heading] of header.headings.entries()) {
      const filled = this.filled.get(at);
      const isUnreadByAll = (kind: 'unknown' | 'names'): boolean =>
        flows.length > 0 && flows.every(({ columns }) => columns[kind].includes(at));
      if (filled || (header.names[at] !== '' && isUnreadByAll('unknown')))
        this.reportColumn(filled?.flow ?? flows[0]!, at, filled);
      else if (isUnreadByAll('names') && isFlagHeading(heading))
        this.reportFlags(flows[0], at, header.line, 'its heading is like that of a flag');
    }
    for (const [at, { flow, cells }] of this.names) {
      const { suspect } = cells;
      if (suspect) this.reportFlags(flow, at, suspect.line, `it has ${quote(suspect.text)}`);
    }
  }

  private observeName(flow: TableFlow, at: number, text: string, line: number): void {
    if (!this.names.has(at)) this.names.set(at, { flow, cells: new UnreadCells() });
    this.names.get(at)!.cells.add(text, line);
  }

  private observeCell(flow: TableFlow, at: number, cells: readonly string[], line: number): void {
    if (!this.filled.has(at)) this.filled.set(at, { flow, cells: new UnreadCells() });
    const column = this.filled.get(at)!;
    column.cells.add(cells[at]!, line);
    const { flag, secondFlags } = flow.columns;
    if (!secondFlags.includes(at)) return;
    const code = withoutLabel(cells[at]!).trim().toUpperCase();
    if (isHidingFlag(code) && code !== withoutLabel(cells[flag]!).trim().toUpperCase()) column.conflictLine ??= line;
  }

  private reportColumn(flow: TableFlow, at: number, filled: FilledColumn | undefined): void {
    const { header } = this;
    const suspect = filled?.cells.suspect;
    if (filled?.conflictLine !== undefined)
      this.reportFlags(flow, at, filled.conflictLine, `here it differs from ${header.names[flow.columns.flag]}`);
    else if (flow.columns.secondFlags.includes(at)) this.warn(flow, at);
    else if (isFlagHeading(header.headings[at]!))
      this.reportFlags(flow, at, header.line, 'its heading is like that of a flag');
    else if (suspect) this.reportFlags(flow, at, suspect.line, `it has ${quote(suspect.text)}`);
    else this.warn(flow, at);
  }

  private reportFlags(flow: TableFlow | undefined, at: number, line: number, sign: string): void {
    if (this.reported.has(at)) return;
    this.reported.add(at);
    this.context.unreadFlags.reportColumn(at, this.header.names[at] ?? '', line, sign, flow?.sink.structure);
  }

  private warn({ sink }: TableFlow, at: number): void {
    // The sink words the message, so that it can suggest the attribute that was probably meant.
    const { message } = sink.attributes([[this.header.names[at]!, '-']]).violations[0]!;
    const text = `Column ${at + 1} is not read: ${resolveMessage(message)}`;
    this.context.sink.findings.warning('unknown-attribute', { line: this.header.line }, text);
  }

  /**
   * Rejects a table without OBS_VALUE whose row has an unread number, because its values would be dropped. A table of
   * attributes may have such a number, unless the row also has a period that is not read.
   */
  private checkForValues({ columns }: TableFlow, cells: readonly string[], line: number): void {
    const { unknown, attributes } = columns;
    const periodAt = unknown.find((at) => Period.parse(cells[at]!.trim()) !== undefined);
    const at = unknown.find((column) => column !== periodAt && NUMBER.test(cells[column]!));
    const valueAt = at ?? (attributes.length === 0 ? periodAt : undefined);
    if (valueAt === undefined || (attributes.length > 0 && periodAt === undefined)) return;
    this.hasReportedValues = true;
    const name = quote(this.header.names[valueAt]!);
    const message =
      `The table has no column ${OBS_VALUE}, so the figures under ${name} would be lost. Put the periods under ` +
      `${TIME_PERIOD} and the values under ${OBS_VALUE}. If the column does not matter, say so with ` +
      `--ignore-column ${name} (ignoreColumn in a URL).`;
    this.context.sink.findings.error('unreadable', { line }, message);
  }
}
