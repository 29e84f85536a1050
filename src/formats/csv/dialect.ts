import type { Key } from '../../model/data/key.js';
import type { DataMessage, DataSet } from '../../model/queries/message.js';
import type { StructureReference } from '../../model/transmissions/sink.js';
import type { Labels } from './labels.js';

/** What sets one CSV format apart from the others. All have a row for each observation and a column for each component. */
export interface ReadDialect {
  /** The columns before the dimensions. The first tells the format. */
  readonly leadColumns: readonly string[];
  /** The columns that name the flow. */
  readonly subjectColumns: readonly string[];
  /** The column that holds the flow, a dot and the series key, if there is one. */
  readonly keyColumn?: string;
  /**
   * Whether each row stands for a whole observation: an empty value then is a missing one, and a Delete removes the
   * observation whatever its other cells hold. If not, a row says only what its filled cells say.
   */
  readonly wholeRows: boolean;
  /** Reads the subject columns. A text that says what is wrong, if they should name a flow and do not. */
  subject(cells: readonly string[]): StructureReference | string | undefined;
}

/** A dialect that is also written. */
export interface Dialect extends ReadDialect {
  /** What stands for a dimension that a row's attributes do not attach to. */
  readonly switchedOff?: string;
  lead(key: Key, dataSet: DataSet, message: DataMessage, labels: Labels): string;
}

/** The columns that tell of changes. Those that a dialect has no place for come last. */
export const CHANGE_COLUMNS = ['ACTION', 'VALID_FROM', 'VALID_TO'];

/** The cells of those columns. */
export function changeCells({ action, time }: DataSet): string[] {
  const moment = time?.toISOString() ?? '';
  return action === 'Delete' ? [action, '', moment] : [action, moment, ''];
}
