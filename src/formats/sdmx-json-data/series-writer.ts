/*
 * Writes the series of an SDMX-JSON data set. `dimensionAtObservation` decides how a key is divided between the series
 * and the observation. With the dimensions FREQ, REF_AREA and TIME_PERIOD at the indexes 0, 1 and 2:
 *
 *   TIME_PERIOD     "series":{"0:1":{"attributes":[],"observations":{"2":[1.5]}}}
 *   REF_AREA        "series":{"0:2":{"observations":{"1":[1.5]}}}
 *   AllDimensions   "observations":{"0:1:2":[1.5]}
 */

import { Attributes, memoizeByAttributes } from '../../model/data/attributes.js';
import type { Key } from '../../model/data/key.js';
import type { Period } from '../../model/data/period.js';
import type { Observation, Series } from '../../model/data/series.js';
import { formatValue, NOT_SENT } from '../../model/data/value.js';
import { splitIntoCells, type FlatEntry, type DataMessage } from '../../model/queries/message.js';
import { ALL_DIMENSIONS, TIME_PERIOD } from '../../model/structures/structure.js';
import type { Action } from '../../model/transmissions/sink.js';
import { unsupportedByFormat } from '../format.js';
import type { ComponentLayout, ValueIndex } from './component-layout.js';

/**
 * Writes the `series` or the `observations` of one data set. Call `start`, then `write` for each series, then `end`.
 */
export class JsonSeriesWriter {
  private readonly observationDimension: string;
  private isEmpty = true;
  /** In a Delete, the last series. It is written once the next series turns out to have another key. */
  private pending: Series | undefined;
  /** In a cross-sectional message, the key of the section that is open. */
  private section: string | undefined;

  constructor(
    private readonly layout: ComponentLayout,
    private readonly message: DataMessage,
    private readonly action: Action,
    /** Whether the action is written as Merge. There null leaves a value as it is, so a missing value is "NaN". */
    private readonly isMerge: boolean,
  ) {
    this.observationDimension = message.observationDimension ?? TIME_PERIOD;
  }

  start(): string {
    return this.observationDimension === ALL_DIMENSIONS ? '"observations":{' : '"series":{';
  }

  write(series: Series): string {
    if (series.key.isPartial) throw unsupportedByFormat(`have the partial key ${series.key.text}`);
    if (this.observationDimension === TIME_PERIOD)
      return this.action === 'Delete' ? this.writeDeletion(series) : this.formatTimeSeries(series);
    return splitIntoCells(series, this.action)
      .map((cell) => this.formatCell(series.key, cell))
      .join('');
  }

  end(): string {
    return (this.pending ? this.formatTimeSeries(this.pending) : '') + (this.section === undefined ? '}' : '}}}');
  }

  /**
   * Writes each key of a Delete only once, because a JSON object cannot repeat a name. A Delete may list a series
   * twice: some observations, and then the whole series. Deleting the whole series covers both.
   */
  private writeDeletion(series: Series): string {
    const { pending } = this;
    const isSameKey = pending?.key.text === series.key.text;
    if (!isSameKey || series.observations.length + series.attributes.size === 0) this.pending = series;
    return pending && !isSameKey ? this.formatTimeSeries(pending) : '';
  }

  private formatTimeSeries({ key, attributes, observations }: Series): string {
    const { layout } = this;
    const seriesEntries = layout.formatAttributes(layout.seriesAttributes, attributes).join();
    const start = `${this.nextSeparator()}"${this.formatKey(layout.seriesDimensions, key)}":{"attributes":[${seriesEntries}]`;
    if (observations.length === 0) return `${start}}`;
    const restOf = memoizeByAttributes((observationAttributes) =>
      this.formatObservationAttributes(observationAttributes),
    );
    let text = '';
    for (const observation of observations)
      text += `${text === '' ? '"' : ',"'}${layout.time.indexOf(observation.period.text)}":[${this.formatObservationValue(observation)}${restOf(observation.attributes)}]`;
    return `${start},"observations":{${text}}}`;
  }

  /** Formats one observation of a flat or cross-sectional message, and starts a new section where one is due. */
  private formatCell(key: Key, { attributes, observation }: FlatEntry): string {
    const { seriesDimensions: onSeries, observationDimensions: onObservation } = this.layout;
    const all = attributes.with(observation?.attributes ?? Attributes.none);
    const member = `"${this.formatKey(onObservation, key, observation?.period)}":[${this.formatObservationValue(observation)}${this.formatObservationAttributes(all)}]`;
    if (this.observationDimension === ALL_DIMENSIONS) return this.nextSeparator() + member;
    const openSection = this.section;
    const section = this.formatKey(onSeries, key, observation?.period);
    this.section = section;
    return section === openSection
      ? `,${member}`
      : `${openSection === undefined ? '' : '}},'}\n"${section}":{"observations":{${member}`;
  }

  /** Formats a key as indexes. TIME_PERIOD comes last, and is left off if the key stands for the series itself. */
  private formatKey(dimensions: readonly ValueIndex[], { codes }: Key, period?: Period): string {
    const { layout } = this;
    return dimensions
      .flatMap((dimension) => {
        const text = dimension === layout.time ? period?.text : codes[layout.dimensions.indexOf(dimension)];
        return text === undefined ? [] : dimension.indexOf(text);
      })
      .join(':');
  }

  private formatObservationValue(observation: Observation | undefined): string {
    if (this.message.withoutValues) return '';
    if (!observation || this.action === 'Delete') return 'null';
    if (this.isMerge) return observation.value === NOT_SENT ? 'null' : formatValue(observation.value, '"NaN"');
    if (observation.value === NOT_SENT)
      throw unsupportedByFormat(`have attributes without a value for ${observation.period.text}`);
    return formatValue(observation.value, 'null');
  }

  /** Formats the attributes that follow the value in an observation's list. */
  private formatObservationAttributes(attributes: Attributes): string {
    const entries = this.layout.formatAttributes(this.layout.observationAttributes, attributes);
    return (this.message.withoutValues ? entries : ['', ...entries]).join();
  }

  private nextSeparator(): string {
    const separator = this.isEmpty ? '\n' : ',\n';
    this.isEmpty = false;
    return separator;
  }
}
