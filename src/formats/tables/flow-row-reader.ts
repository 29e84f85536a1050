import { OBS_PRE_BREAK } from '../../model/data/flags.js';
import type { FlowSink, KeySink, SentAttributes } from '../../model/transmissions/sink.js';
import { quote } from '../../model/text.js';
import { attributeCache } from '../attribute-cache.js';
import type { Grid } from './grid.js';
import { readText, withoutLabel } from './cell.js';
import type { ReadDialect } from './dialect.js';
import type { Columns, Header } from './header.js';
import type { TableReadContext } from './read-context.js';

/** Passes a table's rows for one flow to its sink. A row mostly repeats the one before, and only what differs is read. */
export class FlowRows {
  readonly columns: Columns;
  private readonly keyColumns: readonly number[];
  private readonly attributeColumns: readonly number[];
  private readonly fullKeyAt: number;
  private readonly wholeRows: boolean;
  private readonly attributesOf: ReturnType<typeof attributeCache>;
  private previous: readonly string[] = [];
  private suspects: readonly number[] | undefined;
  private key: KeySink | undefined;
  private attributes: SentAttributes | undefined;

  constructor(
    readonly sink: FlowSink,
    private readonly header: Header,
    dialect: ReadDialect,
    private readonly grid: Grid,
    private readonly reading: TableReadContext,
    /** Whether the key column begins with the flow. */
    private readonly hasPrefix: boolean,
  ) {
    this.columns = header.columnsOf(sink.structure);
    this.fullKeyAt = dialect.keyColumn ? header.position(dialect.keyColumn) : -1;
    this.keyColumns = [...this.columns.dimensions, this.fullKeyAt].filter((at) => at >= 0);
    this.attributeColumns = this.columns.attributes.map(({ at }) => at);
    this.attributesOf = attributeCache(sink);
    // The ECB's layout has the dimensions right after the key. A template that is saved as CSV has not.
    const isPlain = this.fullKeyAt >= 0 && (this.fullKeyAt > 0 || !hasPrefix || !this.columns.dimensions.includes(1));
    this.wholeRows = dialect.wholeRows && !isPlain && grid.delimiter !== undefined;
  }

  read(cells: readonly string[], line: number, deleting: boolean): void {
    const { columns } = this;
    const { numbers, periods } = this.reading.repairs;
    if (!this.key || differ(cells, this.previous, this.keyColumns)) this.key = this.readKey(cells, line);
    if (!this.attributes || differ(cells, this.previous, this.attributeColumns))
      this.attributes = this.readAttributes(cells, line);
    this.previous = cells;
    if (!this.key || (deleting && !this.isSafeToDelete(cells, line))) return;

    const written = columns.time < 0 ? '' : codeIn(cells[columns.time]!);
    const period = written && periods.read(written, line, this.key.frequency);
    const cell = columns.value < 0 ? undefined : cells[columns.value]!.trim();
    const text = cell && !deleting ? numbers.read(cell, line, columns.value, this.grid) : cell;
    const isWhole = this.wholeRows && period !== '';
    this.key.reportKeyErrors(line);
    if (deleting && isWhole) this.key.row(line, period, undefined, this.attributesOf([]));
    else this.key.row(line, period, text === '' && !isWhole ? undefined : text, this.attributes);
  }

  private readKey(cells: readonly string[], line: number): KeySink | undefined {
    const { sink, reading, hasPrefix } = this;
    const codes = this.columns.dimensions.map((at) => (at < 0 ? '' : codeIn(cells[at]!)));
    if (this.fullKeyAt < 0) return reading.key(sink, codes, line);
    const fullKey = withoutLabel(cells[this.fullKeyAt]!).trim();
    const spelled = fullKey.split('.').slice(hasPrefix ? 1 : 0);
    const agree = (a: readonly string[], b: readonly string[]): boolean =>
      a.every((code, at) => this.columns.dimensions[at]! < 0 || code === b[at]);
    if (
      spelled.length === codes.length &&
      (agree(spelled, codes) || agree(reading.codes(sink, spelled, line), reading.codes(sink, codes, line)))
    )
      return reading.key(sink, spelled, line);
    // A mistyped code is reported as such, beside the disagreement that it causes.
    reading.key(sink, codes, line).reportKeyErrors(line);
    const message =
      this.keyColumns.length > 1
        ? `KEY is ${quote(fullKey)}, but the dimensions spell ${quote(codes.join('.'))}. Make them agree.`
        : `KEY ${quote(fullKey)} must be ${codes.length} codes joined by dots, with the flow in front or without.`;
    const key = { text: quote((this.keyColumns.length > 1 ? codes : spelled).join('.')).slice(1, -1) };
    reading.sink.findings.error('bad-key', { line, key }, message);
    return undefined;
  }

  private readAttributes(cells: readonly string[], line: number): SentAttributes {
    const { codes, numbers } = this.reading.repairs;
    const sent: [string, string][] = [];
    for (const { attribute, at } of this.columns.attributes) {
      const { id, codelist, numeric } = attribute;
      const text = readText(cells[at]!);
      if (text === '') continue;
      if (codelist) sent.push([id, codes.read(attribute, withoutLabel(text), line)]);
      else
        sent.push([
          id,
          (numeric || id === OBS_PRE_BREAK) && /\d/.test(text) ? numbers.read(text.trim(), line, at, this.grid) : text,
        ]);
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
    this.reading.sink.findings.error('unknown-attribute', { line }, message);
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
