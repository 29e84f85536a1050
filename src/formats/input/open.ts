/*
 * The entry point for every file that a user gives, whether it holds data, structures or a list. The file's name and
 * its Content-Type play no part. For example, `data.csv.gz` is recognised as gzip by its first bytes, unpacked, decoded
 * and returned as a stream of text. A workbook is returned as bytes.
 */

import type { Limits, SizeLimit } from '../../model/limits.js';
import type { Findings } from '../../model/transmissions/findings.js';
import { decode } from './decode.js';
import { peek } from './peek.js';
import { unpack } from './unpack.js';

const LOOK_AHEAD = 64 * 1024;

/** A file that has been unpacked and is being decoded. */
export interface TextInput {
  /** The whole text, including the beginning. */
  readonly text: AsyncIterable<string>;
  /** The start of the text, which is enough to detect its format. */
  readonly beginning: string;
}

/** An opened file: either text, or the bytes of an .xlsx workbook. */
export type OpenedInput = TextInput | { readonly workbook: Buffer };

/** Unpacks a file, and decodes it unless it is a workbook. `sizeLimit` names the limit for its unpacked size. */
export async function openInput(
  file: AsyncIterable<Buffer>,
  limits: Limits,
  sizeLimit: SizeLimit,
  findings?: Findings,
): Promise<OpenedInput> {
  const unpacked = await unpack(file, limits, sizeLimit);
  if ('workbook' in unpacked) return unpacked;
  const [ahead, text] = await peek(decode(unpacked.bytes, findings), LOOK_AHEAD);
  return { text, beginning: ahead.join('') };
}
