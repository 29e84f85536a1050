import { ParseError } from '../../model/errors.js';
import { OBS_COM, OBS_STATUS } from '../../model/data/flags.js';
import { Period } from '../../model/data/period.js';
import type { FlowSink, KeySink } from '../../model/transmissions/sink.js';
import { quote } from '../../model/text.js';
import { attributeCache } from '../attribute-cache.js';
import { readText, withoutLabel } from '../tables/cell.js';
import type { TableReadContext, TableReader } from '../tables/read-context.js';
import type { Grid } from '../tables/grid.js';

/** A flow and a series key: alone, or in brackets after the series' title. */
const SERIES = /(?:^|\()([A-Za-z]\w*)((?:\.[\w@$-]+){2,})\)?$/;
const TIME = /^(|date|time|period|time[ _]period)$/i;
/** As in "[Millions of Euro]", each a thousand times the one before. */
const SCALES = ['Thousands', 'Millions', 'Billions', 'Trillions'];
const FLAGS: readonly [RegExp, string][] = [
  [/^obs[._ ]*status$/i, OBS_STATUS],
  [/^obs[._ ]*conf(identiality)?\.?$/i, 'OBS_CONF'],
  [/^obs[._ ]*com(ment)?$/i, OBS_COM],
];

/** Whether a row heads the periods, and then a column for each series. */
export function isDownloadHeader(cells: readonly string[]): boolean {
  const texts = cells.map((cell) => cell.trim());
  const first = texts.findIndex((text) => !TIME.test(text));
  return first > 0 && first <= 2 && SERIES.test(texts[first]!.slice(-300));
}

interface Column {
  readonly at: number;
  readonly flow: FlowSink;
  readonly key: KeySink;
  readonly attributesOf: ReturnType<typeof attributeCache>;
  /** The columns of its attributes, by id. */
  readonly attributes: Map<string, number>;
}

/** Reads a download from the ECB's data portal or its old warehouse. An empty cell there is no observation. */
export class Download implements TableReader {
  private readonly timeColumns: number;
  private readonly series: Column[] = [];
  private readonly known = new Set<number>();
  private hasBegun = false;
  private width: number;

  constructor(
    header: readonly string[],
    line: number,
    private readonly grid: Grid,
    private readonly reading: TableReadContext,
  ) {
    reading.enter('Replace');
    this.width = header.length;
    this.timeColumns = header.findIndex((text) => !TIME.test(text.trim()));
    header.forEach((text, at) => {
      const [, id, codes] = SERIES.exec(text.trim().slice(-300)) ?? [];
      if (id) this.addSeries(id, codes!.slice(1).split('.'), at, line);
      else if (at >= this.timeColumns) this.addFlag(text, at, line);
    });
  }

  read(cells: readonly string[], line: number): void {
    const times = cells.slice(0, this.timeColumns).map((text) => text.trim());
    this.hasBegun ||= times.some((text) => /\d/.test(text));
    if (!this.hasBegun) return this.readPreamble(cells, line);
    if (this.grid.delimiter === ',' && cells.length > this.width) {
      const message = `The row has ${cells.length} fields, and the header ${this.width}. Put numbers that hold a comma in quotes.`;
      return this.reading.sink.findings.error('unreadable', { line }, message);
    }
    const stray = cells.findIndex((text, at) => at >= this.timeColumns && text.trim() !== '' && !this.known.has(at));
    if (stray >= 0)
      return this.reading.sink.findings.error(
        'unreadable',
        { line },
        `Column ${stray + 1} has ${quote(cells[stray]!)}, and no heading that says what it is.`,
      );
    for (const column of this.series) this.readCell(column, times, cells, line);
  }

  private addSeries(id: string, codes: readonly string[], at: number, line: number): void {
    const { sink } = this.reading;
    this.known.add(at);
    const flow = sink.flow({ type: 'dataflow', reference: { id: sink.flowId(id) ?? id } }, line);
    if (!flow) return;
    const { length } = flow.structure.dimensions;
    if (codes.length !== length)
      return sink.findings.error(
        'bad-key',
        { line },
        `The key over column ${at + 1} has ${codes.length} codes, and ${id} has ${length} dimensions.`,
      );
    const key = this.reading.key(flow, codes, line);
    key.reportKeyErrors(line);
    this.series.push({ at, flow, key, attributesOf: attributeCache(flow), attributes: new Map() });
  }

  /** A column of flags belongs to the series on its left. */
  private addFlag(heading: string, at: number, line: number): void {
    if (heading.trim() === '') return;
    const id = FLAGS.find(([pattern]) => pattern.test(heading.trim()))?.[1];
    const owner = this.series.findLast((column) => column.at < at);
    if (!id || owner?.attributes.has(id))
      throw new ParseError(
        `The heading ${quote(heading)} of column ${at + 1} has no series key, and is no flag of one.`,
        line,
      );
    owner?.attributes.set(id, at);
    this.known.add(at);
  }

  /** Below the keys, the old warehouse describes each series in words, and heads the columns of its flags. */
  private readPreamble(cells: readonly string[], line: number): void {
    if (this.series.some(({ at }) => /^\s*-?\d[\d.,]*\s*$/.test(cells[at] ?? '')))
      throw new ParseError('The row has values, but no period.', line);
    this.width = Math.max(this.width, cells.length);
    for (const { at, flow, key, attributesOf } of this.series) {
      const scale = SCALES.indexOf(/^\s*\[(\w+) of /.exec(cells[at] ?? '')?.[1] ?? '');
      if (scale >= 0 && flow.structure.attribute('UNIT_MULT'))
        key.row(line, '', undefined, attributesOf([['UNIT_MULT', String(3 * (scale + 1))]]));
    }
    cells.forEach((text, at) => at >= this.timeColumns && !this.known.has(at) && this.addFlag(text, at, line));
  }

  private readCell(
    { at, flow, key, attributes, attributesOf }: Column,
    times: readonly string[],
    cells: readonly string[],
    line: number,
  ): void {
    const { numbers, periods, codes } = this.reading.repairs;
    const sent = [...attributes].flatMap(([id, column]): [string, string][] => {
      const [text, attribute] = [cells[column]?.trim() ?? '', flow.structure.attribute(id)];
      // A flag is written "Provisional value (P)".
      return text === ''
        ? []
        : [
            [
              id,
              attribute?.codelist
                ? codes.read(attribute, /\((\w+)\)$/.exec(text)?.[1] ?? withoutLabel(text), line)
                : readText(text),
            ],
          ];
    });
    const text = cells[at]?.trim() ?? '';
    if (text === '' && sent.length === 0) return;
    // The portal gives the last day, and then the period in the frequency of one of the series.
    const read = times.map((time) => periods.read(time, line, key.frequency));
    const [period = read[0]!, other = period] = read.filter(
      (one) => one !== '' && Period.parse(one)?.frequency === key.frequency,
    );
    if (other !== period)
      return this.reading.sink.findings.error(
        'bad-period',
        { line },
        `${times.map(quote).join(' and ')} are different periods. Make them agree.`,
      );
    key.row(line, period, text === '' ? undefined : numbers.read(text, line, at, this.grid), attributesOf(sent));
  }
}
