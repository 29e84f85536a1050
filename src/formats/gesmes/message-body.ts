import { memoizeByAttributes, type Attributes } from '../../model/data/attributes.js';
import { OBS_PRE_BREAK } from '../../model/data/flags.js';
import { groupBy } from '../../model/group-by.js';
import type { DataSet } from '../../model/queries/message.js';
import { durationOf, type Period } from '../../model/data/period.js';
import type { Series } from '../../model/data/series.js';
import type { Structure } from '../../model/structures/structure.js';
import { NOT_SENT, parseValue } from '../../model/data/value.js';
import { unsupportedByFormat } from '../format.js';
import { slotsOf, formatCell } from './cell.js';
import { escapeEdifact } from './segments.js';
import { MAX_PERIODS, formatPeriods } from './time.js';

/** One pass over the series of a data set. */
export interface Section {
  /** What stands before its first segment, and before its first in a further message. */
  readonly opening: readonly string[];
  readonly reopening: readonly string[];
  write(series: Series): string[];
}

const OPEN_ATTRIBUTES = 'FNS+Attributes:10';
const [COMPONENT, COMPONENTS_IN_SEGMENT] = [70, 5];
const LEVELS = { dataSet: 1, series: 4, observation: 5 };

/** The segments of one data set: its observations, and then its attributes level by level. */
export class MessageBody {
  private readonly structure: Structure;
  private readonly slots: readonly string[];
  private readonly deleting: boolean;
  /** The levels at which the first pass has seen attributes. */
  private readonly levels = new Set<number>();
  private readonly written = new Set<string>();

  constructor(
    private readonly dataSet: DataSet,
    private readonly withAttributes: boolean,
  ) {
    this.structure = dataSet.flow.structure;
    this.deleting = dataSet.action === 'Delete';
    this.slots = this.deleting ? [] : slotsOf(this.structure);
  }

  *sections(): Generator<Section> {
    yield { opening: [], reopening: [], write: (series) => this.arrays(series) };
    for (const [at, level] of [...this.levels].sort().entries()) {
      const reopening = [OPEN_ATTRIBUTES, `REL+Z01+${level}`];
      const write = (series: Series): string[] =>
        level === LEVELS.observation ? this.ofObservations(series) : this.above(series, level);
      yield { opening: reopening.slice(at === 0 ? 0 : 1), reopening, write };
    }
  }

  private arrays(series: Series): string[] {
    const { key, attributes, observations } = series;
    for (const [id] of this.listed(series))
      this.levels.add(this.structure.attribute(id)!.level!.length === 0 ? LEVELS.dataSet : LEVELS.series);
    const start = `ARR++${key.codes.join(':')}`;
    if (key.isPartial && (observations.length > 0 || (attributes.size === 0 && key.codes.at(-1) === '')))
      throw unsupportedByFormat(`delete under the partial key ${key.text}`);
    if (observations.length === 0) return attributes.size === 0 ? [start] : [];
    const flagsOf = memoizeByAttributes((own) => this.flags(own));
    const runs: { first: Period; last: Period; count: number; cells: string }[] = [];
    for (const { period, value, attributes: own } of observations) {
      const flags = flagsOf(own);
      if (!this.deleting && value === NOT_SENT && flags !== '')
        throw unsupportedByFormat(`have flags without a value for ${period.text}`);
      if (this.deleting ? own.size > 0 : value === NOT_SENT) continue;
      const [run, cell] = [runs.at(-1), this.deleting ? '' : formatCell(value) + flags];
      if (run?.last.next.id !== period.id || run.count === MAX_PERIODS)
        runs.push({ first: period, last: period, count: 1, cells: cell && `:${cell}` });
      else Object.assign(run, { last: period, count: run.count + 1, cells: run.cells + (cell && `+${cell}`) });
    }
    return runs.map(({ first, last, cells }) => `${start}:${formatPeriods(first, last)}${cells}`);
  }

