/*
 * Writes the body of a GESMES/TS message. The format wants all observations first, and then the attributes level by
 * level, but the series are streamed. So each section is one pass over the series. The first pass writes an ARR for
 * each run of consecutive periods, and notes which levels have attributes and need a pass. For example, January,
 * February and April become:
 *
 *   ARR++M:DE:BREAD:202401202402:710:1.5:A+1.6:A'
 *   ARR++M:DE:BREAD:202404:610:1.7:A'
 */

import { memoizeByAttributes, type Attributes } from '../../model/data/attributes.js';
import { OBS_PRE_BREAK } from '../../model/data/flags.js';
import { durationOf, type Period } from '../../model/data/period.js';
import type { Series } from '../../model/data/series.js';
import { NOT_SENT, parseValue } from '../../model/data/value.js';
import { groupBy } from '../../model/group-by.js';
import type { DataSet } from '../../model/queries/message.js';
import type { Structure } from '../../model/structures/structure.js';
import { unsupportedByFormat } from '../format.js';
import { cellAttributeIdsOf, formatCellValue } from './cell.js';
import { escapeEdifact } from './segments.js';
import { formatPeriods, MAX_PERIODS } from './time.js';

/** One part of a message's body, which is written in one pass over the series of the data set. */
export interface BodySection {
  /** The segments that go before the section's first segment. */
  readonly opening: readonly string[];
  /** The segments that go first if the section continues in another message. */
  readonly reopening: readonly string[];
  /** Returns the segments that a series has in this section, without their terminators. */
  write(series: Series): string[];
}

const ATTRIBUTES_START = 'FNS+Attributes:10';
/** An FTX segment holds a text in up to five components of 70 characters. */
const COMPONENT_LENGTH = 70;
const COMPONENTS_IN_SEGMENT = 5;
/** The code of each attachment level in a REL segment. Sibling groups count as the series level. */
const LEVELS = { dataSet: 1, series: 4, observation: 5 };

/** Formats the segments of one data set: first its observations, and then its attributes level by level. */
export class MessageBody {
  private readonly structure: Structure;
  private readonly cellAttributeIds: readonly string[];
  private readonly deleting: boolean;
  /** The attachment levels at which the first pass has found attributes. */
  private readonly levels = new Set<number>();
  /** The attributes of groups and of the data set that have already been written. */
  private readonly written = new Set<string>();

  constructor(
    private readonly dataSet: DataSet,
    private readonly withAttributes: boolean,
  ) {
    this.structure = dataSet.flow.structure;
    this.deleting = dataSet.action === 'Delete';
    this.cellAttributeIds = this.deleting ? [] : cellAttributeIdsOf(this.structure);
  }

  /** Yields the sections in order. The caller must write each before it asks for the next. */
  *sections(): Generator<BodySection> {
    yield { opening: [], reopening: [], write: (series) => this.formatArrays(series) };
    for (const [at, level] of [...this.levels].sort().entries()) {
      const reopening = [ATTRIBUTES_START, `REL+Z01+${level}`];
      const write = (series: Series): string[] =>
        level === LEVELS.observation
          ? this.formatObservationAttributes(series)
          : this.formatSeriesAttributes(series, level);
      yield { opening: reopening.slice(at === 0 ? 0 : 1), reopening, write };
    }
  }

  /** Returns the ARR segments with a series' observations or deletions, and notes the levels of its attributes. */
  private formatArrays(series: Series): string[] {
    const { key, attributes, observations } = series;
    for (const [id] of this.attributesToWrite(series))
      this.levels.add(this.structure.attribute(id)!.level!.length === 0 ? LEVELS.dataSet : LEVELS.series);
    const start = `ARR++${key.codes.join(':')}`;
    if (key.isPartial && (observations.length > 0 || (attributes.size === 0 && key.codes.at(-1) === '')))
      throw unsupportedByFormat(`delete under the partial key ${key.text}`);
    if (observations.length === 0) return attributes.size === 0 ? [start] : [];
    const flagsOf = memoizeByAttributes((observationAttributes) => this.formatFlags(observationAttributes));
    const runs: { first: Period; last: Period; count: number; cells: string }[] = [];
    for (const { period, value, attributes: observationAttributes } of observations) {
      const flags = flagsOf(observationAttributes);
      if (!this.deleting && value === NOT_SENT && flags !== '')
        throw unsupportedByFormat(`have flags without a value for ${period.text}`);
      if (this.deleting ? observationAttributes.size > 0 : value === NOT_SENT) continue;
      const run = runs.at(-1);
      const cell = this.deleting ? '' : formatCellValue(value) + flags;
      if (run?.last.next.id !== period.id || run.count === MAX_PERIODS)
        runs.push({ first: period, last: period, count: 1, cells: cell && `:${cell}` });
      else Object.assign(run, { last: period, count: run.count + 1, cells: run.cells + (cell && `+${cell}`) });
    }
    return runs.map(({ first, last, cells }) => `${start}:${formatPeriods(first, last)}${cells}`);
  }

