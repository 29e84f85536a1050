/*
 * A download from the ECB's data portal or from its old Statistical Data Warehouse. It has a row for each period and a
 * column for each series, which columns of flags may follow. An empty cell means that there is no observation.
 *
 *   DATE,TIME PERIOD,Bread (PRICES.M.DE.BREAD),Milk (PRICES.M.DE.MILK)
 *   2024-01-31,2024Jan,1.5,0.9
 *
 * The old warehouse puts rows of descriptions between the header and the data. They give the unit, and the headings of
 * the columns of flags.
 */

import { OBS_COM, OBS_STATUS } from '../../model/data/flags.js';
import { Period } from '../../model/data/period.js';
import { ParseError } from '../../model/errors.js';
import { quote } from '../../model/text.js';
import type { FlowSink, KeySink } from '../../model/transmissions/sink.js';
import { createAttributeCache, type AttributeCache } from '../attribute-cache.js';
import { unescapeFormula, withoutLabel } from '../tables/cell.js';
import { isConfidentialMark, isFlagHeading } from '../tables/flag-signs.js';
import type { Grid } from '../tables/grid.js';
import type { TableReadContext, TableReader } from '../tables/read-context.js';
import { isHidingFlag } from '../tables/unread-flags.js';

/** Matches a dataflow with a series key, either alone or in brackets after the series' title. */
const SERIES_HEADING = /(?:^|\()([A-Za-z]\w*)((?:\.[\w@$-]+){2,})\)?$/;
/** Matches the heading of a column of periods, which may be empty. */
const TIME_HEADING = /^(|date|time|period|time[ _]period)$/i;
/** The scales in a unit such as "[Millions of Euro]". They stand for UNIT_MULT 3, 6, 9 and 12. */
const SCALES = ['Thousands', 'Millions', 'Billions', 'Trillions'];
/** The headings of the columns of flags, each with the attribute that the column holds. */
const FLAG_HEADINGS: readonly [RegExp, string][] = [
  [/^obs[._ ]*status$/i, OBS_STATUS],
  [/^(obs[._ ]*conf(identiality)?\.?|conf[._ ]*status([._ ]*obs)?)$/i, 'OBS_CONF'],
  [/^obs[._ ]*com(ment)?$/i, OBS_COM],
];

/** Whether a row is the header of a download: one or two columns of periods, and then a series key. */
export function isDownloadHeader(cells: readonly string[]): boolean {
  const texts = cells.map((cell) => cell.trim());
  const first = texts.findIndex((text) => !TIME_HEADING.test(text));
  return first > 0 && first <= 2 && SERIES_HEADING.test(texts[first]!.slice(-300));
}

/** The column that holds the values of one series. */
interface SeriesColumn {
  readonly at: number;
  readonly flow: FlowSink;
  readonly key: KeySink;
  readonly attributesOf: AttributeCache;
  /** The position of each of the series' columns of flags, by attribute id. */
  readonly attributes: Map<string, number>;
}

/** Reads the rows of a download into the sink. */
export class DownloadReader implements TableReader {
  /** The number of columns of periods at the start of each row. */
  private readonly timeColumnCount: number;
  private readonly series: SeriesColumn[] = [];
  /** The positions of the columns that hold a series or a flag, or that the sender has said to ignore. */
  private readonly knownColumns = new Set<number>();
  /** The columns that have been reported as `unread-flags`. */
  private readonly suspectColumns = new Set<number>();
  /** Whether a row with a period has been seen. The rows before it are descriptions. */
  private hasReachedData = false;
  private width: number;

  constructor(
    header: readonly string[],
    line: number,
    private readonly grid: Grid,
    private readonly context: TableReadContext,
  ) {
    context.enterDataSet('Replace');
    this.width = header.length;
    this.timeColumnCount = header.findIndex((text) => !TIME_HEADING.test(text.trim()));
    header.forEach((text, at) => {
      const [, id, codes] = SERIES_HEADING.exec(text.trim().slice(-300)) ?? [];
      if (id) this.addSeries(id, codes!.slice(1).split('.'), at, line);
      else if (at >= this.timeColumnCount) this.addFlag(text, at, line);
    });
  }