  /** What follows the value in a cell. It also notes whether there are attributes for which a cell has no place. */
  private flags(attributes: Attributes): string {
    if (!this.withAttributes) return '';
    if (this.beyondSlots(attributes).size > 0) this.levels.add(LEVELS.observation);
    const texts = this.slots.map((id) => {
      const text = attributes.get(id) ?? '';
      return id === OBS_PRE_BREAK && text !== '' && !/^(-|-?[\d.]{1,14})$/.test(text)
        ? formatCell(parseValue(text)!)
        : escapeEdifact(inLatin1(text));
    });
    return `:${texts.join(':')}`.replace(/(?<!\?):+$/, '');
  }

  private beyondSlots(attributes: Attributes): Attributes {
    return attributes.filter((id) => !this.slots.includes(id));
  }

  /** The format code of the periods stands in for a TIME_FORMAT that only follows from the frequency. */
  private listed({ key, attributes }: Series): Attributes {
    const frequency = this.structure.frequencyOf(key);
    const derived = this.deleting ? undefined : this.dataSet.flow.family?.keyDefaults;
    return attributes.filter(
      (id, text) => !(frequency && derived?.get(id) === 'frequency' && text === durationOf(frequency)),
    );
  }

  private above(series: Series, level: number): string[] {
    const byKey = groupBy(this.listed(series), ([id]) =>
      series.key.at(this.structure.attribute(id)!.level!).codes.join(':').replace(/:+$/, ''),
    );
    return [...byKey].flatMap(([key, pairs]) => {
      // A sibling group comes with each of its series.
      const fresh =
        key === series.key.codes.join(':')
          ? pairs
          : pairs.filter(([id]) => this.written.size < this.written.add(`${level} ${key} ${id}`).size);
      if (fresh.length === 0 || (key === '') !== (level === LEVELS.dataSet)) return [];
      return [key === '' ? 'ARR+0' : `ARR+${key.split(':').length}+${key}`, ...this.values(fresh)];
    });
  }

  private ofObservations({ key: { codes }, observations }: Series): string[] {
    const valuesOf = memoizeByAttributes((attributes) => this.values(this.beyondSlots(attributes)));
    return observations.flatMap(({ period, attributes }) =>
      valuesOf(attributes).length === 0
        ? []
        : [`ARR+${codes.length + 2}+${codes.join(':')}:${formatPeriods(period)}`, ...valuesOf(attributes)],
    );
  }

  private values(pairs: Iterable<readonly [string, string]>): string[] {
    return [...pairs].flatMap(([id, text]) => {
      const isCoded = this.structure.attribute(id)!.codelist !== undefined;
      const value = this.deleting ? [] : isCoded ? [`CDV+${text}`] : textSegments(inLatin1(text));
      return [`IDE+${isCoded ? 'Z10' : 'Z11'}+${id}`, ...value];
    });
  }
}

/** The text is cut first, since release characters do not count towards a length. */
function textSegments(text: string): string[] {
  const cut = (whole: string, size: number): string[] =>
    Array.from({ length: Math.ceil(whole.length / size) }, (_, at) => whole.slice(at * size, (at + 1) * size));
  return cut(text, COMPONENT * COMPONENTS_IN_SEGMENT).map(
    (part) => `FTX+ACM+++${cut(part, COMPONENT).map(escapeEdifact).join(':')}`,
  );
}

/** Each character stays one, so that a text still fits its length. A letter loses its accent, and a line break is a blank. */
function inLatin1(text: string): string {
  return text.replace(/[^\t -~\xa0-\xff]/gu, (character) => {
    const like = [
      [/\s/, ' '],
      [/[‘’‚]/, "'"],
      [/[“”„]/, '"'],
      [/[–—−]/, '-'],
    ] as const;
    return (
      like.find(([pattern]) => pattern.test(character))?.[1] ?? /^[A-Za-z]/.exec(character.normalize('NFD'))?.[0] ?? '?'
    );
  });
}
