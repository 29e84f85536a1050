import type { StructureReference } from '../../model/transmissions/sink.js';

/**
 * What distinguishes one kind of table from the others, such as SDMX-CSV 1.0 from the ECB's layout. Every kind has a
 * row for each observation and a column for each component.
 */
export interface TableDialect {
  /** The columns before the dimensions. The dialect is recognised by the first of them. */
  readonly leadColumns: readonly string[];
  /** The columns that name the dataflow, or its DSD or provision agreement. */
  readonly structureColumns: readonly string[];
  /** The column that holds the dataflow, a dot and the series key, if the dialect has one. */
  readonly keyColumn?: string;
  /**
   * Whether each row stands for a whole observation. If so, an empty OBS_VALUE is a missing value, and a Delete removes
   * the observation whatever its other cells hold. If not, a row sends or deletes only what its filled cells name.
   */
  readonly hasWholeRows: boolean;
  /**
   * Parses the cells of `structureColumns`. Returns undefined if they name no structure and need not, and an error
   * message if they are wrong.
   */
  parseStructure(cells: readonly string[]): StructureReference | string | undefined;
}
