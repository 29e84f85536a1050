import { isAscii, isUtf8 } from 'node:buffer';
import { ParseError } from '../../model/errors.js';
import type { Findings } from '../../model/transmissions/findings.js';
import { quote } from '../../model/text.js';
import { peek } from './peek.js';

/** Pieces of this size are collected young, which is far cheaper than the alternative. */
const PIECE = 32 * 1024;
const LEGACY = 'windows-1252';

/** What Windows-1252 has from 0x80 to 0x9f. Node 20's own decoder takes it for Latin-1, and so loses the euro sign. */
const UPPER_CONTROLS = '€\ufffd‚ƒ„…†‡ˆ‰Š‹Œ\ufffdŽ\ufffd\ufffd‘’“”•–—˜™š›œ\ufffdžŸ';

/**
 * The one place where a file's bytes become text. A byte-order mark or the format decides where it can. Otherwise the
 * first character beyond ASCII does: the file is UTF-8 if that is, and else Windows-1252.
 */
export async function* decode(file: AsyncIterable<Buffer>, findings?: Findings): AsyncGenerator<string> {
  const [ahead, bytes] = await peek(file, 1024);
  const beginning = Buffer.concat(
    ahead,
    Math.min(
      1024,
      ahead.reduce((sum, { length }) => sum + length, 0),
    ),
  ).toString('latin1');
  const declared = encodingOf(beginning);
  const onGuess = (encoding: string): void => {
    const isEdifact = /^\s*UN[AB]/.test(beginning) && !/UNB\+UNO[WY]/.test(beginning);
    if (isEdifact && encoding !== LEGACY)
      findings?.repair('encoding', undefined, 'GESMES/TS is Latin-1, but this file is UTF-8, and is read so.');
    if (!isEdifact && encoding === LEGACY)
      findings?.repair(
        'encoding',
        undefined,
        'The file is not UTF-8, and is read as Windows-1252. If it has another code page, save it as UTF-8.',
      );
  };
  let first = true;
  for await (const text of declared && declared !== 'utf-8' && declared !== LEGACY
    ? decodeOther(bytes, declared)
    : decodeBytewise(bytes, declared, onGuess)) {
    if (text === '') continue;
    yield first ? text.replace(/^\ufeff/, '') : text;
    first = false;
  }
}

/** Undefined where the file does not say. */
function encodingOf(beginning: string): string | undefined {
  if (beginning.startsWith('\xff\xfe') || /^([\t-~]\0){2}/.test(beginning)) return 'utf-16le';
  if (beginning.startsWith('\xfe\xff') || /^(\0[\t-~]){2}/.test(beginning)) return 'utf-16be';
  // eslint-disable-next-line no-control-regex
  if (/[\x00-\x08\x0e-\x19]/.test(beginning.slice(0, 64)))
    throw new ParseError('The file is binary, and of no kind that is known. Send CSV, a workbook, SDMX or GESMES/TS.');
  const declared = /^<\?xml[^>]*\sencoding\s*=\s*["']([^"']+)/.exec(beginning)?.[1];
  if (declared === undefined) return /^(\xef\xbb\xbf|\s*[<{])/.test(beginning) ? 'utf-8' : undefined;
  try {
    const { encoding } = new TextDecoder(declared);
    // A declaration that can be read byte by byte is not in UTF-16, whatever it says.
    return encoding.startsWith('utf-16') ? 'utf-8' : encoding;
  } catch {
    throw new ParseError(`The encoding ${quote(declared)} is not known. Save the file as UTF-8.`, 1);
  }
}

async function* decodeBytewise(
  bytes: AsyncIterable<Buffer>,
  declared: string | undefined,
  onGuess: (encoding: string) => void,
): AsyncGenerator<string> {
  let encoding = declared;
  for await (const piece of piecesOf(bytes)) {
    if (!encoding && !isAscii(piece)) {
      encoding = piece
        .toString(
          'utf8',
          piece.findIndex((byte) => byte > 0x7f),
        )
        .startsWith('\ufffd')
        ? LEGACY
        : 'utf-8';
      onGuess(encoding);
    }
    const text =
      encoding === LEGACY
        ? piece
            .toString('latin1')
            .replace(/[\x80-\x9f]/g, (character) => UPPER_CONTROLS[character.charCodeAt(0) - 0x80]!)
        : piece.toString();
    // In Windows-1252, the second pattern is what a letter in UTF-8 looks like.
    const fault =
      encoding === LEGACY
        ? text.search(declared ? /\ufffd/ : /\ufffd|[ÂÃ][\xa0-\xbf]|â€/)
        : isUtf8(piece)
          ? -1
          : text.indexOf('\ufffd');
    yield fault < 0 ? text : text.slice(0, fault);
    if (fault >= 0)
      throw new ParseError(
        `The text is not ${encoding === LEGACY ? 'Windows-1252' : 'UTF-8'} throughout, or it is cut short inside a character. Save the file as UTF-8.`,
      );
  }
}

/** No piece ends inside what could be one character of UTF-8, unless the file does. */
async function* piecesOf(bytes: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of bytes) {
    rest = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
    for (let end = pieceEnd(rest); end > 0; end = pieceEnd(rest)) {
      yield rest.subarray(0, end);
      rest = rest.subarray(end);
    }
  }
  yield rest;
}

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
      throw new ParseError(`The text is not valid ${encoding}, or it is cut short.`);
    }
  };
  for await (const chunk of bytes) {
    for (let at = 0; at < chunk.length; at += PIECE) yield next(chunk.subarray(at, at + PIECE));
  }
  yield next();
}
