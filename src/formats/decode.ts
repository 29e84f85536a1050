import { isUtf8 } from 'node:buffer';
import { Unreadable } from '../model/errors.js';
import { quote } from '../model/text.js';
import { peek } from './peek.js';

/** Pieces of this size are collected young, which is far cheaper than the alternative. */
const PIECE = 32 * 1024;

const SIGNATURES: readonly [string, string][] = [
  ['\x1f\x8b', 'a gzip file. Unpack it, or send it with Content-Encoding: gzip'],
  ['PK\x03\x04', 'a zip file or a workbook. Send the data as CSV or SDMX-ML'],
  ['%PDF', 'a PDF. Send the data as CSV or SDMX-ML'],
  ['\xd0\xcf\x11\xe0', 'an old Excel workbook. Save it as CSV'],
];

/** The one place where a file's bytes become text: UTF-8, unless a byte-order mark or an XML declaration says otherwise. */
export async function* decode(file: AsyncIterable<Buffer>): AsyncGenerator<string> {
  const [ahead, bytes] = await peek(file, 1024);
  const encoding = encodingOf(
    Buffer.concat(
      ahead,
      Math.min(
        1024,
        ahead.reduce((sum, { length }) => sum + length, 0),
      ),
    ).toString('latin1'),
  );
  let first = true;
  for await (const text of encoding === 'utf-8' ? decodeUtf8(bytes) : decodeOther(bytes, encoding)) {
    if (text === '') continue;
    yield first ? text.replace(/^\ufeff/, '') : text;
    first = false;
  }
}

function encodingOf(beginning: string): string {
  const signature = SIGNATURES.find(([bytes]) => beginning.startsWith(bytes));
  if (signature) throw new Unreadable(`The file is ${signature[1]}.`);
  if (beginning.startsWith('\xff\xfe') || beginning.startsWith('<\0')) return 'utf-16le';
  if (beginning.startsWith('\xfe\xff') || beginning.startsWith('\0<')) return 'utf-16be';
  // eslint-disable-next-line no-control-regex
  if (/[\x00-\x08\x0e-\x19]/.test(beginning.slice(0, 64)))
    throw new Unreadable('The file is binary, not text. Send CSV or SDMX-ML.');
  const declared = /^<\?xml[^>]*\sencoding\s*=\s*["']([^"']+)/.exec(beginning)?.[1] ?? 'utf-8';
  try {
    const { encoding } = new TextDecoder(declared);
    // A declaration that can be read byte by byte is not in UTF-16, whatever it says.
    return encoding.startsWith('utf-16') ? 'utf-8' : encoding;
  } catch {
    throw new Unreadable(`The encoding ${quote(declared)} is not known. Save the file as UTF-8.`, 1);
  }
}

async function* decodeUtf8(bytes: AsyncIterable<Buffer>): AsyncGenerator<string> {
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of bytes) {
    rest = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
    for (let end = pieceEnd(rest); end > 0; end = pieceEnd(rest)) {
      const piece = rest.subarray(0, end);
      const text = piece.toString();
      if (!isUtf8(piece)) {
        yield text.slice(0, text.indexOf('\ufffd'));
        throw new Unreadable('The text is not UTF-8. Save the file as UTF-8.');
      }
      yield text;
      rest = rest.subarray(end);
    }
  }
  if (rest.length > 0) throw new Unreadable('The file ends inside a character: it is cut short, or not UTF-8.');
}

/** Where the next piece ends, so that it does not cut a character in two. */
function pieceEnd(bytes: Buffer): number {
  const end = Math.min(bytes.length, PIECE);
  for (let back = 1; back <= Math.min(3, end); back++) {
    const byte = bytes[end - back]!;
    if (byte < 0x80) break;
    if (byte >= 0xc0) return back < (byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : 2) ? end - back : end;
  }
  return end;
}

async function* decodeOther(bytes: AsyncIterable<Buffer>, encoding: string): AsyncGenerator<string> {
  const decoder = new TextDecoder(encoding, { fatal: true });
  const next = (piece?: Buffer): string => {
    try {
      return decoder.decode(piece, { stream: piece !== undefined });
    } catch {
      throw new Unreadable(`The text is not valid ${encoding}, or it is cut short.`);
    }
  };
  for await (const chunk of bytes) {
    for (let at = 0; at < chunk.length; at += PIECE) yield next(chunk.subarray(at, at + PIECE));
  }
  yield next();
}
