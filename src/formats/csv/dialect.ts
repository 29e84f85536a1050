import type { Key } from '../../model/data/key.js';
import type { DataMessage, DataSet } from '../../model/queries/message.js';
import type { ReadDialect } from '../tables/dialect.js';
import type { Labels } from './labels.js';

/** A dialect that is also written. */
export interface Dialect extends ReadDialect {
  /** What stands for a dimension that a row's attributes do not attach to. */
  readonly switchedOff?: string;
  lead(key: Key, dataSet: DataSet, message: DataMessage, labels: Labels): string;
}
