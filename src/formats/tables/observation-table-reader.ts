import { ParseError } from '../../model/errors.js';
import { textOf } from '../../model/transmissions/findings.js';
import type { Action, DataSink } from '../../model/transmissions/sink.js';
import { OBS_VALUE } from '../../model/structures/structure.js';
import { quote } from '../../model/text.js';
import { ACTION_ADVICE, parseAction } from '../action.js';
import type { Grid } from './grid.js';
import type { ReadDialect } from './dialect.js';
import { FlowRows } from './flow-row-reader.js';
import type { Header } from './header.js';
import type { TableReadContext, TableReader } from './read-context.js';

const MAX_FLOWS = 1000;

/** Sorts the rows under a header into data sets and flows. */
export class Table implements TableReader {
  private readonly sink: DataSink;
  private readonly width: number;
  private readonly subjectAt: readonly number[];
  private readonly actionAt: number;
  private readonly timeAt: readonly number[];
  private readonly flows = new Map<string, FlowRows | undefined>();
  private readonly unknownColumns = new Set<number>();
  private previous: readonly string[] | undefined;
  private action: Action | undefined;
  private rows: FlowRows | undefined;

  constructor(
    private readonly header: Header,
    private readonly dialect: ReadDialect,
    private readonly grid: Grid,
    private readonly reading: TableReadContext,
  ) {
    this.sink = reading.sink;
    this.width = header.width;
    this.subjectAt = dialect.subjectColumns.map((id) => header.position(id));
    const lacking = dialect.subjectColumns.find((id) => header.position(id) < 0);
    if (lacking) throw new ParseError(`The column ${lacking} is missing.`, header.line);
    this.actionAt = header.position('ACTION');
    this.timeAt = [header.position('VALID_FROM'), header.position('VALID_TO')];
  }

  read(cells: readonly string[], line: number): void {
    const { previous } = this;
    if (cells.length !== this.width && !this.fits(cells, line)) return;
    const changes = (at: number): boolean => at >= 0 && cells[at] !== previous![at];
    if (!previous || !this.action || changes(this.actionAt) || changes(this.timeAt[0]!)) this.startDataSet(cells, line);
    if (!previous || this.subjectAt.some(changes)) this.rows = this.flowOf(cells, line);
    this.previous = cells;
    if (!this.action || !this.rows) return;
    for (const at of this.rows.columns.foreign) if (cells[at] !== '') this.warnOfColumn(at, this.rows);
    this.rows.read(cells, line, this.action === 'Delete');
  }

  finish(): void {
    const flows = [...this.flows.values()].flatMap((rows) => rows ?? []);
    for (const at of flows[0]?.columns.foreign ?? []) {
      if (this.header.names[at] !== '' && flows.every(({ columns }) => columns.foreign.includes(at)))
        this.warnOfColumn(at, flows[0]!);
    }
  }

  /** A row may end in empty cells, unless a decimal comma without quotes could be what has pushed them out. */
  private fits(cells: readonly string[], line: number): boolean {
    const { header, width } = this;
    const at = header.position(OBS_VALUE);
    const isSplit =
      this.grid.delimiter === ',' &&
      cells.length > header.names.length &&
      /^\s*-?[\d.]+,\d+(\.\d+)?\s*$/.test(`${cells[at]},${cells[at + 1]}`);
    if (cells.length > width && !isSplit && cells.slice(width).every((text) => text.trim() === '')) return true;
    const fault =
      this.grid.delimiter === undefined
        ? 'The row has a cell under no heading. Clear it, or give its column one.'
        : `The row has ${cells.length} fields, and the header ${width}. ${cells.length < width ? 'Is the file cut short?' : 'Put text and numbers that hold the separator in quotes.'}`;
    this.sink.findings.error('unreadable', { line }, fault);
    return false;
  }

  private startDataSet(cells: readonly string[], line: number): void {
    const text = cells[this.actionAt] ?? '';
    this.action = parseAction(text);
    if (this.action)
      this.reading.enter(
        this.action,
        cells[this.timeAt[this.action === 'Delete' ? 1 : 0]!],
        text.trim().toLowerCase() || undefined,
      );
    else this.sink.findings.error('unreadable', { line }, `ACTION ${quote(text)} is not known. ${ACTION_ADVICE}`);
  }

  private flowOf(cells: readonly string[], line: number): FlowRows | undefined {
    const { sink, dialect, reading } = this;
    const names = this.subjectAt.map((at) =>
      dialect.keyColumn ? (reading.flowIn(cells[at]!) ?? '') : cells[at]!.trim(),
    );
    const name = names.join('\0');
    if (!this.flows.has(name)) {
      if (this.flows.size >= MAX_FLOWS)
        throw new ParseError(`The file names more than ${MAX_FLOWS} flows, so it is read no further.`, line);
      const subject = dialect.subject(names);
      if (typeof subject === 'string') sink.findings.error('unknown-flow', { line }, subject);
      const flow = typeof subject === 'string' ? undefined : sink.flow(subject, line);
      this.flows.set(name, flow && new FlowRows(flow, this.header, dialect, this.grid, reading, subject !== undefined));
    }
    return this.flows.get(name);
  }

  private warnOfColumn(at: number, { sink }: FlowRows): void {
    if (this.unknownColumns.has(at)) return;
    this.unknownColumns.add(at);
    const { message } = sink.attributes([[this.header.names[at]!, '-']]).violations[0]!;
    this.sink.findings.warning(
      'unknown-attribute',
      { line: this.header.line },
      `Column ${at + 1} is not read: ${textOf(message)}`,
    );
  }
}
