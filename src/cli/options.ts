// The options that several commands share, and the parsers of their values.
import { InvalidArgumentError, Option, type Command } from 'commander';
import { findDataFormat, FORMAT_NAMES } from '../formats/data-formats.js';
import { GatewayError } from '../model/errors.js';
import { DEFAULT_LIMITS, type Limits } from '../model/limits.js';
import { parseEmbargo } from '../model/transmissions/embargo.js';
import { DECIMAL_MARKS, type ReadingOptions } from '../model/transmissions/transmission.js';

const DEFAULT_STORE = './sdmx-gateway.db';

/** The values of the options that `addFamilyOptions` adds. */
export interface FamilyOptions {
  readonly families?: string;
  readonly limit?: Partial<Limits>;
}

/** The values of the options that `addStoreOptions` adds. */
export interface StoreOptions extends FamilyOptions {
  readonly db: string;
  /** The option of the commands that have a dry run. Such a run does not record the family files either. */
  readonly dryRun?: boolean;
}

/** The values of the options that `addReadingOptions` adds. */
export interface ReadingFlags extends Omit<ReadingOptions, 'ignoreColumns'> {
  readonly ignoreColumn?: readonly string[];
}

/** The values of the options that `addTransmissionOptions` adds. */
export interface TransmissionFlags extends ReadingFlags {
  readonly embargo?: Date;
  readonly note?: string;
  readonly dryRun?: boolean;
  readonly ignoreTest?: boolean;
  readonly json?: boolean;
}

/** Adds `--families` and `--limit`, which every command that loads the family files has. */
export function addFamilyOptions(command: Command): Command {
  return command
    .option('--families <dir>', 'family files that add to, or override, the shipped ones')
    .option(
      '--limit <name=number>',
      `changes a limit: ${Object.keys(DEFAULT_LIMITS).join(', ')} (repeatable)`,
      parseLimit,
    );
}

/** Adds `--db`, `--families` and `--limit`, which every command that works on a store has. */
export function addStoreOptions(command: Command): Command {
  return addFamilyOptions(command.addOption(createStoreOption()));
}

/** Creates the option `--db`. */
export function createStoreOption(): Option {
  return new Option('--db <store>', 'a SQLite file, or a postgres:// URL')
    .env('SDMX_GATEWAY_DB')
    .default(DEFAULT_STORE);
}

/** Adds `--flow`, `--decimal` and `--ignore-column`, which say what a data file may not say itself. */
export function addReadingOptions(command: Command): Command {
  return command
    .option('--flow <id>', 'the flow, for a file that does not name it')
    .addOption(
      new Option('--decimal <mark>', "the decimal mark of a table's numbers, where the file does not show it").choices(
        DECIMAL_MARKS,
      ),
    )
    .option('--ignore-column <name>', 'an unread column or sheet that does not matter (repeatable)', collectValues);
}

/** Adds the options that `import` and `send` share. */
export function addTransmissionOptions(command: Command): Command {
  return addReadingOptions(command)
    .option('--note <text>', 'explains the revisions in it')
    .option(
      '--embargo <time>',
      'hold it until this time; without a zone, Frankfurt time',
      toArgumentParser(parseEmbargo),
    )
    .option('--dry-run', 'show the receipt, and store nothing')
    .option('--ignore-test', 'store a message that is marked as a test')
    .option('--json', 'print each receipt as one line of JSON');
}

/** Returns the path or URL of the store. An empty `--db` or SDMX_GATEWAY_DB counts as not given. */
export function storeLocationOf({ db }: StoreOptions): string {
  return db || DEFAULT_STORE;
}

/** Creates an option that takes the name of a data format. Its value is the format itself. */
export function createFormatOption(flags: string): Option {
  return new Option(flags, FORMAT_NAMES.join(', ')).argParser(toArgumentParser(findDataFormat));
}

/** Creates the option `--port` of `serve` and `demo`. */
export function createPortOption(): Option {
  return new Option('--port <number>', 'the port; 0 takes a free one').default(8080).argParser((text) => {
    if (/^\d+$/.test(text) && Number(text) < 65536) return Number(text);
    throw new InvalidArgumentError('A port is a number from 0 to 65535.');
  });
}

/** Creates the option `--last`, which says how many of the newest entries a list shows. */
export function createLastOption(): Option {
  return new Option('--last <number>', 'how many to list').default(50).argParser((text) => {
    if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
    throw new InvalidArgumentError('It must be a whole number above 0.');
  });
}

/** Wraps a parser for Commander, so that a GatewayError from the parser counts as wrong usage, with exit status 2. */
export function toArgumentParser<T>(parse: (text: string) => T): (text: string) => T {
  return (text) => {
    try {
      return parse(text);
    } catch (error) {
      throw error instanceof GatewayError ? new InvalidArgumentError(error.message) : error;
    }
  };
}

/** Collects the values of an option that may be given several times. */
export function collectValues(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** Parses the id of a transmission or of a quality finding. */
export function parseId(text: string): number {
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('An id is a whole number.');
}

function parseLimit(text: string, earlier: Partial<Limits> | undefined): Partial<Limits> {
  const [, name = '', number] = /^([a-z-]+)=([1-9]\d*)$/.exec(text) ?? [];
  if (Object.hasOwn(DEFAULT_LIMITS, name)) return { ...earlier, [name]: Number(number) };
  throw new InvalidArgumentError(`Write NAME=NUMBER, with one of ${Object.keys(DEFAULT_LIMITS).join(', ')}.`);
}
