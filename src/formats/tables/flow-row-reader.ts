/*
 * Reads the key, period, value and attributes of each row of a table. This is a hot path. A row mostly repeats the row
 * before, so its key and its attributes are read again only if one of their cells has changed. For the second of these
 * rows, only the period and the value are read:
 *
 *   M,DE,BREAD,2024-01,1.5,A
 *   M,DE,BREAD,2024-02,1.6,A
 */

import { OBS_PRE_BREAK } from '../../model/data/flags.js';
import { quote } from '../../model/text.js';
import type { FlowSink, KeySink, SentAttributes } from '../../model/transmissions/sink.js';
import { createAttributeCache, type AttributeCache } from '../attribute-cache.js';
import { unescapeFormula, withoutLabel } from './cell.js';
import type { TableDialect } from './dialect.js';
import type { Grid } from './grid.js';
import type { ColumnPositions, TableHeader } from './header.js';
import type { TableReadContext } from './read-context.js';

/** Passes the rows of a table that belong to one dataflow to the sink of that dataflow. */
export class FlowRowReader {
  readonly columns: ColumnPositions;
  /** The positions of the columns that make up the key: the dimensions and KEY. */
  private readonly keyColumns: readonly number[];
  private readonly attributeColumns: readonly number[];
  /** The position of the KEY column, or -1. */
  private readonly fullKeyAt: number;
  private readonly hasWholeRows: boolean;
  private readonly attributesOf: AttributeCache;
  private previous: readonly string[] = [];
  /** The unknown columns that might be a component under a mistyped heading. Found at the first Delete row. */
  private suspectColumns: readonly number[] | undefined;
  private key: KeySink | undefined;
  private attributes: SentAttributes | undefined;

  constructor(
    readonly sink: FlowSink,
    private readonly header: TableHeader,
    dialect: TableDialect,
    private readonly grid: Grid,
    private readonly context: TableReadContext,
    /** Whether the cells of the KEY column begin with the dataflow. */
    private readonly keyHasFlow: boolean,
  ) {
    this.columns = header.locateComponents(sink.structure, (name) => context.unreadFlags.isIgnored(name));
    this.fullKeyAt = dialect.keyColumn ? header.positionOf(dialect.keyColumn) : -1;
    this.keyColumns = [...this.columns.dimensions, this.fullKeyAt].filter((at) => at >= 0);
    this.attributeColumns = this.columns.attributes.map(({ at }) => at);
    this.attributesOf = createAttributeCache(sink);
    // The ECB's own layout starts with KEY, which names the dataflow, and has the dimensions right after it. Any other
    // table with a KEY column, such as a template that was saved as CSV, is filled in by hand. There, as in every
    // workbook, an empty value means "not sent".
    const isPlain = this.fullKeyAt >= 0 && (this.fullKeyAt > 0 || !keyHasFlow || !this.columns.dimensions.includes(1));
    this.hasWholeRows = dialect.hasWholeRows && !isPlain && grid.delimiter !== undefined;
  }

  read(cells: readonly string[], line: number, isDelete: boolean): void {
    const { columns } = this;
    const { numbers, periods } = this.context.repairs;
    if (!this.key || cellsDiffer(cells, this.previous, this.keyColumns)) this.key = this.readKey(cells, line);
    if (!this.attributes || cellsDiffer(cells, this.previous, this.attributeColumns))
      this.attributes = this.readAttributes(cells, line);
    this.previous = cells;
    if (!this.key || (isDelete && !this.isSafeToDelete(cells, line))) return;

    const periodText = columns.time < 0 ? '' : codeIn(cells[columns.time]!);
    const period = periodText && periods.read(periodText, line, this.key.frequency);
    const cell = columns.value < 0 ? undefined : cells[columns.value]!.trim();
    const text = cell && !isDelete ? numbers.read(cell, line, columns.value, this.grid) : cell;
    const isWhole = this.hasWholeRows && period !== '';
    this.key.reportKeyErrors(line);
    if (isDelete && isWhole) this.key.row(line, period, undefined, this.attributesOf([]));
    else this.key.row(line, period, text === '' && !isWhole ? undefined : text, this.attributes);
  }

  /** Reads the key from the dimensions and from KEY. Returns undefined, with a finding, if the two disagree. */
  private readKey(cells: readonly string[], line: number): KeySink | undefined {
    const { sink, context, keyHasFlow } = this;
    const codes = this.columns.dimensions.map((at) => (at < 0 ? '' : codeIn(cells[at]!)));
    if (this.fullKeyAt < 0) return context.resolveKey(sink, codes, line);
    const fullKey = withoutLabel(cells[this.fullKeyAt]!).trim();
    const keyCodes = fullKey.split('.').slice(keyHasFlow ? 1 : 0);
    const agree = (a: readonly string[], b: readonly string[]): boolean =>
      a.every((code, at) => this.columns.dimensions[at]! < 0 || code === b[at]);
    if (
      keyCodes.length === codes.length &&
      (agree(keyCodes, codes) ||
        agree(context.repairCodes(sink, keyCodes, line), context.repairCodes(sink, codes, line)))
    )
      return context.resolveKey(sink, keyCodes, line);
    // If a mistyped code has caused the disagreement, that code is reported too.
    context.resolveKey(sink, codes, line).reportKeyErrors(line);
    const message =
      this.keyColumns.length > 1
        ? `KEY is ${quote(fullKey)}, but the dimension columns give the key ${quote(codes.join('.'))}. Make them agree.`
        : `KEY ${quote(fullKey)} must be ${codes.length} codes joined by dots, with the flow in front or without.`;
    const key = { text: quote((this.keyColumns.length > 1 ? codes : keyCodes).join('.')).slice(1, -1) };
    context.sink.findings.error('bad-key', { line, key }, message);
    return undefined;
  }

  private readAttributes(cells: readonly string[], line: number): SentAttributes {
    const { codes, numbers } = this.context.repairs;
    const sent: [string, string][] = [];
    for (const { attribute, at } of this.columns.attributes) {
      const { id, codelist, numeric } = attribute;
      const text = unescapeFormula(cells[at]!);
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

  /**
   * Checks that a Delete row has nothing under a mistyped heading, and reports an error if it has. The less a Delete
   * names, the more it removes, so ignoring such a cell would delete too much.
   */
  private isSafeToDelete(cells: readonly string[], line: number): boolean {
    const { dimensions, time, unknown } = this.columns;
    const lacksColumn = time < 0 || (this.fullKeyAt < 0 && dimensions.includes(-1));
    this.suspectColumns ??= unknown.filter(
      (column) => lacksColumn || this.sink.resemblesComponent(this.header.names[column]!),
    );
    const at = unknown.find(
      (column) =>
        cells[column]!.trim() === '-' || (cells[column]!.trim() !== '' && this.suspectColumns!.includes(column)),
    );
    if (at === undefined) return true;
    const message = `The column ${quote(this.header.names[at]!)} is not known, and without it this row would delete more. Correct its heading.`;
    this.context.sink.findings.error('unknown-attribute', { line }, message);
    return false;
  }
}

function cellsDiffer(cells: readonly string[], previous: readonly string[], columns: readonly number[]): boolean {
  for (const at of columns) if (cells[at] !== previous[at]) return true;
  return false;
}

/** Returns the code or period in a cell, without its label. SDMX-CSV 2.1 writes a tilde for an open dimension. */
function codeIn(cell: string): string {
  return cell === '~' ? '' : withoutLabel(unescapeFormula(cell));
}