  read(cells: readonly string[], line: number): void {
    const times = cells.slice(0, this.timeColumnCount).map((text) => text.trim());
    this.hasReachedData ||= times.some((text) => /\d/.test(text));
    if (!this.hasReachedData) return this.readPreamble(cells, line);
    this.checkUnreadCells(cells, line);
    if (this.grid.delimiter === ',' && cells.length > this.width) {
      const message = `The row has ${cells.length} fields, and the header ${this.width}. Put numbers that hold a comma in quotes.`;
      return this.context.sink.findings.error('unreadable', { line }, message);
    }
    const stray = cells.findIndex(
      (text, at) => at >= this.timeColumnCount && text.trim() !== '' && !this.knownColumns.has(at),
    );
    if (stray >= 0)
      return this.context.sink.findings.error(
        'unreadable',
        { line },
        `Column ${stray + 1} has ${quote(cells[stray]!)}, and no heading that says what it is.`,
      );
    for (const column of this.series) this.readCell(column, times, cells, line);
  }

  /**
   * Reports flags that no series would get: those in a column without a heading or in a column of periods, and those
   * in a single column after several series, which the sender may mean for all of them.
   */
  private checkUnreadCells(cells: readonly string[], line: number): void {
    for (const [at, text] of cells.entries()) {
      if (text === '' || this.knownColumns.has(at)) continue;
      if (isConfidentialMark(text) || (/^\s*[a-z]\s*$/i.test(text) && isHidingFlag(text)))
        this.reportFlags(at, '', line, `it has ${quote(text)}`);
    }
    const first = this.series.find((column) => flagColumnOf(column) !== undefined);
    if (this.series.length < 2 || first !== this.series.at(-1)) return;
    const at = flagColumnOf(first!)!;
    const text = cells[at] ?? '';
    if (!isHidingFlag(codeIn(text.trim())) || this.suspectColumns.has(at)) return;
    this.suspectColumns.add(at);
    const message =
      `Column ${at + 1} has ${quote(text)}, which is read only for the series on its left. The other series have ` +
      'no flags, so it may be meant for them too. Give each series a column of flags of its own.';
    this.context.sink.findings.error('unread-flags', { line }, message);
  }

  private reportFlags(at: number, heading: string, line: number, sign: string): void {
    if (this.suspectColumns.has(at)) return;
    this.suspectColumns.add(at);
    this.context.unreadFlags.reportColumn(at, heading.trim(), line, sign, this.series[0]?.flow.structure);
  }

  private addSeries(id: string, codes: readonly string[], at: number, line: number): void {
    const { sink } = this.context;
    this.knownColumns.add(at);
    const flow = sink.flow({ type: 'dataflow', reference: { id: sink.flowId(id) ?? id } }, line);
    if (!flow) return;
    const { length } = flow.structure.dimensions;
    if (codes.length !== length)
      return sink.findings.error(
        'bad-key',
        { line },
        `The key over column ${at + 1} has ${codes.length} codes, and ${id} has ${length} dimensions.`,
      );
    const key = this.context.resolveKey(flow, codes, line);
    key.reportKeyErrors(line);
    this.series.push({ at, flow, key, attributesOf: createAttributeCache(flow), attributes: new Map() });
  }

  /** Registers a column of flags. It belongs to the nearest series on its left. */
  private addFlag(heading: string, at: number, line: number): void {
    if (heading.trim() === '') return;
    const kind = FLAG_HEADINGS.find(([pattern]) => pattern.test(heading.trim()))?.[1];
    const owner = this.series.findLast((column) => column.at < at);
    const id = (kind === 'OBS_CONF' ? observationFlagOf(owner) : undefined) ?? kind;
    const isRead = id !== undefined && owner !== undefined && !owner.attributes.has(id);
    this.knownColumns.add(at);
    if (!isRead && this.context.unreadFlags.isIgnored(heading)) return;
    if (!isRead && isFlagHeading(heading))
      return this.reportFlags(at, heading, line, 'its heading is like that of a flag');
    if (!id || owner?.attributes.has(id))
      throw new ParseError(
        `The heading ${quote(heading)} of column ${at + 1} has no series key, and is no flag of one.`,
        line,
      );
    owner?.attributes.set(id, at);
  }

