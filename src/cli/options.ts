import { InvalidArgumentError, Option, type Command } from 'commander';
import { FORMAT_NAMES, formatNamed } from '../formats/data-formats.js';
import type { Gateway, Settings } from '../gateway/gateway.js';
import { GatewayError } from '../model/errors.js';
import { DEFAULT_LIMITS, type Limits } from '../model/limits.js';
import { DECIMAL_MARKS } from '../model/transmissions/transmission.js';

const DEFAULT_STORE = './sdmx-gateway.db';

export interface FamilyOptions {
  readonly families?: string;
  readonly limit?: Partial<Limits>;
}

export interface StoreOptions extends FamilyOptions {
  readonly db: string;
}

/** Adds the options of a command that reads files by the families' structures. */
export function withFamilies(command: Command): Command {
  return command
    .option('--families <dir>', 'family files that add to, or override, the shipped ones')
    .option(
      '--limit <name=number>',
      `changes a limit: ${Object.keys(DEFAULT_LIMITS).join(', ')} (repeatable)`,
      parseLimit,
    );
}

/** Adds the options of a command that works on a store. */
export function withStore(command: Command): Command {
  return withFamilies(
    command.addOption(
      new Option('--db <store>', 'a SQLite file, or a postgres:// URL').env('SDMX_GATEWAY_DB').default(DEFAULT_STORE),
    ),
  );
}

export function settingsOf({ db, families, limit }: StoreOptions): Settings {
  return { db: db || DEFAULT_STORE, families, limits: limit };
}

export function limitsOf({ limit }: FamilyOptions): Limits {
  return { ...DEFAULT_LIMITS, ...limit };
}

/** Opens the store for the length of a command. */
export async function onGateway<T>(
  options: StoreOptions,
  work: (gateway: Gateway) => Promise<T>,
  mustExist = false,
): Promise<T> {
  // Loaded here, so that a command without a store does not wait for the database drivers.
  const { Gateway } = await import('../gateway/gateway.js');
  const gateway = await Gateway.open({ ...settingsOf(options), mustExist }, () => new Date());
  try {
    return await work(gateway);
  } finally {
    await gateway.close();
  }
}

/** The same for a command that only looks or decides. A mistyped path must not read as a store in which all is well. */
export function onExisting<T>(options: StoreOptions, work: (gateway: Gateway) => Promise<T>): Promise<T> {
  return onGateway(options, work, true);
}

/** The parser of an option that may be given several times. */
export function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** Makes a parser's refusal a usage error. */
export function usage<T>(parse: (text: string) => T): (text: string) => T {
  return (text) => {
    try {
      return parse(text);
    } catch (error) {
      throw error instanceof GatewayError ? new InvalidArgumentError(error.message) : error;
    }
  };
}

export function formatOption(flags: string): Option {
  return new Option(flags, FORMAT_NAMES.join(', ')).argParser(usage(formatNamed));
}

/** Adds the options that say what a data file may not say itself. */
export function withReading(command: Command): Command {
  return command
    .option('--flow <id>', 'the flow, for a file that does not name it')
    .addOption(
      new Option('--decimal <mark>', "the decimal mark of a table's numbers, where the file does not show it").choices(
        DECIMAL_MARKS,
      ),
    );
}

export function portOption(): Option {
  return new Option('--port <number>', 'the port; 0 takes a free one').default(8080).argParser((text) => {
    if (/^\d+$/.test(text) && Number(text) < 65536) return Number(text);
    throw new InvalidArgumentError('A port is a number from 0 to 65535.');
  });
}

export function lastOption(): Option {
  return new Option('--last <number>', 'how many to list').default(50).argParser((text) => {
    if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
    throw new InvalidArgumentError('It must be a whole number above 0.');
  });
}

export function parseId(text: string): number {
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('An id is a whole number.');
}

function parseLimit(text: string, earlier: Partial<Limits> | undefined): Partial<Limits> {
  const [, name = '', number] = /^([a-z-]+)=([1-9]\d*)$/.exec(text) ?? [];
  if (Object.hasOwn(DEFAULT_LIMITS, name)) return { ...earlier, [name]: Number(number) };
  throw new InvalidArgumentError(`Write NAME=NUMBER, with one of ${Object.keys(DEFAULT_LIMITS).join(', ')}.`);
}
