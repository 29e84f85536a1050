import type { Limits } from '../model/limits.js';
import type { DataMessage } from '../model/message.js';
import type { DataSink } from '../model/sink.js';

/** Pours a file's text into a sink. Throws `Unreadable` where it cannot go on. */
export type DataReader = (text: AsyncIterable<string>, sink: DataSink, limits: Limits) => Promise<void>;

/** Gives a message piece by piece, and reads no further ahead than it is asked to. */
export type DataWriter = (message: DataMessage) => AsyncIterable<string>;

export interface DataFormat {
  /** The name for `--format`, `--to` and `?format=`, and then its other names. */
  readonly names: readonly [string, ...string[]];
  /** The media type that it is served as, and then others that ask for it. */
  readonly mediaTypes: readonly [string, ...string[]];
  /** Whether a file that begins so is in this format. */
  readonly recognises: (beginning: string) => boolean;
  /** Whether a message can say that it is only a test. */
  readonly marksTests?: boolean;
  readonly read: DataReader;
  readonly write: DataWriter;
}
