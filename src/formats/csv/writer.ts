/*
 * Writes data as CSV, in the ECB's layout or in a version of SDMX-CSV. Each row is one observation:
 *
 *   lead columns        dimensions   period and value   attributes   change columns, in a delta or a history
 *   PRICES.M.DE.BREAD,  M,DE,BREAD,  2024-01,1.5,       A,F,EUR,     Replace,2024-02-20T09:00:00.000Z,
 *
 * The rows of a series differ in little more than the period and the value, so the rest is formatted once and reused.
 */

import { Attributes, memoizeByAttributes } from '../../model/data/attributes.js';
import type { Key } from '../../model/data/key.js';
import { Period } from '../../model/data/period.js';
import type { Observation, Series } from '../../model/data/series.js';
import { formatValue, NOT_SENT } from '../../model/data/value.js';
import { hasObservations, type DataMessage, type DataSet } from '../../model/queries/message.js';
import type { Structure } from '../../model/structures/structure.js';
import { writeSeriesInChunks } from '../chunks.js';
import { unsupportedByFormat, type DataWriter, type Presentation } from '../format.js';
import { collectPeriods } from '../message-periods.js';
import { changeCells } from '../tables/columns.js';
import type { CsvDialect } from './dialect.js';
import { LabelFormatter } from './labels.js';
import { writtenColumnsOf, type WrittenColumns } from './written-columns.js';

const LINE_END = '\r\n';

/** Creates the writer for one CSV dialect. */
export function createCsvWriter(dialect: CsvDialect): DataWriter {
  return async function* (message, presentation = {}) {
    const formatPeriod = presentation.timeFormat === 'normalized' ? await createPeriodNormalizer(message) : undefined;
    const table = new CsvFormatter(dialect, message, presentation, formatPeriod);
    yield table.formatHeader();
    for await (const dataSet of message.dataSets)
      yield* writeSeriesInChunks(dataSet, (series) => table.formatRows(series, dataSet));
  };
}

/**
 * Returns the formatter of periods for `timeFormat=normalized`. It writes a period as the year, month or day in which
 * the period ends. The highest frequency in the message decides which of the three is used.
 */
async function createPeriodNormalizer(message: DataMessage): Promise<(period: Period) => string> {
  const frequencies = [...(await collectPeriods(message)).values()].flat().map(({ frequency }) => frequency);
  const hasDaysOrWeeks = frequencies.some((frequency) => frequency === 'day' || frequency === 'week');
  const monthOrYear = frequencies.some((frequency) => frequency !== 'year') ? 'month' : 'year';
  const finest = hasDaysOrWeeks ? 'day' : monthOrYear;
  const cache = new Map<Period, string>();
  return (period) => cache.get(period) ?? cache.set(period, Period.containing(finest, period.end).text).get(period)!;
}

/** Formats the header and the rows of one CSV message. */
class CsvFormatter {
  private readonly columns: WrittenColumns;
  private readonly labels: LabelFormatter;
  /** The end of each row of the current data set: the cells of the change columns, and the line end. */
  private rowEnd: { of: DataSet; text: string } | undefined;

  constructor(
    private readonly dialect: CsvDialect,
    private readonly message: DataMessage,
    private readonly presentation: Presentation,
    private readonly formatPeriod: ((period: Period) => string) | undefined,
  ) {
    this.columns = writtenColumnsOf(dialect, message, presentation);
    this.labels = new LabelFormatter(presentation);
  }

  formatHeader(): string {
    return this.columns.header + LINE_END;
  }

