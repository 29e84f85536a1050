// The entry point `sdmx-gateway/client`: sending a file to a gateway that runs elsewhere.
import { types } from 'node:util';
import { DEFAULT_LIMITS } from '../model/limits.js';
import { parseEmbargo } from '../model/transmissions/embargo.js';
import {
  BOOLEAN,
  CALLBACK,
  checkInput,
  checkOptions,
  INPUT_OPTIONS,
  isHttpUrl,
  TEXT,
  type OptionRules,
} from './check-arguments.js';
import { withOpenInput } from './open-input.js';
import type { Input, InputOptions } from './options.js';
import type { Receipt } from './results.js';
import { transmit } from './transmit.js';

export type { Receipt };

/** The options of `send`. */
export interface SendOptions extends InputOptions {
  /** The address of the gateway, such as `https://gateway.example.org`. */
  readonly url: string | URL;
  /** The token of a reporter's or a compiler's account. */
  readonly token: string;
  /** A text that explains the revisions in the file. */
  readonly note?: string;
  /** If true, the gateway answers with the receipt that the file would get, and stores nothing. */
  readonly dryRun?: boolean;
  /** If true, a message whose header marks it as a test is stored. Otherwise such a message is a dry run. */
  readonly ignoreTest?: boolean;
  /** The time until which the gateway holds the file. An ISO time without a zone is Frankfurt time. */
  readonly embargo?: Date | string;
  /** Is called with a sentence each time that an attempt has failed and another will follow. */
  readonly onWarning?: (message: string) => void;
}

const SEND_OPTIONS: OptionRules<SendOptions> = {
  url: { expected: 'an address like https://gateway.example.org', accepts: isHttpUrl, isRequired: true },
  token: {
    expected: 'the token of an account, as "accounts add" has printed it',
    accepts: (value) => typeof value === 'string' && /^[ -~]+$/.test(value.trim()),
    isRequired: true,
  },
  note: TEXT,
  dryRun: BOOLEAN,
  ignoreTest: BOOLEAN,
  embargo: {
    expected: 'a valid Date, or an ISO time as a string',
    accepts: (value) => typeof value === 'string' || (types.isDate(value) && !Number.isNaN(value.getTime())),
  },
  ...INPUT_OPTIONS,
  onWarning: CALLBACK,
};

/** The gateway that receives a file decides how large it may be, so the client sets no limit of its own. */
const NO_SIZE_LIMIT = { ...DEFAULT_LIMITS, 'transmission-bytes': Infinity };

/**
 * Transmits a file to a gateway and returns the receipt, also if the transmission is held or rejected. A temporary
 * failure is retried, without the risk that the file is applied twice. If no receipt comes, a GatewayError is thrown.
 */
export async function send(input: Input, options: SendOptions): Promise<Receipt> {
  checkInput('send', input);
  checkOptions('send', options, SEND_OPTIONS);
  const { url, token, flow, decimal, note, dryRun, ignoreTest, signal, onProgress, onWarning } = options;
  const time = typeof options.embargo === 'string' ? parseEmbargo(options.embargo) : options.embargo;
  const embargo = time?.toISOString();
  const parameters = { flow, decimal, note, dryRun, ignoreTest, embargo, ignoreColumn: options.ignoreColumns };
  return withOpenInput(input, { limits: NO_SIZE_LIMIT, signal, onProgress }, (file, size) =>
    transmit({ file, size, url, token: token.trim(), parameters, signal, onRetry: onWarning }),
  );
}
