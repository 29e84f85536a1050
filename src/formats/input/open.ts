import type { Findings } from '../../model/transmissions/findings.js';
import type { Limits, SizeLimit } from '../../model/limits.js';
import { decode } from './decode.js';
import { peek } from './peek.js';
import { unpack } from './unpack.js';

const LOOK_AHEAD = 64 * 1024;

export interface TextInput {
  readonly text: AsyncIterable<string>;
  /** Enough of the text to tell its format by. */
  readonly beginning: string;
}

export type Input = TextInput | { readonly workbook: Buffer };

/** The one way in for users' files, whatever they are for: unpacks one, and decodes it if it is text. */
export async function openInput(
  file: AsyncIterable<Buffer>,
  limits: Limits,
  most: SizeLimit,
  findings?: Findings,
): Promise<Input> {
  const unpacked = await unpack(file, limits, most);
  if ('workbook' in unpacked) return unpacked;
  const [ahead, text] = await peek(decode(unpacked.bytes, findings), LOOK_AHEAD);
  return { text, beginning: ahead.join('') };
}
