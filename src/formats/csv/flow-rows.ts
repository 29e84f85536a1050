import type { Findings } from '../../model/findings.js';
import type { FlowSink, KeySink, SentAttributes } from '../../model/sink.js';
import { quote } from '../../model/text.js';
import { attributeCache } from '../attribute-cache.js';
import { readText, withoutLabel } from './cell.js';
import type { Dialect } from './dialect.js';
import type { Columns, Header } from './header.js';

/** Passes a table's rows for one flow to its sink. A row mostly repeats the one before, and only what differs is read. */
export class FlowRows {
  readonly columns: Columns;
  private readonly keyColumns: readonly number[];
  private readonly attributeColumns: readonly number[];
  private readonly fullKeyAt: number;
  private readonly attributesOf: ReturnType<typeof attributeCache>;
  private previous: readonly string[] = [];
  private suspects: readonly number[] | undefined;
  private key: KeySink | undefined;
  private attributes: SentAttributes | undefined;

  constructor(
    readonly sink: FlowSink,
    private readonly header: Header,
    private readonly dialect: Dialect,
    private readonly findings: Findings,
  ) {
    this.columns = header.columnsOf(sink.structure);
    this.fullKeyAt = dialect.keyColumn ? header.position(dialect.keyColumn) : -1;
    this.keyColumns = [...this.columns.dimensions, this.fullKeyAt].filter((at) => at >= 0);
    this.attributeColumns = this.columns.attributes.map(({ at }) => at);
    this.attributesOf = attributeCache(sink);
  }

  read(cells: readonly string[], line: number, deleting: boolean): void {
    const { columns, dialect } = this;
    if (!this.key || differ(cells, this.previous, this.keyColumns)) this.key = this.readKey(cells, line);
    if (!this.attributes || differ(cells, this.previous, this.attributeColumns))
      this.attributes = this.readAttributes(cells);
    this.previous = cells;
    if (!this.key || (deleting && !this.isSafeToDelete(cells, line))) return;

    const period = columns.time < 0 ? '' : codeIn(cells[columns.time]!);
    const text = columns.value < 0 ? undefined : cells[columns.value]!.trim();
    const isWhole = dialect.wholeRows && period !== '';
    this.key.mention(line);
    if (deleting && isWhole) this.key.row(line, period, undefined, this.attributesOf([]));
    else this.key.row(line, period, text === '' && !isWhole ? undefined : text, this.attributes);
  }

  private readKey(cells: readonly string[], line: number): KeySink | undefined {
    const codes = this.columns.dimensions.map((at) => (at < 0 ? '' : codeIn(cells[at]!)));
    if (this.fullKeyAt < 0) return this.sink.key(codes);
    const fullKey = cells[this.fullKeyAt]!.trim();
    const spelled = fullKey.split('.').slice(1);
    if (
      spelled.length === codes.length &&
      spelled.every((code, at) => this.columns.dimensions[at]! < 0 || code === codes[at]!.trim())
    ) {
      return this.sink.key(spelled);
    }
    // A mistyped code is reported as such, beside the disagreement that it causes.
    this.sink.key(codes).mention(line);
    const message =
      this.keyColumns.length > 1
        ? `KEY is ${quote(fullKey)}, but the dimensions spell ${quote(codes.join('.'))}. Make them agree.`
        : `KEY ${quote(fullKey)} must be the flow and then ${codes.length} codes, joined by dots.`;
    this.findings.error('bad-key', { line, key: { text: quote(codes.join('.')).slice(1, -1) } }, message);
    return undefined;
  }

  private readAttributes(cells: readonly string[]): SentAttributes {
    const sent: [string, string][] = [];
    for (const { id, at, coded } of this.columns.attributes) {
      const text = cells[at]!;
      if (text !== '') sent.push([id, coded ? withoutLabel(readText(text)) : readText(text)]);
    }
    return this.attributesOf(sent);
  }

  /** A Delete reaches further the less it names, so a cell under a mistyped heading must not be passed over. */
  private isSafeToDelete(cells: readonly string[], line: number): boolean {
    const { dimensions, time, foreign } = this.columns;
    const lacksColumn = time < 0 || (this.fullKeyAt < 0 && dimensions.includes(-1));
    this.suspects ??= foreign.filter((column) => lacksColumn || this.sink.resembles(this.header.names[column]!));
    const at = foreign.find(
      (column) => cells[column]!.trim() === '-' || (cells[column]!.trim() !== '' && this.suspects!.includes(column)),
    );
    if (at === undefined) return true;
    const message = `The column ${quote(this.header.names[at]!)} is not known, and without it this row would delete more. Mend its heading.`;
    this.findings.error('unknown-attribute', { line }, message);
    return false;
  }
}

function differ(cells: readonly string[], previous: readonly string[], columns: readonly number[]): boolean {
  for (const at of columns) if (cells[at] !== previous[at]) return true;
  return false;
}

/** SDMX-CSV 2.1 writes a tilde for a dimension that a row has nothing to do with. */
function codeIn(cell: string): string {
  return cell === '~' ? '' : withoutLabel(readText(cell));
}
