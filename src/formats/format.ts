import { GatewayError } from '../model/errors.js';
import type { Limits } from '../model/limits.js';
import type { DataMessage } from '../model/queries/message.js';
import type { Languages } from '../model/structures/language.js';
import { quote } from '../model/text.js';
import type { DataSink } from '../model/transmissions/sink.js';

/** Reads a file's text and passes its data to a sink. Throws a `ParseError` where it cannot read on. */
export type DataReader = (text: AsyncIterable<string>, sink: DataSink, limits: Limits) => Promise<void>;

/** Writes a data message in chunks. It reads the series only as fast as its consumer takes the chunks. */
export type DataWriter = (message: DataMessage, presentation?: Presentation) => AsyncIterable<string | Buffer>;

/** The options of SDMX-CSV with their allowed values. The first value of each is the default. */
export const CSV_OPTIONS = {
  labels: ['id', 'name', 'both'],
  keys: ['none', 'obs', 'series', 'both'],
  timeFormat: ['original', 'normalized'],
} as const;

/** The value that a caller has chosen for each option of SDMX-CSV. */
export type CsvOptions = { readonly [Name in keyof typeof CSV_OPTIONS]?: (typeof CSV_OPTIONS)[Name][number] };

/** How a caller wants the data presented: the options of SDMX-CSV, and the languages for names. */
export interface Presentation extends CsvOptions {
  readonly languages?: Languages;
}

/** The names and media types by which a caller can ask for a format. */
export interface NamedFormat {
  /** The name for `--format`, `--to` and `?format=`, followed by its aliases. */
  readonly names: readonly [string, ...string[]];
  /** The media type that the format is served as, followed by others that select it in an Accept header. */
  readonly mediaTypes: readonly [string, ...string[]];
}

/** How to recognise and read a format that is not a table: SDMX-ML, SDMX-JSON or GESMES/TS. */
export interface MessageSyntax {
  /** Whether a file that begins with this text is in the format. */
  readonly recognises: (beginning: string) => boolean;
  readonly read: DataReader;
}

/**
 * A data format that the gateway writes. CSV formats and workbooks have no `recognises` and no `read`, because
 * `readTables` reads them all and tells them apart by their headings.
 */
export interface DataFormat extends NamedFormat, Partial<MessageSyntax> {
  /** The file extension. Only a format that is served as a download, and not for display, has one. */
  readonly extension?: string;
  /** Whether the format's header can mark a message as a test. */
  readonly marksTests?: boolean;
  /** Whether the format's header can name the time at which an embargo ends. */
  readonly marksEmbargoes?: boolean;
  /**
   * Set if the format cannot arrange observations as `dimensionAtObservation` asks. A `table` looks the same whatever
   * is asked for, and a `time-series` format supports only TIME_PERIOD.
   */
  readonly layout?: 'table' | 'time-series';
  /** Whether a message can hold only one dataflow. */
  readonly oneFlow?: boolean;
  /** The values that the format supports for each option. The default is always supported. */
  readonly options?: { readonly [Name in keyof CsvOptions]?: readonly string[] };
  readonly write: DataWriter;
}

/** Returns the format with this name or alias, in any case. If there is none, the error lists the known names. */
export function findFormat<T extends NamedFormat>(formats: readonly T[], name: string): T {
  const format = formats.find(({ names }) => names.includes(name.toLowerCase()));
  if (format) return format;
  const known = formats.map(({ names }) => names[0]).join(', ');
  throw new GatewayError('not-acceptable', `The format ${quote(name)} is not known. Use one of ${known}.`);
}

/** The error that a writer throws for data which its format cannot express. `problem` completes "The data …". */
export function unsupportedByFormat(problem: string): GatewayError {
  return new GatewayError('not-acceptable', `The data ${problem}, which this format cannot say. Use sdmx-csv-2.0.`);
}

/** Throws if the message has several dataflows. For writers whose format can hold only one. */
export function requireOneFlow({ flows }: DataMessage): void {
  if (flows.length > 1)
    throw unsupportedByFormat(`are of several flows (${flows.map(({ identity }) => identity.id).join(', ')})`);
}
