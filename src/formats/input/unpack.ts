import { pipeline } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { createGunzip } from 'node:zlib';
import { messageOf, ParseError } from '../../model/errors.js';
import { enforceSizeLimit, type Limits, type SizeLimit } from '../../model/limits.js';
import { peek } from './peek.js';

/** A file without any gzip or zip around it. A workbook is a zip itself, and stays whole. */
export type Unpacked = { readonly bytes: AsyncIterable<Buffer> } | { readonly workbook: Buffer };

/**
 * The deepest nesting of archives: a workbook in a zip in a gzip. Without a limit, an archive that contains itself
 * would be unpacked for ever.
 */
const MAX_ARCHIVE_DEPTH = 3;

/** The first bytes of files that cannot be read, each with the text that completes "The file is …". */
const UNSUPPORTED_FILES: readonly [string, string][] = [
  ['%PDF', 'a PDF. Send the data themselves, as CSV or as a workbook'],
  [
    '\xd0\xcf\x11\xe0',
    'an old Excel workbook (.xls), or one with a password. Save it as .xlsx or CSV, without a password',
  ],
  ["7z\xbc\xaf'", 'a 7z archive. Use zip or gzip'],
  ['Rar!\x1a', 'a RAR archive. Use zip or gzip'],
];

/** Takes a file out of any gzip or zip around it, which it detects by content. The size limit applies to the result. */
export async function unpack(
  file: AsyncIterable<Buffer>,
  limits: Limits,
  sizeLimit: SizeLimit,
  depth = 0,
): Promise<Unpacked> {
  const [ahead, bytes] = await peek(file, 8);
  const beginning = Buffer.concat(ahead, 8).toString('latin1');
  const unsupported = UNSUPPORTED_FILES.find(([signature]) => beginning.startsWith(signature));
  if (unsupported) throw new ParseError(`The file is ${unsupported[1]}.`);
  const isZip = beginning.startsWith('PK\x03\x04') || beginning.startsWith('PK\x05\x06');
  if (!isZip && !beginning.startsWith('\x1f\x8b')) return { bytes };
  if (depth === MAX_ARCHIVE_DEPTH) throw new ParseError('The file is an archive within archives. Unpack it.');
  // A zip has its directory at the end, so it must be held in memory whole.
  const inner = isZip
    ? await (
        await import('./zip.js')
      ).openZip(await buffer(enforceSizeLimit(bytes, limits, 'document-bytes')), limits, sizeLimit)
    : { bytes: gunzip(bytes) };
  return 'workbook' in inner
    ? inner
    : unpack(enforceSizeLimit(inner.bytes, limits, sizeLimit), limits, sizeLimit, depth + 1);
}

async function* gunzip(bytes: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  try {
    yield* pipeline(bytes, createGunzip({ chunkSize: 256 * 1024 }), () => undefined) as AsyncIterable<Buffer>;
  } catch (error) {
    if (!/^Z_/.test((error as NodeJS.ErrnoException).code ?? '')) throw error;
    throw new ParseError(`The gzip file is damaged or cut short: ${messageOf(error)}.`);
  }
}
