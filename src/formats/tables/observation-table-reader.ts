/*
 * Reads a table that has a row for each observation. CSV and workbooks share this reader. It splits the rows into data
 * sets and dataflows, and leaves the cells of each row to a `FlowRowReader`. A new data set starts where ACTION or
 * VALID_FROM changes, so these rows are two data sets:
 *
 *   STRUCTURE,STRUCTURE_ID,ACTION,FREQ,REF_AREA,PRODUCT,TIME_PERIOD,OBS_VALUE
 *   dataflow,ECB:PRICES(1.0),D,M,DE,BREAD,2023-12,
 *   dataflow,ECB:PRICES(1.0),R,M,DE,BREAD,2024-01,1.5
 */

import { ParseError } from '../../model/errors.js';
import { OBS_VALUE } from '../../model/structures/structure.js';
import { quote } from '../../model/text.js';
import type { Action, DataSink } from '../../model/transmissions/sink.js';
import { ACTION_ADVICE, parseAction } from '../action.js';
import type { TableDialect } from './dialect.js';
import { FlowRowReader } from './flow-row-reader.js';
import type { Grid } from './grid.js';
import type { TableHeader } from './header.js';
import type { TableReadContext, TableReader } from './read-context.js';
import { UnreadColumns } from './unread-columns.js';

const MAX_FLOWS = 1000;

/** Assigns each row under a header to its data set and its dataflow. */
export class ObservationTableReader implements TableReader {
  private readonly sink: DataSink;
  private readonly width: number;
  private readonly structureAt: readonly number[];
  private readonly actionAt: number;
  /** The positions of VALID_FROM and VALID_TO. */
  private readonly timeAt: readonly number[];
  /** The reader for each structure that the rows name. It is undefined if that structure is not known. */
  private readonly flows = new Map<string, FlowRowReader | undefined>();
  private readonly unreadColumns: UnreadColumns;
  private previous: readonly string[] | undefined;
  private action: Action | undefined;
  private rowReader: FlowRowReader | undefined;

  constructor(
    private readonly header: TableHeader,
    private readonly dialect: TableDialect,
    private readonly grid: Grid,
    private readonly context: TableReadContext,
  ) {
    this.sink = context.sink;
    this.width = header.width;
    this.unreadColumns = new UnreadColumns(header, context);
    this.structureAt = dialect.structureColumns.map((id) => header.positionOf(id));
    const missing = dialect.structureColumns.find((id) => header.positionOf(id) < 0);
    if (missing) throw new ParseError(`The column ${missing} is missing.`, header.line);
    this.actionAt = header.positionOf('ACTION');
    this.timeAt = [header.positionOf('VALID_FROM'), header.positionOf('VALID_TO')];
  }

  read(cells: readonly string[], line: number): void {
    const { previous } = this;
    if (cells.length !== this.width && !this.checkWidth(cells, line)) return;
    const hasChanged = (at: number): boolean => at >= 0 && cells[at] !== previous![at];
    if (!previous || !this.action || hasChanged(this.actionAt) || hasChanged(this.timeAt[0]!))
      this.startDataSet(cells, line);
    if (!previous || this.structureAt.some(hasChanged)) this.rowReader = this.rowReaderFor(cells, line);
    this.previous = cells;
    if (!this.action || !this.rowReader) return;
    this.unreadColumns.observe(this.rowReader, cells, line, this.action === 'Delete');
    this.rowReader.read(cells, line, this.action === 'Delete');
  }

  finish(): void {
    this.unreadColumns.finish([...this.flows.values()].flatMap((rowReader) => rowReader ?? []));
  }

  /**
   * Checks a row that is longer or shorter than the header, and reports an error unless it can be read. Extra cells are
   * allowed if they are empty. The exception is a value such as 1,5 without quotes, which may have pushed the other
   * cells to the right.
   */
  private checkWidth(cells: readonly string[], line: number): boolean {
    const { header, width } = this;
    const at = header.positionOf(OBS_VALUE);
    const mayBeDecimalComma =
      this.grid.delimiter === ',' &&
      cells.length > header.names.length &&
      /^\s*-?[\d.]+,\d+(\.\d+)?\s*$/.test(`${cells[at]},${cells[at + 1]}`);
    if (cells.length > width && !mayBeDecimalComma && cells.slice(width).every((text) => text.trim() === ''))
      return true;
    const problem =
      this.grid.delimiter === undefined
        ? 'The row has a cell under no heading. Clear it, or give its column one.'
        : `The row has ${cells.length} fields, and the header ${width}. ${cells.length < width ? 'Is the file cut short?' : 'Put text and numbers that hold the separator in quotes.'}`;
    this.sink.findings.error('unreadable', { line }, problem);
    this.unreadColumns.observeExcess(cells, line);
    return false;
  }

  private startDataSet(cells: readonly string[], line: number): void {
    const text = cells[this.actionAt] ?? '';
    this.action = parseAction(text);
    if (this.action)
      this.context.enterDataSet(
        this.action,
        cells[this.timeAt[this.action === 'Delete' ? 1 : 0]!],
        text.trim().toLowerCase() || undefined,
      );
    else this.sink.findings.error('unreadable', { line }, `ACTION ${quote(text)} is not known. ${ACTION_ADVICE}`);
  }

  private rowReaderFor(cells: readonly string[], line: number): FlowRowReader | undefined {
    const { sink, dialect, context } = this;
    const names = this.structureAt.map((at) =>
      dialect.keyColumn ? (context.flowIn(cells[at]!) ?? '') : cells[at]!.trim(),
    );
    const name = names.join('\0');
    if (!this.flows.has(name)) {
      if (this.flows.size >= MAX_FLOWS)
        throw new ParseError(`The file names more than ${MAX_FLOWS} flows, so it is read no further.`, line);
      const structure = dialect.parseStructure(names);
      if (typeof structure === 'string') sink.findings.error('unknown-flow', { line }, structure);
      const flow = typeof structure === 'string' ? undefined : sink.flow(structure, line);
      this.flows.set(
        name,
        flow && new FlowRowReader(flow, this.header, dialect, this.grid, context, structure !== undefined),
      );
    }
    return this.flows.get(name);
  }
}
