import type { Key } from '../../model/data/key.js';
import type { DataMessage, DataSet } from '../../model/queries/message.js';
import type { TableDialect } from '../tables/dialect.js';
import type { LabelFormatter } from './labels.js';

/** A kind of table that the gateway also writes, as CSV. */
export interface CsvDialect extends TableDialect {
  /** The text for a dimension that a partial key leaves open, outside a Delete. By default the cell is empty. */
  readonly openDimension?: string;
  /** Returns the cells of the lead columns for a series, joined by commas. */
  formatLeadCells(key: Key, dataSet: DataSet, message: DataMessage, labels: LabelFormatter): string;
}
