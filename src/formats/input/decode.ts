/*
 * Decodes the bytes of a user's file into text. A byte-order mark or an XML declaration decides the encoding, and XML
 * and JSON are otherwise UTF-8. In any other file, the first character beyond ASCII decides. For example, the bytes C3
 * A4 ("ä") mean UTF-8, and the single byte E4 means Windows-1252. The rest of the file must then be in the same
 * encoding.
 */

import { isAscii, isUtf8 } from 'node:buffer';
import { ParseError } from '../../model/errors.js';
import { quote } from '../../model/text.js';
import type { Findings } from '../../model/transmissions/findings.js';
import { peek } from './peek.js';

/** The most bytes that are decoded at once. Strings of this size are freed by V8's cheap young-generation collector. */
const CHUNK_BYTES = 32 * 1024;
const WINDOWS_1252 = 'windows-1252';

/**
 * The characters of Windows-1252 from 0x80 to 0x9f. Node 20's own decoder treats that encoding as Latin-1, and so loses
 * the euro sign.
 */
const WINDOWS_1252_EXTRAS = '€\ufffd‚ƒ„…†‡ˆ‰Š‹Œ\ufffdŽ\ufffd\ufffd‘’“”•–—˜™š›œ\ufffdžŸ';

/**
 * Yields the text of a file in chunks, without a byte-order mark. Every user's file is decoded here. If the encoding
 * has to be guessed and is not the usual one for the format, `findings` gets a warning.
 */
export async function* decode(file: AsyncIterable<Buffer>, findings?: Findings): AsyncGenerator<string> {
  const [ahead, bytes] = await peek(file, 1024);
  const lengthAhead = ahead.reduce((sum, { length }) => sum + length, 0);
  const beginning = Buffer.concat(ahead, Math.min(1024, lengthAhead)).toString('latin1');
  const declared = detectEncoding(beginning);
  const onGuess = (encoding: string): void => {
    const isEdifact = /^\s*UN[AB]/.test(beginning) && !/UNB\+UNO[WY]/.test(beginning);
    if (isEdifact && encoding !== WINDOWS_1252)
      findings?.reportRepair('encoding', undefined, 'GESMES/TS is Latin-1, but this file is UTF-8, and is read so.');
    if (!isEdifact && encoding === WINDOWS_1252)
      findings?.reportRepair(
        'encoding',
        undefined,
        'The file is not UTF-8, and is read as Windows-1252. If it has another code page, save it as UTF-8.',
      );
  };
  const chunks =
    declared && declared !== 'utf-8' && declared !== WINDOWS_1252
      ? decodeOther(bytes, declared)
      : decodeUtf8OrWindows1252(bytes, declared, onGuess);
  let isFirst = true;
  for await (const text of chunks) {
    if (text === '') continue;
    yield isFirst ? text.replace(/^\ufeff/, '') : text;
    isFirst = false;
  }
}

