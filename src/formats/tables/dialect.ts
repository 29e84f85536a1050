import type { StructureReference } from '../../model/transmissions/sink.js';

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
