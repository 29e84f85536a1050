import { GatewayError } from './errors.js';

const KIB = 1024;
const MIB = 1024 * KIB;

/** The limits that apply unless the operator sets others. Error messages call each limit by the name it has here. */
export const DEFAULT_LIMITS = {
  /** The size of a transmitted file, once it is unpacked. */
  'transmission-bytes': 1024 * MIB,
  /** The size of a JSON file or a workbook. It is lower, because these are held in memory whole while they are read. */
  'document-bytes': 256 * MIB,
  /** The size of a structure message. */
  'structure-bytes': 64 * MIB,
  /**
   * The number of observations in a sorted answer or a cross-section. Such an answer is held in memory whole, at up to
   * 300 bytes for each observation.
   */
  'arranged-observations': 500_000,
  /** The size of one field or one tag. */
  'field-bytes': 64 * KIB,
  /** The depth to which XML elements and JSON values may be nested. */
  nesting: 64,
  'url-bytes': 32 * KIB,
  /** The number of transmissions that may wait to be processed. */
  'waiting-transmissions': 16,
  /** The number of failed sign-ins from one address in a minute. */
  'failed-sign-ins': 30,
};

/** The limits that are in force, by name. */
export type Limits = Readonly<typeof DEFAULT_LIMITS>;

/** Returns the words with which a message names a limit, such as "the limit nesting=64". */
export function citeLimit(limits: Limits, name: keyof Limits): string {
  return `the limit ${name}=${limits[name]}`;
}

/** The name of a limit on the size of a file. */
export type SizeLimit = 'transmission-bytes' | 'document-bytes' | 'structure-bytes';

/** Builds the error for a file that exceeds a size limit. */
export function tooLargeError(limits: Limits, name: SizeLimit): GatewayError {
  return new GatewayError('too-large', `The file is larger than ${citeLimit(limits, name)}. Send it in parts.`);
}

/** Passes a stream of bytes through, and throws as soon as its total size exceeds the named limit. */
export async function* enforceSizeLimit<T extends Uint8Array>(
  bytes: AsyncIterable<T>,
  limits: Limits,
  name: SizeLimit,
): AsyncGenerator<T> {
  let size = 0;
  for await (const chunk of bytes) {
    size += chunk.length;
    if (size > limits[name]) throw tooLargeError(limits, name);
    yield chunk;
  }
}
