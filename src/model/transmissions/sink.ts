/*
 * The interface between the format readers and validation. A reader knows the syntax of one format, and passes text on
 * as it finds it. The sink knows the rules. For one row of a CSV file, a reader does this:
 *
 *   sink.startDataSet('Replace');
 *   const flow = sink.flow(reference, line);
 *   const attributes = flow.attributes([['OBS_STATUS', 'A']]);
 *   flow.key(['M', 'DE', 'A20']).row(line, '2024-03', '17.5', attributes);
 *
 * A reader may keep any object that the sink returns, and use it again for later rows and in later data sets.
 */

import type { Attributes } from '../data/attributes.js';
import type { Frequency } from '../data/period.js';
import type { Reference } from '../structures/identity.js';
import type { Structure } from '../structures/structure.js';
import type { FindingMessage, Findings } from './findings.js';

/**
 * The action of a data set. The SDMX actions Append, Merge, Replace and Information all become `Replace`, because the
 * gateway treats them alike: they insert or overwrite what is listed.
 */
export type Action = 'Replace' | 'Delete';

/** The dataflow, DSD or provision agreement that a file names as the structure of its data. */
export interface StructureReference {
  readonly type: 'dataflow' | 'datastructure' | 'provisionagreement';
  readonly reference: Reference;
}

/** Receives the contents of one data file from a format's reader. */
export interface DataSink {
  readonly findings: Findings;
  /** Whether the sender has named the file's flow with the `flow` option. */
  readonly hasGivenFlow: boolean;
  /** Returns the id of the known flow that a text names, in upper or lower case. Returns undefined if there is none. */
  flowId(text: string): string | undefined;
  /** Records that the header marks the message as a test. */
  markTest(line: number): void;
  /** Records that the header forbids publishing the data before a time. */
  markEmbargo(time: Date): void;
  /** Starts a new data set, to which the following rows belong. Its validity time is kept only for `convert`. */
  startDataSet(action: Action, time?: string): void;
  /**
   * Returns the sink for the flow that the file refers to. If no flow fits, it adds a finding and returns undefined.
   */
  flow(reference: StructureReference | undefined, line: number): FlowSink | undefined;
}

/** Receives the keys and attributes that a file sends for one flow. */
export interface FlowSink {
  readonly structure: Structure;
  /** Returns the sink for one key. `codes` has a code for each dimension, which is empty where the file gives none. */
  key(codes: readonly string[]): KeySink;
  /** Whether an unknown name, such as a column heading, looks like a misspelling of a component's id. */
  resemblesComponent(name: string): boolean;
  /** Validates a set of attributes once. The result can be passed with every row that has the same attributes. */
  attributes(sent: Iterable<readonly [id: string, text: string]>): SentAttributes;
}

/** Receives the rows that a file sends for one series or partial key. */
export interface KeySink {
  /** Whether all codes of the key are known. */
  readonly isValid: boolean;
  /** The frequency that the key's FREQ code stands for, if it stands for one. */
  readonly frequency: Frequency | undefined;
  /** Reports the errors in the key, if it has any. Call it with a line on which the file spells out the key. */
  reportKeyErrors(line: number): void;
  /**
   * Receives an observation or, if `period` is empty, a row about the series or partial key itself. `value` is
   * undefined if the row sends no value, and empty if it sends a missing value.
   */
  row(line: number, period: string, value: string | undefined, attributes: SentAttributes): void;
}

/** The attributes of a row, validated and split by level. A reader only passes this object back to the sink. */
export interface SentAttributes {
  /** The attributes at observation level. */
  readonly observation: Attributes;
  /** The attributes at series level and above. */
  readonly seriesAttributes: Attributes;
  readonly violations: readonly Violation[];
}

/** A broken rule that is not yet tied to a line. It becomes a finding on the line of a row that has the fault. */
export interface Violation {
  readonly rule: string;
  readonly message: FindingMessage;
  /**
   * Whether the fault is in an attribute's value. A Delete ignores such a fault, because it does not read the value.
   */
  readonly isInValue?: boolean;
}
