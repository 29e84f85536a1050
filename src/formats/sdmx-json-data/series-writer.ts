import { Attributes, memoizeByAttributes } from '../../model/data/attributes.js';
import type { Key } from '../../model/data/key.js';
import { cellsOf, type Cell, type DataMessage } from '../../model/queries/message.js';
import type { Period } from '../../model/data/period.js';
import type { Observation, Series } from '../../model/data/series.js';
import type { Action } from '../../model/transmissions/sink.js';
import { ALL_DIMENSIONS, TIME_PERIOD } from '../../model/structures/structure.js';
import { formatValue, NOT_SENT } from '../../model/data/value.js';
import { unsupportedByFormat } from '../format.js';
import type { Dictionary, ComponentLayout } from './component-layout.js';

/** Writes the members of one data set's `series` or `observations`, in the layout that its message has. */
export class Layout {
  private readonly dimension: string;
  private isEmpty = true;
  private held: Series | undefined;
  /** The key of the section that is open. */
  private section: string | undefined;

  constructor(
    private readonly placement: ComponentLayout,
    private readonly message: DataMessage,
    private readonly action: Action,
    /** In a Merge, null leaves a value as it is. */
    private readonly isMerge: boolean,
  ) {
    this.dimension = message.observationDimension ?? TIME_PERIOD;
  }

  start(): string {
    return this.dimension === ALL_DIMENSIONS ? '"observations":{' : '"series":{';
  }

  write(series: Series): string {
    if (series.key.isPartial) throw unsupportedByFormat(`have the partial key ${series.key.text}`);
    if (this.dimension === TIME_PERIOD) return this.action === 'Delete' ? this.once(series) : this.timeSeries(series);
    return cellsOf(series, this.action)
      .map((cell) => this.cell(series.key, cell))
      .join('');
  }

  end(): string {
    return (this.held ? this.timeSeries(this.held) : '') + (this.section === undefined ? '}' : '}}}');
  }

  /** A Delete may list a series twice: its observations, and then all of it. An object has each name once, so the second stands. */
  private once(series: Series): string {
    const { held } = this;
    const isAgain = held?.key.text === series.key.text;
    if (!isAgain || series.observations.length + series.attributes.size === 0) this.held = series;
    return held && !isAgain ? this.timeSeries(held) : '';
  }

  private timeSeries({ key, attributes, observations }: Series): string {
    const { placement } = this;
    const own = placement.entries(placement.seriesAttributes, attributes).join();
    const start = `${this.separator()}"${this.keyOf(placement.onSeries, key)}":{"attributes":[${own}]`;
    if (observations.length === 0) return `${start}}`;
    const restOf = memoizeByAttributes((given) => this.rest(given));
    let text = '';
    for (const observation of observations)
      text += `${text === '' ? '"' : ',"'}${placement.time.indexOf(observation.period.text)}":[${this.value(observation)}${restOf(observation.attributes)}]`;
    return `${start},"observations":{${text}}}`;
  }

  private cell(key: Key, { attributes, observation }: Cell): string {
    const { onSeries, onObservation } = this.placement;
    const all = attributes.with(observation?.attributes ?? Attributes.none);
    const member = `"${this.keyOf(onObservation, key, observation?.period)}":[${this.value(observation)}${this.rest(all)}]`;
    if (this.dimension === ALL_DIMENSIONS) return this.separator() + member;
    const [open, section] = [this.section, this.keyOf(onSeries, key, observation?.period)];
    this.section = section;
    return section === open
      ? `,${member}`
      : `${open === undefined ? '' : '}},'}\n"${section}":{"observations":{${member}`;
  }

  /** Time comes last, and is left off where a series itself is meant. */
  private keyOf(dimensions: readonly Dictionary[], { codes }: Key, period?: Period): string {
    const { placement } = this;
    return dimensions
      .flatMap((dimension) => {
        const text = dimension === placement.time ? period?.text : codes[placement.dimensions.indexOf(dimension)];
        return text === undefined ? [] : dimension.indexOf(text);
      })
      .join(':');
  }

  private value(observation: Observation | undefined): string {
    if (this.message.withoutValues) return '';
    if (!observation || this.action === 'Delete') return 'null';
    if (this.isMerge) return observation.value === NOT_SENT ? 'null' : formatValue(observation.value, '"NaN"');
    if (observation.value === NOT_SENT)
      throw unsupportedByFormat(`have attributes without a value for ${observation.period.text}`);
    return formatValue(observation.value, 'null');
  }

  private rest(attributes: Attributes): string {
    const entries = this.placement.entries(this.placement.observationAttributes, attributes);
    return (this.message.withoutValues ? entries : ['', ...entries]).join();
  }

  private separator(): string {
    const separator = this.isEmpty ? '\n' : ',\n';
    this.isEmpty = false;
    return separator;
  }
}
