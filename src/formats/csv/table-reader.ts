import { Unreadable } from '../../model/errors.js';
import { textOf } from '../../model/findings.js';
import type { Action, DataSink } from '../../model/sink.js';
import { quote } from '../../model/text.js';
import { ACTION_ADVICE, parseAction } from '../action.js';
import type { DataReader } from '../format.js';
import { DecimalMark } from './decimal-mark.js';
import type { Dialect } from './dialect.js';
import { FlowRows } from './flow-rows.js';
import { Header } from './header.js';
import { RecordReader } from './records.js';

const MOST_FLOWS = 1000;

/** The reader of one CSV dialect. */
export function tableReader(dialect: Dialect): DataReader {
  return async (text, sink, limits) => {
    let table: Table | undefined;
    const records: RecordReader = new RecordReader(limits, (cells, line) => {
      if (table) table.read(cells, line);
      else table = new Table(new Header(cells, line, dialect), dialect, sink, records.delimiter);
    });
    await records.readAll(text);
    table?.finish(records.unendedLine);
  };
}

/** Sorts the rows under a header into data sets and flows. */
class Table {
  private readonly subjectAt: readonly number[];
  private readonly actionAt: number;
  private readonly timeAt: readonly number[];
  private readonly flows = new Map<string, FlowRows | undefined>();
  private readonly unknownColumns = new Set<number>();
  private readonly decimalMark: DecimalMark | undefined;
  private previous: readonly string[] | undefined;
  private action: Action | undefined;
  private rows: FlowRows | undefined;

  constructor(
    private readonly header: Header,
    private readonly dialect: Dialect,
    private readonly sink: DataSink,
    delimiter: string,
  ) {
    this.subjectAt = dialect.subjectColumns.map((id) => header.position(id));
    const lacking = dialect.subjectColumns.find((id) => header.position(id) < 0);
    if (lacking) throw new Unreadable(`The column ${lacking} is missing.`, header.line);
    this.actionAt = header.position('ACTION');
    this.timeAt = [header.position('VALID_FROM'), header.position('VALID_TO')];
    this.decimalMark = delimiter === ';' ? new DecimalMark() : undefined;
  }

  read(cells: readonly string[], line: number): void {
    const { header, previous } = this;
    if (cells.length !== header.width) {
      const cause =
        cells.length < header.width ? 'Is the file cut short?' : 'Put text that holds the separator in quotes.';
      this.sink.findings.error(
        'unreadable',
        { line },
        `The row has ${cells.length} fields, and the header ${header.width}. ${cause}`,
      );
      return;
    }
    const changes = (at: number): boolean => at >= 0 && cells[at] !== previous![at];
    if (!previous || !this.action || changes(this.actionAt) || changes(this.timeAt[0]!)) this.startDataSet(cells, line);
    if (!previous || this.subjectAt.some(changes)) this.rows = this.flowOf(cells, line);
    this.previous = cells;
    if (!this.action || !this.rows) return;
    const { foreign, value } = this.rows.columns;
    for (const at of foreign) if (cells[at] !== '') this.warnOfColumn(at, this.rows);
    if (value >= 0) this.decimalMark?.see(cells[value]!, line);
    this.rows.read(cells, line, this.action === 'Delete');
  }

  finish(unendedLine: number | undefined): void {
    const flows = [...this.flows.values()].flatMap((rows) => rows ?? []);
    for (const at of flows[0]?.columns.foreign ?? []) {
      if (this.header.names[at] !== '' && flows.every(({ columns }) => columns.foreign.includes(at)))
        this.warnOfColumn(at, flows[0]!);
    }
    this.decimalMark?.check(this.sink.findings);
    if (unendedLine === undefined) return;
    const message = 'The last line has no line end, so its last value may be cut short. Check it against the source.';
    this.sink.findings.warning('maybe-cut-short', { line: unendedLine }, message);
  }

  private startDataSet(cells: readonly string[], line: number): void {
    const text = cells[this.actionAt] ?? '';
    this.action = parseAction(text);
    if (this.action) this.sink.startDataSet(this.action, cells[this.timeAt[this.action === 'Delete' ? 1 : 0]!]);
    else this.sink.findings.error('unreadable', { line }, `ACTION ${quote(text)} is not known. ${ACTION_ADVICE}`);
  }

  private flowOf(cells: readonly string[], line: number): FlowRows | undefined {
    const { sink, dialect } = this;
    const names = this.subjectAt.map((at) => (dialect.keyColumn ? cells[at]!.split('.', 1)[0]! : cells[at]!).trim());
    const name = names.join('\0');
    if (!this.flows.has(name)) {
      if (this.flows.size >= MOST_FLOWS)
        throw new Unreadable(`The file names more than ${MOST_FLOWS} flows, so it is read no further.`, line);
      const subject = dialect.subject(names);
      if (typeof subject === 'string') sink.findings.error('unknown-flow', { line }, subject);
      const flow = typeof subject === 'string' ? undefined : sink.flow(subject, line);
      this.flows.set(name, flow && new FlowRows(flow, this.header, dialect, sink.findings));
    }
    return this.flows.get(name);
  }

  private warnOfColumn(at: number, { sink }: FlowRows): void {
    if (this.unknownColumns.has(at)) return;
    this.unknownColumns.add(at);
    const { message } = sink.attributes([[this.header.names[at]!, '-']]).faults[0]!;
    this.sink.findings.warning(
      'unknown-attribute',
      { line: this.header.line },
      `Column ${at + 1} is not read: ${textOf(message)}`,
    );
  }
}
