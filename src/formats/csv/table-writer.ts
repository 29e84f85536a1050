import { Attributes, perAttributes } from '../../model/attributes.js';
import { Refusal } from '../../model/errors.js';
import type { DataMessage, DataSet } from '../../model/message.js';
import type { Observation, Series } from '../../model/series.js';
import { formatValue, NOT_SENT } from '../../model/value.js';
import type { DataWriter } from '../format.js';
import { writeEach } from '../pieces.js';
import { textCell } from './cell.js';
import type { Dialect } from './dialect.js';
import { columnsOf, type Columns } from './written-columns.js';

const LINE_END = '\r\n';

/** The writer of one CSV dialect. */
export function tableWriter(dialect: Dialect): DataWriter {
  return async function* (message) {
    const table = new Table(dialect, message);
    yield table.header();
    for await (const dataSet of message.dataSets) yield* writeEach(dataSet, (series) => table.rows(series, dataSet));
  };
}

class Table {
  private readonly columns: Columns;
  private end: { of: DataSet; text: string } | undefined;

  constructor(
    private readonly dialect: Dialect,
    private readonly message: DataMessage,
  ) {
    this.columns = columnsOf(dialect, message);
  }

  header(): string {
    return this.columns.header + LINE_END;
  }

  rows({ key, attributes, observations }: Series, dataSet: DataSet): string {
    const { structure } = dataSet.flow;
    const codes =
      this.message.flows.length === 1
        ? key.codes
        : this.columns.dimensions.map((id) => key.codes[structure.positionOf(id) ?? -1] ?? '');
    const lead = `${this.dialect.lead(key, dataSet, this.message)},${codes.join()}`;
    const deleting = dataSet.action === 'Delete';
    const end = this.endOf(dataSet);
    const higher = this.cells(attributes, deleting, this.columns.blank);
    let text = '';
    if (observations.length === 0 || (deleting && attributes.size > 0))
      text += lead + (this.columns.hasObservations ? ',,' : '') + higher.join() + end;
    const restOf = perAttributes(
      (own) =>
        (deleting
          ? this.cells(this.deleted(own, dataSet), true, this.columns.blank)
          : this.cells(own, false, higher)
        ).join() + end,
    );
    const [start, missing] = [`${lead},`, this.dialect.wholeRows ? '' : 'NaN'];
    for (const observation of observations) {
      const { period, value } = observation;
      const number = deleting || value === NOT_SENT ? this.noValue(observation, dataSet) : formatValue(value, missing);
      text += start + period.text + ',' + number + restOf(observation.attributes);
    }
    return text;
  }

  /** The cells after the value, with some attributes filled in. */
  private cells(attributes: Attributes, deleting: boolean, below: readonly string[]): readonly string[] {
    if (attributes.size === 0 || this.columns.places.size === 0) return below;
    const cells = below.slice();
    for (const [id, text] of attributes) {
      const at = this.columns.places.get(id);
      if (at !== undefined) cells[at] = deleting ? '-' : textCell(text);
    }
    return cells;
  }

  private endOf(dataSet: DataSet): string {
    if (this.end?.of !== dataSet) {
      const moment = dataSet.time?.toISOString() ?? '';
      const changes = [dataSet.action, ...(dataSet.action === 'Delete' ? ['', moment] : [moment, ''])];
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
    throw new Refusal(
      'invalid',
      'The file deletes attributes of observations, which this format cannot say. Use sdmx-csv-2.0.',
    );
  }

  private noValue({ period }: Observation, { action }: DataSet): string {
    if (action === 'Delete' || !this.dialect.wholeRows) return '';
    const fault = `The file sends attributes without a value for ${period.text}, which this format would turn into a missing value.`;
    throw new Refusal('invalid', `${fault} Use sdmx-csv-2.0.`);
  }
}