/** Returns the encoding that the first bytes show, or undefined if they show none. Throws for a binary file. */
function detectEncoding(beginning: string): string | undefined {
  if (beginning.startsWith('\xff\xfe') || /^([\t-~]\0){2}/.test(beginning)) return 'utf-16le';
  if (beginning.startsWith('\xfe\xff') || /^(\0[\t-~]){2}/.test(beginning)) return 'utf-16be';
  // eslint-disable-next-line no-control-regex
  if (/[\x00-\x08\x0e-\x19]/.test(beginning.slice(0, 64)))
    throw new ParseError('The file is binary, and of no kind that is known. Send CSV, a workbook, SDMX or GESMES/TS.');
  const declared = /^<\?xml[^>]*\sencoding\s*=\s*["']([^"']+)/.exec(beginning)?.[1];
  if (declared === undefined) return /^(\xef\xbb\xbf|\s*[<{])/.test(beginning) ? 'utf-8' : undefined;
  try {
    const { encoding } = new TextDecoder(declared);
    // The declaration was readable with one byte for each character, so the file is not UTF-16, whatever it says.
    return encoding.startsWith('utf-16') ? 'utf-8' : encoding;
  } catch {
    throw new ParseError(`The encoding ${quote(declared)} is not known. Save the file as UTF-8.`, 1);
  }
}

/**
 * Decodes UTF-8 or Windows-1252. Without a declared encoding, it guesses at the first byte beyond ASCII and calls
 * `onGuess`. The text before an invalid byte is still yielded, so that the reader can give the error its line.
 */
async function* decodeUtf8OrWindows1252(
  bytes: AsyncIterable<Buffer>,
  declared: string | undefined,
  onGuess: (encoding: string) => void,
): AsyncGenerator<string> {
  let encoding = declared;
  for await (const chunk of splitAtCharacters(bytes)) {
    if (!encoding && !isAscii(chunk)) {
      const firstNonAscii = chunk.findIndex((byte) => byte > 0x7f);
      encoding = chunk.toString('utf8', firstNonAscii).startsWith('\ufffd') ? WINDOWS_1252 : 'utf-8';
      onGuess(encoding);
    }
    const text =
      encoding === WINDOWS_1252
        ? chunk
            .toString('latin1')
            .replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252_EXTRAS[character.charCodeAt(0) - 0x80]!)
        : chunk.toString();
    let invalidAt = -1;
    // If Windows-1252 was only a guess, pairs such as "Ã¤" are errors too: they show that part of the file is UTF-8.
    if (encoding === WINDOWS_1252) invalidAt = text.search(declared ? /\ufffd/ : /\ufffd|[ÂÃ][\xa0-\xbf]|â€/);
    else if (!isUtf8(chunk)) invalidAt = text.indexOf('\ufffd');
    yield invalidAt < 0 ? text : text.slice(0, invalidAt);
    if (invalidAt >= 0)
      throw new ParseError(
        `The text is not ${encoding === WINDOWS_1252 ? 'Windows-1252' : 'UTF-8'} throughout, or it is cut short inside a character. Save the file as UTF-8.`,
      );
  }
}

/** Cuts the bytes into chunks that do not end inside a UTF-8 character, except at the end of the file. */
async function* splitAtCharacters(bytes: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let rest: Buffer = Buffer.alloc(0);
  for await (const received of bytes) {
    rest = rest.length > 0 ? Buffer.concat([rest, received]) : received;
    for (let end = findChunkEnd(rest); end > 0; end = findChunkEnd(rest)) {
      yield rest.subarray(0, end);
      rest = rest.subarray(end);
    }
  }
  yield rest;
}

/** Returns where the next chunk ends: at `CHUNK_BYTES` or the last byte, or before a character that this would cut. */
function findChunkEnd(bytes: Buffer): number {
  const end = Math.min(bytes.length, CHUNK_BYTES);
  for (let back = 1; back <= Math.min(3, end); back++) {
    const byte = bytes[end - back]!;
    if (byte < 0x80) break;
    // This byte starts a character of four, three or two bytes. The chunk ends before it if some of those are missing.
    if (byte >= 0xc0) return back < (byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : 2) ? end - back : end;
  }
  return end;
}

/** Decodes any other encoding, such as UTF-16, with Node's own decoder. */
async function* decodeOther(bytes: AsyncIterable<Buffer>, encoding: string): AsyncGenerator<string> {
  const decoder = new TextDecoder(encoding, { fatal: true });
  const next = (chunk?: Buffer): string => {
    try {
      return decoder.decode(chunk, { stream: chunk !== undefined });
    } catch {
      throw new ParseError(`The text is not valid ${encoding}, or it is cut short.`);
    }
  };
  for await (const received of bytes) {
    for (let at = 0; at < received.length; at += CHUNK_BYTES) yield next(received.subarray(at, at + CHUNK_BYTES));
  }
  yield next();
}
