import type { Readable } from 'node:stream';
import { promisify } from 'node:util';
import { crc32 } from 'node:zlib';
import yauzl from 'yauzl';
import { messageOf, ParseError } from '../../model/errors.js';
import { tooLargeError, type Limits, type SizeLimit } from '../../model/limits.js';
import { quote, toPrintable } from '../../model/text.js';

/** Matches the entries to ignore: folders, and the files that macOS and Windows add by themselves. */
const IGNORED_ENTRIES = /\/$|^__MACOSX\/|(^|\/)(\.DS_Store|Thumbs\.db|desktop\.ini)$/;
const MAX_ENTRIES = 5000;

/** Returns the content of the only file in a zip, or the zip itself if it is an .xlsx workbook. */
export async function openZip(
  archive: Buffer,
  limits: Limits,
  sizeLimit: SizeLimit,
): Promise<{ bytes: AsyncIterable<Buffer> } | { workbook: Buffer }> {
  const { zip, entries } = await listEntries(archive).catch((error: unknown) => Promise.reject(damagedError(error)));
  const names = entries.map(({ fileName }) => fileName);
  if (entries.some((entry) => entry.isEncrypted()))
    throw new ParseError('The zip file has a password. Send it without one.');
  const size = entries.reduce((sum, entry) => sum + entry.uncompressedSize, 0);
  if (size > limits[sizeLimit]) throw tooLargeError(limits, sizeLimit);
  if (names.includes('xl/workbook.xml')) {
    if (size > limits['document-bytes']) throw tooLargeError(limits, 'document-bytes');
    // The library that reads workbooks trusts the sizes that a zip declares, and checks no checksum. So every entry is
    // unpacked once here, which verifies both.
    for (const entry of entries) for await (const chunk of readEntry(zip, entry)) void chunk;
    return { workbook: archive };
  }
  if (names.some((name) => ['mimetype', '[Content_Types].xml'].includes(name)))
    throw new ParseError('The file is an office document, but no .xlsx workbook. Save the data as .xlsx or CSV.');
  if (entries.length !== 1)
    throw new ParseError(
      `The zip holds ${entries.length} files${entries.length > 0 ? ` (${names.slice(0, 3).map(quote).join(', ')})` : ''}, and must hold one. Send each by itself.`,
    );
  return { bytes: readEntry(zip, entries[0]!) };
}

async function listEntries(archive: Buffer): Promise<{ zip: yauzl.ZipFile; entries: yauzl.Entry[] }> {
  const zip = await promisify<Buffer, yauzl.Options, yauzl.ZipFile>(yauzl.fromBuffer)(archive, { lazyEntries: true });
  if (zip.entryCount > MAX_ENTRIES) throw new Error(`it has ${zip.entryCount} files`);
  const entries: yauzl.Entry[] = [];
  await new Promise((resolve, reject) => {
    zip.on('entry', (entry: yauzl.Entry) => {
      if (!IGNORED_ENTRIES.test(entry.fileName)) entries.push(entry);
      zip.readEntry();
    });
    zip.on('end', resolve).on('error', reject).readEntry();
  });
  return { zip, entries };
}

/** Yields the unpacked bytes of an entry. Throws if they do not match its declared size or checksum. */
async function* readEntry(zip: yauzl.ZipFile, entry: yauzl.Entry): AsyncGenerator<Buffer> {
  try {
    let checksum = 0;
    const stream = await promisify<yauzl.Entry, Readable>(zip.openReadStream.bind(zip))(entry);
    for await (const chunk of stream as AsyncIterable<Buffer>) {
      checksum = crc32(chunk, checksum);
      yield chunk;
    }
    if (checksum !== entry.crc32) throw new Error('its checksum is wrong');
  } catch (error) {
    throw damagedError(error);
  }
}

function damagedError(error: unknown): ParseError {
  return new ParseError(
    `The zip file or workbook is damaged or cut short: ${toPrintable(messageOf(error).slice(0, 100))}.`,
  );
}
