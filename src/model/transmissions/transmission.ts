import type { Key } from '../data/key.js';
import type { Flow } from '../families/flow.js';
import type { SentRows } from './sent-rows.js';
import type { Action } from './sink.js';

/** An instruction in a file to set or delete one attribute at series level or above. */
export interface AttributeEdit {
  /** The position of the edit's data set in the file, counted from 0. */
  readonly dataSetIndex: number;
  readonly line: number;
  readonly id: string;
  /** The new value. A Delete has none. */
  readonly value?: string;
}

/** Everything that a file sends for one series key or partial key. */
export interface SentKey {
  readonly key: Key;
  /** The first line that names the key. */
  readonly line: number;
  readonly rows: SentRows;
  /**
   * The edits of the attributes that are attached to this very key, in the order of the file. For example, a TITLE that
   * is sent on a row of a series is listed under the key of the sibling group.
   */
  readonly edits: AttributeEdit[];
}

/** Everything that a file sends for one flow. */
export interface SentDataflow {
  readonly flow: Flow;
  /** What is sent for each key, by the dotted text of the key. */
  readonly keys: ReadonlyMap<string, SentKey>;
  /** The action of each data set of the file, indexed by `dataSetIndex`. */
  readonly actions: readonly Action[];
}

/** A file that has been parsed and checked against the structure rules. Its rows are grouped by flow and key. */
export interface Transmission {
  readonly flows: readonly SentDataflow[];
  /** The validity time that the file gives for each data set, indexed by `dataSetIndex`. */
  readonly times: readonly (string | undefined)[];
  /** The line on which the header marks the message as a test, if it does. */
  readonly testLine?: number;
  /** The time before which the header forbids publishing the data, if it names one. */
  readonly embargo?: Date;
}

/** The values of the `decimal` option. */
export const DECIMAL_MARKS = ['point', 'comma'] as const;
/** The character that separates a number's decimals in a file. */
export type DecimalMark = (typeof DECIMAL_MARKS)[number];

/** What a sender can state about a file in case the file itself does not say it, such as its flow. */
export interface ReadingOptions {
  readonly flow?: string;
  readonly decimal?: DecimalMark;
  /** The headings of unread columns, and the names of unread sheets, that do not matter. */
  readonly ignoreColumns?: readonly string[];
}