  /**
   * Formats the flags that follow the value in a cell. It also notes whether the observation has other attributes,
   * which need a section of their own.
   */
  private formatFlags(attributes: Attributes): string {
    if (!this.withAttributes) return '';
    if (this.attributesOutsideCell(attributes).size > 0) this.levels.add(LEVELS.observation);
    const texts = this.cellAttributeIds.map((id) => {
      const text = attributes.get(id) ?? '';
      return id === OBS_PRE_BREAK && text !== '' && !/^(-|-?[\d.]{1,14})$/.test(text)
        ? formatCellValue(parseValue(text)!)
        : escapeEdifact(toLatin1(text));
    });
    return `:${texts.join(':')}`.replace(/(?<!\?):+$/, '');
  }

  /** Returns the attributes of an observation for which a cell has no place. */
  private attributesOutsideCell(attributes: Attributes): Attributes {
    return attributes.filter((id) => !this.cellAttributeIds.includes(id));
  }

  /**
   * Returns the series' attributes that must be written. A TIME_FORMAT that only follows from the frequency is left
   * out, because the format code of the periods says the same.
   */
  private attributesToWrite({ key, attributes }: Series): Attributes {
    const frequency = this.structure.frequencyOf(key);
    const keyDefaults = this.deleting ? undefined : this.dataSet.flow.family?.keyDefaults;
    return attributes.filter(
      (id, text) => !(frequency && keyDefaults?.get(id) === 'frequency' && text === durationOf(frequency)),
    );
  }

  /** Returns the segments for a series' attributes at one level above the observation. */
  private formatSeriesAttributes(series: Series, level: number): string[] {
    const byKey = groupBy(this.attributesToWrite(series), ([id]) =>
      series.key.partialKeyAt(this.structure.attribute(id)!.level!).codes.join(':').replace(/:+$/, ''),
    );
    return [...byKey].flatMap(([key, pairs]) => {
      // Every series of a group carries the group's attributes, but they are written only once.
      const unwritten =
        key === series.key.codes.join(':')
          ? pairs
          : pairs.filter(([id]) => this.written.size < this.written.add(`${level} ${key} ${id}`).size);
      if (unwritten.length === 0 || (key === '') !== (level === LEVELS.dataSet)) return [];
      return [key === '' ? 'ARR+0' : `ARR+${key.split(':').length}+${key}`, ...this.formatAttributes(unwritten)];
    });
  }

  /** Returns the segments for the attributes of observations that did not fit into their cells. */
  private formatObservationAttributes({ key: { codes }, observations }: Series): string[] {
    const valuesOf = memoizeByAttributes((attributes) => this.formatAttributes(this.attributesOutsideCell(attributes)));
    return observations.flatMap(({ period, attributes }) =>
      valuesOf(attributes).length === 0
        ? []
        : [`ARR+${codes.length + 2}+${codes.join(':')}:${formatPeriods(period)}`, ...valuesOf(attributes)],
    );
  }

  /** Returns an IDE segment for each attribute, followed by its code or its text. A Delete has no values. */
  private formatAttributes(pairs: Iterable<readonly [string, string]>): string[] {
    return [...pairs].flatMap(([id, text]) => {
      const isCoded = this.structure.attribute(id)!.codelist !== undefined;
      const heading = `IDE+${isCoded ? 'Z10' : 'Z11'}+${id}`;
      if (this.deleting) return [heading];
      return isCoded ? [heading, `CDV+${text}`] : [heading, ...formatTextSegments(toLatin1(text))];
    });
  }
}

/** Cuts a text into FTX segments. It is escaped after cutting, because escapes do not count towards the length. */
function formatTextSegments(text: string): string[] {
  const cut = (whole: string, size: number): string[] =>
    Array.from({ length: Math.ceil(whole.length / size) }, (_, at) => whole.slice(at * size, (at + 1) * size));
  return cut(text, COMPONENT_LENGTH * COMPONENTS_IN_SEGMENT).map(
    (part) => `FTX+ACM+++${cut(part, COMPONENT_LENGTH).map(escapeEdifact).join(':')}`,
  );
}

/**
 * Replaces each character outside Latin-1 by exactly one inside it, so that a text still fits its maximum length. A
 * letter loses its accent, a line break becomes a space, and a character with no equivalent becomes a question mark.
 */
function toLatin1(text: string): string {
  return text.replace(/[^\t -~\xa0-\xff]/gu, (character) => {
    const equivalents = [
      [/\s/, ' '],
      [/[‘’‚]/, "'"],
      [/[“”„]/, '"'],
      [/[–—−]/, '-'],
    ] as const;
    return (
      equivalents.find(([pattern]) => pattern.test(character))?.[1] ??
      /^[A-Za-z]/.exec(character.normalize('NFD'))?.[0] ??
      '?'
    );
  });
}
