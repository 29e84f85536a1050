import type { Attributes } from '../data/attributes.js';
import type { Findings, Message } from './findings.js';
import type { Reference } from '../structures/identity.js';
import type { Frequency } from '../data/period.js';
import type { Structure } from '../structures/structure.js';

/** Append, Merge, Replace and Information all come to the same: they insert or overwrite what is listed. */
export type Action = 'Replace' | 'Delete';

/** How a file names the structure of its data. */
export interface StructureReference {
  readonly type: 'dataflow' | 'datastructure' | 'provisionagreement';
  readonly reference: Reference;
}

/**
 * What a format's reader pours a file into. The reader knows the syntax and passes on text as it finds it;
 * the sink knows the rules. A reader may keep what the sink returns, and use it in any later data set.
 */
export interface DataSink {
  readonly findings: Findings;
  /** Whether the caller has said which flow the file is for. */
  readonly hasGivenFlow: boolean;
  /** The id of the flow that a text names, in whatever case, if there is one. */
  flowId(text: string): string | undefined;
  /** The header marks the message as a test. */
  markTest(line: number): void;
  /** The rows from here on belong to a new data set. Its time of validity is only kept for conversion. */
  startDataSet(action: Action, time?: string): void;
  /** Undefined, with a finding, if the flow is not known. */
  flow(subject: StructureReference | undefined, line: number): FlowSink | undefined;
}

export interface FlowSink {
  readonly structure: Structure;
  /** Takes a code for each dimension, empty where the file gives none. */
  key(codes: readonly string[]): KeySink;
  /** Whether a name that is no component's looks like a slip for one. */
  resembles(name: string): boolean;
  /** Checks attributes once, for all the rows that have them. */
  attributes(sent: Iterable<readonly [id: string, text: string]>): SentAttributes;
}

export interface KeySink {
  /** Whether all its codes are known. */
  readonly isValid: boolean;
  readonly frequency: Frequency | undefined;
  /** The key is spelled out on this line, which is where its faults are reported. */
  reportKeyErrors(line: number): void;
  /**
   * An observation or, with an empty period, the series or partial key itself.
   * The value is undefined where none is sent, and empty where it is missing.
   */
  row(line: number, period: string, value: string | undefined, attributes: SentAttributes): void;
}

/** The attributes of a row, checked and sorted by level. To a reader this is only something to pass back. */
export interface SentAttributes {
  readonly observation: Attributes;
  readonly seriesAttributes: Attributes;
  readonly violations: readonly Violation[];
}

/** A broken rule that has no line yet. */
export interface Violation {
  readonly rule: string;
  readonly message: Message;
  /** Whether it lies in an attribute's text, which a Delete does not read. */
  readonly inText?: boolean;
}
