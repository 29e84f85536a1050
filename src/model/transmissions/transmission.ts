import type { Flow } from '../families/flow.js';
import type { Key } from '../data/key.js';
import type { SentRows } from './sent-rows.js';
import type { Action } from './sink.js';

/** Sets or deletes one attribute above the observation. */
export interface AttributeEdit {
  readonly dataSetIndex: number;
  readonly line: number;
  readonly id: string;
  /** Absent in a Delete. */
  readonly value?: string;
}

/** All that a file says about one key, full or partial. */
export interface SentKey {
  readonly key: Key;
  /** The line that first names it. */
  readonly line: number;
  readonly rows: SentRows;
  /** In the order of the file. Each is filed under the key at its attribute's own level. */
  readonly edits: AttributeEdit[];
}

export interface SentDataflow {
  readonly flow: Flow;
  /** By the text of the key. */
  readonly keys: ReadonlyMap<string, SentKey>;
  /** The action of each of the file's data sets, by step. */
  readonly actions: readonly Action[];
}

/** A file that has been read: those of its rows that keep the structure rules, by flow and key. */
export interface Transmission {
  readonly flows: readonly SentDataflow[];
  /** The time of validity that the file gives for each data set, by step. */
  readonly times: readonly (string | undefined)[];
  /** The line on which the header marks it as a test, if it does. */
  readonly testLine?: number;
}

export const DECIMAL_MARKS = ['point', 'comma'] as const;
export type DecimalMark = (typeof DECIMAL_MARKS)[number];

/** What a sender says of a file that the file may not say itself. */
export interface ReadingOptions {
  readonly flow?: string;
  readonly decimal?: DecimalMark;
}
