import type { Readable } from 'node:stream';
import { promisify } from 'node:util';
import { crc32 } from 'node:zlib';
import yauzl from 'yauzl';
import { messageOf, ParseError } from '../../model/errors.js';
import { tooLarge, type Limits, type SizeLimit } from '../../model/limits.js';
import { printable, quote } from '../../model/text.js';

/** What a system puts into an archive by itself. */
const CLUTTER = /\/$|^__MACOSX\/|(^|\/)(\.DS_Store|Thumbs\.db|desktop\.ini)$/;
const MAX_ENTRIES = 5000;

/** The one file in a zip, or the zip itself if it is a workbook. */
export async function openZip(
  archive: Buffer,
  limits: Limits,
  most: SizeLimit,
): Promise<{ bytes: AsyncIterable<Buffer> } | { workbook: Buffer }> {
  const { zip, entries } = await list(archive).catch((error: unknown) => Promise.reject(damaged(error)));
  const names = entries.map(({ fileName }) => fileName);
  if (entries.some((entry) => entry.isEncrypted()))
    throw new ParseError('The zip file has a password. Send it without one.');
  const size = entries.reduce((sum, entry) => sum + entry.uncompressedSize, 0);
  if (size > limits[most]) throw tooLarge(limits, most);
  if (names.includes('xl/workbook.xml')) {
    if (size > limits['document-bytes']) throw tooLarge(limits, 'document-bytes');
    // The workbook's own library believes the sizes that a zip declares, and reads no checksum.
    for (const entry of entries) for await (const chunk of contentOf(zip, entry)) void chunk;
    return { workbook: archive };
  }
  if (names.some((name) => ['mimetype', '[Content_Types].xml'].includes(name)))
    throw new ParseError('The file is an office document, but no .xlsx workbook. Save the data as .xlsx or CSV.');
  if (entries.length !== 1)
    throw new ParseError(
      `The zip holds ${entries.length} files${entries.length > 0 ? ` (${names.slice(0, 3).map(quote).join(', ')})` : ''}, and must hold one. Send each by itself.`,
    );
  return { bytes: contentOf(zip, entries[0]!) };
}

async function list(archive: Buffer): Promise<{ zip: yauzl.ZipFile; entries: yauzl.Entry[] }> {
  const zip = await promisify<Buffer, yauzl.Options, yauzl.ZipFile>(yauzl.fromBuffer)(archive, { lazyEntries: true });
  if (zip.entryCount > MAX_ENTRIES) throw new Error(`it has ${zip.entryCount} files`);
  const entries: yauzl.Entry[] = [];
  await new Promise((resolve, reject) => {
    zip.on('entry', (entry: yauzl.Entry) => {
      if (!CLUTTER.test(entry.fileName)) entries.push(entry);
      zip.readEntry();
    });
    zip.on('end', resolve).on('error', reject).readEntry();
  });
  return { zip, entries };
}

async function* contentOf(zip: yauzl.ZipFile, entry: yauzl.Entry): AsyncGenerator<Buffer> {
  try {
    let checksum = 0;
    for await (const chunk of (await promisify<yauzl.Entry, Readable>(zip.openReadStream.bind(zip))(
      entry,
    )) as AsyncIterable<Buffer>) {
      checksum = crc32(chunk, checksum);
      yield chunk;
    }
    if (checksum !== entry.crc32) throw new Error('its checksum is wrong');
  } catch (error) {
    throw damaged(error);
  }
}

function damaged(error: unknown): ParseError {
  return new ParseError(
    `The zip file or workbook is damaged or cut short: ${printable(messageOf(error).slice(0, 100))}.`,
  );
}
