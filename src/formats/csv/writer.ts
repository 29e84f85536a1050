import { Attributes, memoizeByAttributes } from '../../model/data/attributes.js';
import type { Key } from '../../model/data/key.js';
import { hasObservations, type DataMessage, type DataSet } from '../../model/queries/message.js';
import { Period } from '../../model/data/period.js';
import type { Observation, Series } from '../../model/data/series.js';
import type { Structure } from '../../model/structures/structure.js';
import { formatValue, NOT_SENT } from '../../model/data/value.js';
import { unsupportedByFormat, type DataWriter, type Presentation } from '../format.js';
import { periodsIn } from '../message-periods.js';
import { writeEach } from '../chunks.js';
import { changeCells } from '../tables/columns.js';
import type { Dialect } from './dialect.js';
import { Labels } from './labels.js';
import { columnsOf, type Columns } from './written-columns.js';

const LINE_END = '\r\n';

/** The writer of one CSV dialect. */
export function tableWriter(dialect: Dialect): DataWriter {
  return async function* (message, presentation = {}) {
    const spell = presentation.timeFormat === 'normalized' ? await normalizer(message) : undefined;
    const table = new Table(dialect, message, presentation, spell);
    yield table.header();
    for await (const dataSet of message.dataSets) yield* writeEach(dataSet, (series) => table.rows(series, dataSet));
  };
}

/** Gives each period as the year, month or day in which it ends, by the highest frequency in the message. */
async function normalizer(message: DataMessage): Promise<(period: Period) => string> {
  const frequencies = [...(await periodsIn(message)).values()].flat().map(({ frequency }) => frequency);
  const finest = frequencies.some((one) => one === 'day' || one === 'week')
    ? 'day'
    : frequencies.some((one) => one !== 'year')
      ? 'month'
      : 'year';
  const known = new Map<Period, string>();
  return (period) => known.get(period) ?? known.set(period, Period.containing(finest, period.end).text).get(period)!;
}

class Table {
  private readonly columns: Columns;
  private readonly labels: Labels;
  private end: { of: DataSet; text: string } | undefined;

  constructor(
    private readonly dialect: Dialect,
    private readonly message: DataMessage,
    private readonly presentation: Presentation,
    private readonly spell: ((period: Period) => string) | undefined,
  ) {
    this.columns = columnsOf(dialect, message, presentation);
    this.labels = new Labels(presentation);
  }

  header(): string {
    return this.columns.header + LINE_END;
  }

  rows({ key, attributes, observations }: Series, dataSet: DataSet): string {
    const { message, spell, labels, dialect } = this;
    const { keys } = this.presentation;
    const deleting = dataSet.action === 'Delete';
    const off = (deleting ? undefined : dialect.switchedOff) ?? '';
    const lead = `${dialect.lead(key, dataSet, message, labels)},${keys === 'series' || keys === 'both' ? `${key.text},` : ''}`;
    const hasObservationKey = keys === 'obs' || keys === 'both';
    const codes = this.codes(key, dataSet.flow.structure, off);
    const end = this.endOf(dataSet);
    const higher = this.cells(attributes, dataSet, this.columns.blank);
    const [beforeValue, afterValue] = [message.withoutValues ? '' : `${labels.gap},`, labels.gap];
    let text = '';
    if (observations.length === 0 || (deleting && attributes.size > 0)) {
      const noObservation = hasObservations(message) ? `,${off}${beforeValue}${afterValue}` : '';
      text += lead + (hasObservationKey ? ',' : '') + codes + noObservation + higher.join() + end;
    }
    const restOf = memoizeByAttributes(
      (own) =>
        afterValue +
        (deleting
          ? this.cells(this.deleted(own, dataSet), dataSet, this.columns.blank)
          : this.cells(own, dataSet, higher)
        ).join() +
        end,
    );
    const [start, missing] = [`${lead}${codes},`, dialect.wholeRows ? '' : 'NaN'];
    for (const observation of observations) {
      const { period, value } = observation;
      const time = spell ? spell(period) : period.text;
      const number = deleting || value === NOT_SENT ? this.noValue(observation, dataSet) : formatValue(value, missing);
      text +=
        (hasObservationKey ? `${lead}${key.text}.${time},${codes},` : start) +
        time +
        beforeValue +
        number +
        restOf(observation.attributes);
    }
    return text;
  }

  private codes(key: Key, structure: Structure, off: string): string {
    if (this.message.flows.length === 1 && !this.presentation.labels && !key.isPartial) return key.codes.join();
    const cells = this.columns.dimensions.map((id) => {
      const at = structure.positionOf(id);
      return at === undefined
        ? this.labels.gap
        : this.labels.named(key.codes[at] || off, structure.dimensions[at]!.codes?.get(key.codes[at]!)?.name);
    });
    return cells.join();
  }

  /** The cells after the value, with some attributes filled in. */
  private cells(attributes: Attributes, { action, flow }: DataSet, below: readonly string[]): readonly string[] {
    if (attributes.size === 0 || this.columns.places.size === 0) return below;
    const cells = below.slice();
    for (const [id, text] of attributes) {
      const at = this.columns.places.get(id);
      if (at !== undefined)
        cells[at] =
          action === 'Delete' ? `-${this.labels.gap}` : this.labels.value(flow.structure.attribute(id)!, text);
    }
    return cells;
  }

  private endOf(dataSet: DataSet): string {
    if (this.end?.of !== dataSet) {
      const changes = changeCells(dataSet);
      this.end = {
        of: dataSet,
        text: ['', ...changes.slice(changes.length - this.columns.changeColumns.length)].join() + LINE_END,
      };
    }
    return this.end.text;
  }

  /** Where a Delete takes the whole observation, the store's next data set brings back the rest of it. A file's may not. */
  private deleted(attributes: Attributes, { asSent }: DataSet): Attributes {
    if (!this.dialect.wholeRows || attributes.size === 0) return attributes;
    if (!asSent) return Attributes.none;
    throw unsupportedByFormat('delete attributes of observations');
  }

  private noValue({ period }: Observation, { action }: DataSet): string {
    if (action === 'Delete' || !this.dialect.wholeRows || this.message.withoutValues) return '';
    throw unsupportedByFormat(`have attributes without a value for ${period.text}`);
  }
}
