import { pipeline } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { createGunzip } from 'node:zlib';
import { messageOf, ParseError } from '../../model/errors.js';
import { limited, type Limits, type SizeLimit } from '../../model/limits.js';
import { peek } from './peek.js';

/** A file without its wrapping. */
export type Unpacked = { readonly bytes: AsyncIterable<Buffer> } | { readonly workbook: Buffer };

/** A workbook may come in a zip, and that in a gzip. Deeper than that, a file may be its own content. */
const MAX_WRAPPINGS = 3;

const FOREIGN: readonly [string, string][] = [
  ['%PDF', 'a PDF. Send the data themselves, as CSV or as a workbook'],
  [
    '\xd0\xcf\x11\xe0',
    'an old Excel workbook (.xls), or one with a password. Save it as .xlsx or CSV, without a password',
  ],
  ["7z\xbc\xaf'", 'a 7z archive. Use zip or gzip'],
  ['Rar!\x1a', 'a RAR archive. Use zip or gzip'],
];

/** Takes a file out of a gzip or a zip, found by its content. What comes out is held to the size limit. */
export async function unpack(
  file: AsyncIterable<Buffer>,
  limits: Limits,
  most: SizeLimit,
  depth = 0,
): Promise<Unpacked> {
  const [ahead, bytes] = await peek(file, 8);
  const beginning = Buffer.concat(ahead, 8).toString('latin1');
  const foreign = FOREIGN.find(([signature]) => beginning.startsWith(signature));
  if (foreign) throw new ParseError(`The file is ${foreign[1]}.`);
  const isZip = beginning.startsWith('PK\x03\x04') || beginning.startsWith('PK\x05\x06');
  if (!isZip && !beginning.startsWith('\x1f\x8b')) return { bytes };
  if (depth === MAX_WRAPPINGS) throw new ParseError('The file is an archive within archives. Unpack it.');
  // A zip lists its files at its end, so it is held whole.
  const inner = isZip
    ? await (await import('./zip.js')).openZip(await buffer(limited(bytes, limits, 'document-bytes')), limits, most)
    : { bytes: gunzipped(bytes) };
  return 'workbook' in inner ? inner : unpack(limited(inner.bytes, limits, most), limits, most, depth + 1);
}

async function* gunzipped(bytes: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  try {
    yield* pipeline(bytes, createGunzip({ chunkSize: 256 * 1024 }), () => undefined) as AsyncIterable<Buffer>;
  } catch (error) {
    if (!/^Z_/.test((error as NodeJS.ErrnoException).code ?? '')) throw error;
    throw new ParseError(`The gzip file is damaged or cut short: ${messageOf(error)}.`);
  }
}
