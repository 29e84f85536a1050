import { GatewayError } from '../model/errors.js';
import type { Languages } from '../model/structures/language.js';
import type { Limits } from '../model/limits.js';
import type { DataMessage } from '../model/queries/message.js';
import type { DataSink } from '../model/transmissions/sink.js';
import { quote } from '../model/text.js';

/** Pours a file's text into a sink. Throws `Unreadable` where it cannot go on. */
export type DataReader = (text: AsyncIterable<string>, sink: DataSink, limits: Limits) => Promise<void>;

/** Gives a message piece by piece, and reads no further ahead than it is asked to. */
export type DataWriter = (message: DataMessage, presentation?: Presentation) => AsyncIterable<string | Buffer>;

/** The options of SDMX-CSV, each with its default first. */
export const OPTIONS = {
  labels: ['id', 'name', 'both'],
  keys: ['none', 'obs', 'series', 'both'],
  timeFormat: ['original', 'normalized'],
} as const;

export type Options = { readonly [Name in keyof typeof OPTIONS]?: (typeof OPTIONS)[Name][number] };

/** How a reader wants the same data shown. */
export interface Presentation extends Options {
  readonly languages?: Languages;
}

export interface Named {
  /** The name for `--format`, `--to` and `?format=`, and then its other names. */
  readonly names: readonly [string, ...string[]];
  /** The media type that it is served as, and then others that ask for it. */
  readonly mediaTypes: readonly [string, ...string[]];
}

/** A format that is text, and no table. */
export interface MessageSyntax {
  /** Whether a file that begins so is in this format. */
  readonly recognises: (beginning: string) => boolean;
  readonly read: DataReader;
}

/** A table has no syntax of its own here, since one reader takes them all by their headings. */
export interface DataFormat extends Named, Partial<MessageSyntax> {
  /** For a format that is not meant to be shown, and so is served as a file. */
  readonly extension?: string;
  /** Whether a message can say that it is only a test. */
  readonly marksTests?: boolean;
  /** A table has one layout, whatever is asked for. Another format may have no other than time series. */
  readonly layout?: 'table' | 'time-series';
  /** Whether a message holds one flow only. */
  readonly oneFlow?: boolean;
  /** The values that it takes for each option, beside the default. */
  readonly options?: { readonly [Name in keyof Options]?: readonly string[] };
  readonly write: DataWriter;
}

/** The format with a name. Throws, listing the others. */
export function named<T extends Named>(formats: readonly T[], name: string): T {
  const format = formats.find(({ names }) => names.includes(name.toLowerCase()));
  if (format) return format;
  const known = formats.map(({ names }) => names[0]).join(', ');
  throw new GatewayError('not-acceptable', `The format ${quote(name)} is not known. Use one of ${known}.`);
}

/** What a writer throws for something that its format has no way to say. `fault` completes "The data …". */
export function unsupportedByFormat(fault: string): GatewayError {
  return new GatewayError('not-acceptable', `The data ${fault}, which this format cannot say. Use sdmx-csv-2.0.`);
}

export function requireOneFlow({ flows }: DataMessage): void {
  if (flows.length > 1)
    throw unsupportedByFormat(`are of several flows (${flows.map(({ identity }) => identity.id).join(', ')})`);
}
