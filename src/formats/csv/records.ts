import Papa from 'papaparse';
import { ParseError } from '../../model/errors.js';
import { citeLimit, type Limits } from '../../model/limits.js';
import type { RecordHandler } from '../tables/grid.js';
import { PlainLines } from './plain-lines.js';

/** No real row has more than a few long fields, so this bounds what is held while a row is incomplete. */
const FIELDS_AT_LIMIT = 64;

/** A program that writes CRLF to a file in Windows' text mode ends its lines in CR CR LF. */
export const LINE_END = /\r{0,2}\n|\r/;

/** Cuts CSV text into records, as it comes, and knows the line on which each begins. */
export class RecordReader {
  private pending = '';
  private leftOver = 0;
  private lastCharacter = '';
  private readonly plainLines: PlainLines;
  private readonly quotedOrLineEnd: RegExp;

  constructor(
    private readonly limits: Limits,
    private readonly delimiter: string,
    private line: number,
    private readonly onRecord: RecordHandler,
  ) {
    this.plainLines = new PlainLines(delimiter);
    const sign = `\\u${delimiter.charCodeAt(0).toString(16).padStart(4, '0')}`;
    this.quotedOrLineEnd = new RegExp(`(?<=^|[${sign}\\r\\n])"[^"]*(?:""[^"]*)*"?|${LINE_END.source}`, 'g');
  }

  /** The number of the last line, if it has no line end. */
  get unendedLine(): number | undefined {
    return /[\r\n]/.test(this.lastCharacter) ? undefined : this.line - 1;
  }

  async readAll(text: AsyncIterable<string>): Promise<void> {
    try {
      for await (const piece of this.upToFault(text)) this.write(piece);
    } catch (error) {
      throw error instanceof ParseError && error.line === undefined ? new ParseError(error.message, this.line) : error;
    }
    this.end();
  }

  write(piece: string): void {
    this.pending += piece;
    this.lastCharacter = piece.at(-1) ?? this.lastCharacter;
    const most = FIELDS_AT_LIMIT * this.limits['field-bytes'];
    // An incomplete record is parsed again from its start, so only once it has doubled.
    if (this.pending.length <= Math.min(2 * this.leftOver, most)) return;
    this.parse();
    this.leftOver = this.pending.length;
    if (this.leftOver > most) throw this.tooLong();
  }

  end(): void {
    this.parse();
    if (this.pending === '') return;
    this.pending += '\n';
    this.parse();
    if (this.pending === '') return;
    throw new ParseError(
      'A quote opens here and never closes: the file is cut short, or a quote is not doubled.',
      this.line,
    );
  }

  /** A fault in the text itself lies after its last whole record, which may still wait to be parsed. */
  private async *upToFault(text: AsyncIterable<string>): AsyncGenerator<string> {
    try {
      yield* text;
    } catch (error) {
      if (error instanceof ParseError) this.parse();
      throw error;
    }
  }

  /** The parsers split at LF and take a CR off afterwards, so any other line end is made an LF first. */
  private parse(): void {
    const { pending } = this;
    // Returns at the very end may yet be followed by a line feed.
    const end = pending.length - (pending.endsWith('\r\r') ? 2 : pending.endsWith('\r') ? 1 : 0);
    let text = pending.slice(0, end);
    if (text.includes('\r') && /\r(?!\n)/.test(text))
      text = text.replace(this.quotedOrLineEnd, (found) => (found.startsWith('"') ? found : '\n'));
    this.pending = text.slice(text.includes('"') ? this.parseQuoted(text) : this.parsePlain(text)) + pending.slice(end);
  }

  /** Returns where the last whole line ends. */
  private parsePlain(text: string): number {
    const lines = this.plainLines;
    let start = 0;
    for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', start)) {
      this.emit(lines.split(text, start, end > start && text[end - 1] === '\r' ? end - 1 : end), 1, end - start);
      start = end + 1;
    }
    return start;
  }

  /** Returns where the last whole record ends. */
  private parseQuoted(text: string): number {
    const { delimiter } = this;
    let start = 0;
    const step = ({ data, errors, meta }: Papa.ParseStepResult<string[][]>): void => {
      if (errors.length > 0) throw new ParseError('A quote inside a quoted field is not doubled.', this.line);
      const [cells, raw] = [data[0]!, text.slice(start, meta.cursor)];
      const last = cells.at(-1)!;
      const endsUnquoted = last.endsWith('\r') && `${delimiter}${raw}`.endsWith(`${delimiter}${last}\n`);
      if (endsUnquoted) cells[cells.length - 1] = last.slice(0, -1);
      this.emit(cells, raw.split(LINE_END).length - 1, raw.length);
      start = meta.cursor;
    };
    new Papa.Parser({ delimiter, newline: '\n', step }).parse(text, 0, true);
    return start;
  }

  private emit(cells: string[], lines: number, length: number): void {
    const most = this.limits['field-bytes'];
    // A character takes three bytes at the most, so a short record needs no closer look.
    if (length * 3 > most && cells.some((text) => Buffer.byteLength(text) > most)) throw this.tooLong();
    if (cells[0]!.trim() !== '' || cells.some((text) => text.trim() !== '')) this.onRecord(cells, this.line);
    this.line += lines;
  }

  private tooLong(): ParseError {
    return new ParseError(
      `A field is longer than ${citeLimit(this.limits, 'field-bytes')}, or its quote never closes.`,
      this.line,
    );
  }
}