  /** Formats all the rows of one series. */
  formatRows({ key, attributes, observations }: Series, dataSet: DataSet): string {
    const { message, formatPeriod, labels, dialect } = this;
    const { keys } = this.presentation;
    const deleting = dataSet.action === 'Delete';
    const openDimension = (deleting ? undefined : dialect.openDimension) ?? '';
    const lead = `${dialect.formatLeadCells(key, dataSet, message, labels)},${keys === 'series' || keys === 'both' ? `${key.text},` : ''}`;
    const hasObservationKey = keys === 'obs' || keys === 'both';
    const codes = this.formatKeyCells(key, dataSet.flow.structure, openDimension);
    const end = this.rowEndOf(dataSet);
    const seriesCells = this.fillAttributeCells(attributes, dataSet, this.columns.blankAttributes);
    const beforeValue = message.withoutValues ? '' : `${labels.emptyName},`;
    const afterValue = labels.emptyName;
    let text = '';
    // The series gets a row without a period if it has no observations, or if a Delete removes attributes of it.
    if (observations.length === 0 || (deleting && attributes.size > 0)) {
      const noObservation = hasObservations(message) ? `,${openDimension}${beforeValue}${afterValue}` : '';
      text += lead + (hasObservationKey ? ',' : '') + codes + noObservation + seriesCells.join() + end;
    }
    const restOf = memoizeByAttributes((observationAttributes) => {
      const shown = deleting ? this.attributesToDelete(observationAttributes, dataSet) : observationAttributes;
      const base = deleting ? this.columns.blankAttributes : seriesCells;
      return afterValue + this.fillAttributeCells(shown, dataSet, base).join() + end;
    });
    const start = `${lead}${codes},`;
    const missing = dialect.hasWholeRows ? '' : 'NaN';
    for (const observation of observations) {
      const { period, value } = observation;
      const time = formatPeriod ? formatPeriod(period) : period.text;
      const number =
        deleting || value === NOT_SENT ? this.formatAbsentValue(observation, dataSet) : formatValue(value, missing);
      text +=
        (hasObservationKey ? `${lead}${key.text}.${time},${codes},` : start) +
        time +
        beforeValue +
        number +
        restOf(observation.attributes);
    }
    return text;
  }

  /** Formats the cells of the dimensions. A dimension that only another flow of the message has stays empty. */
  private formatKeyCells(key: Key, structure: Structure, openDimension: string): string {
    if (this.message.flows.length === 1 && !this.presentation.labels && !key.isPartial) return key.codes.join();
    const cells = this.columns.dimensions.map((id) => {
      const at = structure.positionOf(id);
      return at === undefined
        ? this.labels.emptyName
        : this.labels.formatId(
            key.codes[at] || openDimension,
            structure.dimensions[at]!.codes?.get(key.codes[at]!)?.name,
          );
    });
    return cells.join();
  }

  /** Returns the attribute cells of `base` with these attributes filled in. A Delete marks each with a dash. */
  private fillAttributeCells(
    attributes: Attributes,
    { action, flow }: DataSet,
    base: readonly string[],
  ): readonly string[] {
    if (attributes.size === 0 || this.columns.attributeIndexes.size === 0) return base;
    const cells = base.slice();
    for (const [id, text] of attributes) {
      const at = this.columns.attributeIndexes.get(id);
      if (at !== undefined)
        cells[at] =
          action === 'Delete'
            ? `-${this.labels.emptyName}`
            : this.labels.formatAttribute(flow.structure.attribute(id)!, text);
    }
    return cells;
  }

  private rowEndOf(dataSet: DataSet): string {
    if (this.rowEnd?.of !== dataSet) {
      const changes = changeCells(dataSet);
      this.rowEnd = {
        of: dataSet,
        text: ['', ...changes.slice(changes.length - this.columns.changeColumns.length)].join() + LINE_END,
      };
    }
    return this.rowEnd.text;
  }

  /**
   * Returns the attributes to mark in the Delete row of an observation. In a dialect with whole rows, such a row
   * deletes the whole observation. That is safe for data from the store, whose next data set sends the rest of the
   * observation again. A converted file has no such data set, so it cannot be written.
   */
  private attributesToDelete(attributes: Attributes, { asSent }: DataSet): Attributes {
    if (!this.dialect.hasWholeRows || attributes.size === 0) return attributes;
    if (!asSent) return Attributes.none;
    throw unsupportedByFormat('delete attributes of observations');
  }

  /**
   * Returns the cell for an observation that comes without a value. Throws if a reader would take the empty cell for a
   * missing value.
   */
  private formatAbsentValue({ period }: Observation, { action }: DataSet): string {
    if (action === 'Delete' || !this.dialect.hasWholeRows || this.message.withoutValues) return '';
    throw unsupportedByFormat(`have attributes without a value for ${period.text}`);
  }
}