  /** Reads a row of descriptions from the old warehouse. It takes UNIT_MULT and the headings of flags from it. */
  private readPreamble(cells: readonly string[], line: number): void {
    if (this.series.some(({ at }) => /^\s*-?\d[\d.,]*\s*$/.test(cells[at] ?? '')))
      throw new ParseError('The row has values, but no period.', line);
    this.width = Math.max(this.width, cells.length);
    this.checkDescriptions(cells, line);
    for (const { at, flow, key, attributesOf } of this.series) {
      const scale = SCALES.indexOf(/^\s*\[(\w+) of /.exec(cells[at] ?? '')?.[1] ?? '');
      if (scale >= 0 && flow.structure.attribute('UNIT_MULT'))
        key.row(line, '', undefined, attributesOf([['UNIT_MULT', String(3 * (scale + 1))]]));
    }
    cells.forEach(
      (text, at) => at >= this.timeColumnCount && !this.knownColumns.has(at) && this.addFlag(text, at, line),
    );
  }

  /** Reports a row of descriptions that flags whole series, because such a row is not read. */
  private checkDescriptions(cells: readonly string[], line: number): void {
    const label = cells[0]!.trim().replace(/:$/, '');
    if (this.context.unreadFlags.isIgnored(label)) return;
    const flag = this.series
      .map(({ at }) => cells[at] ?? '')
      .find((text) => isConfidentialMark(text) || (isFlagHeading(label) && isHidingFlag(text)));
    if (flag === undefined) return;
    const message =
      `The row is not read, and ${quote(flag)} may be a confidentiality flag. ` +
      'Put the flags of each series into a column OBS_CONF on its right.';
    this.context.sink.findings.error('unread-flags', { line }, message);
  }

  private readCell(
    { at, flow, key, attributes, attributesOf }: SeriesColumn,
    times: readonly string[],
    cells: readonly string[],
    line: number,
  ): void {
    const { numbers, periods, codes } = this.context.repairs;
    const sent = [...attributes].flatMap(([id, column]): [string, string][] => {
      const text = cells[column]?.trim() ?? '';
      const attribute = flow.structure.attribute(id);
      if (text === '') return [];
      if (!attribute?.codelist) return [[id, unescapeFormula(text)]];
      return [[id, codes.read(attribute, codeIn(text), line)]];
    });
    const text = cells[at]?.trim() ?? '';
    if (text === '' && sent.length === 0) return;
    // The portal gives each row's last day, and then its period in the frequency of one of the series. Only a period in
    // this series' frequency counts. If both columns give one, they must agree.
    const candidates = times.map((time) => periods.read(time, line, key.frequency));
    const [period = candidates[0]!, other = period] = candidates.filter(
      (candidate) => candidate !== '' && Period.parse(candidate)?.frequency === key.frequency,
    );
    if (other !== period)
      return this.context.sink.findings.error(
        'bad-period',
        { line },
        `${times.map(quote).join(' and ')} are different periods. Make them agree.`,
      );
    key.row(line, period, text === '' ? undefined : numbers.read(text, line, at, this.grid), attributesOf(sent));
  }
}

/** Returns the code in a cell. A download writes a code after its name, as in "Provisional value (P)". */
function codeIn(text: string): string {
  return /\((\w+)\)$/.exec(text)?.[1] ?? withoutLabel(text);
}

/** Returns the id under which the DSD of a series flags observations as confidential, if it has one. */
function observationFlagOf(column: SeriesColumn | undefined): string | undefined {
  const structure = column?.flow.structure;
  return structure?.confidentialityIds.find((id) => !structure.attribute(id)!.level);
}

/** Returns the position of the column with a series' confidentiality flags, if it has one. */
function flagColumnOf({ attributes, flow }: SeriesColumn): number | undefined {
  for (const [id, at] of attributes) if (flow.structure.confidentialityIds.includes(id)) return at;
  return undefined;
}
