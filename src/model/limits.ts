import { GatewayError } from './errors.js';

const KIB = 1024;
const MIB = 1024 * KIB;

/** What the gateway takes at the most. A message that cites a limit names it as it is named here. */
export const DEFAULT_LIMITS = {
  'transmission-bytes': 1024 * MIB,
  /** For JSON and workbooks, which are held whole while they are read. */
  'document-bytes': 256 * MIB,
  'structure-bytes': 64 * MIB,
  /** For a sort or a cross-section, which is held whole. An observation then takes up to 300 bytes. */
  'arranged-observations': 500_000,
  'field-bytes': 64 * KIB,
  nesting: 64,
  'url-bytes': 32 * KIB,
  'waiting-transmissions': 16,
  'failed-sign-ins': 30,
};

export type Limits = Readonly<typeof DEFAULT_LIMITS>;

/** How a message cites a limit. */
export function citeLimit(limits: Limits, name: keyof Limits): string {
  return `the limit ${name}=${limits[name]}`;
}

export type SizeLimit = 'transmission-bytes' | 'document-bytes' | 'structure-bytes';

export function tooLarge(limits: Limits, name: SizeLimit): GatewayError {
  return new GatewayError('too-large', `The file is larger than ${citeLimit(limits, name)}. Send it in parts.`);
}

/** Passes bytes on until there are too many. */
export async function* limited<T extends Uint8Array>(
  bytes: AsyncIterable<T>,
  limits: Limits,
  name: SizeLimit,
): AsyncGenerator<T> {
  let size = 0;
  for await (const chunk of bytes) {
    if ((size += chunk.length) > limits[name]) throw tooLarge(limits, name);
    yield chunk;
  }
}
