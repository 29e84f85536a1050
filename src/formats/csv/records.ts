import Papa from 'papaparse';
import { Unreadable } from '../../model/errors.js';
import { citeLimit, type Limits } from '../../model/limits.js';
import type { RecordHandler } from '../grid.js';
import { PlainLines } from './plain-lines.js';

/** No real row has more than a few long fields, so this bounds what is held while a row is incomplete. */
const FIELDS_AT_LIMIT = 64;

/** Cuts CSV text into records, as it comes, and knows the line on which each begins. */
export class RecordReader {
  private pending = '';
  private newline: '\n' | '\r' | undefined;
  private lastCharacter = '';
  private plainLines: PlainLines | undefined;

  constructor(
    private readonly limits: Limits,
    private readonly delimiter: string,
    private line: number,
    private readonly onRecord: RecordHandler,
  ) {}

  /** The number of the last line, if it has no line end. */
  get unendedLine(): number | undefined {
    return /[\r\n]/.test(this.lastCharacter) ? undefined : this.line - 1;
  }

  async readAll(text: AsyncIterable<string>): Promise<void> {
    try {
      for await (const piece of text) this.write(piece);
    } catch (error) {
      throw error instanceof Unreadable && error.line === undefined ? new Unreadable(error.message, this.line) : error;
    }
    this.end();
  }

  write(piece: string): void {
    this.pending += piece;
    this.lastCharacter = piece.at(-1) ?? this.lastCharacter;
    if (this.newline ?? this.detect(false)) this.parse();
    if (this.pending.length > FIELDS_AT_LIMIT * this.limits['field-bytes']) throw this.tooLong();
  }

  end(): void {
    if (this.pending === '') return;
    if (!this.newline) this.detect(true);
    this.pending += this.newline ?? '\n';
    this.parse();
    if (this.pending === '') return;
    throw new Unreadable(
      'A quote opens here and never closes: the file is cut short, or a quote is not doubled.',
      this.line,
    );
  }

  private detect(isWhole: boolean): boolean {
    const text = this.pending.trimStart();
    const end = text.search(/[\r\n]/);
    // A return at the very end may yet be followed by a line feed.
    if (!isWhole && (end < 0 || end === text.length - 1)) return false;
    this.newline = text[end] === '\r' && text[end + 1] !== '\n' ? '\r' : '\n';
    return true;
  }

  /** Lines end in LF or CRLF, even within one file: so the parser splits at LF, and the CR is taken off afterwards. */
  private parse(): void {
    const { pending: text } = this;
    this.pending = text.slice(text.includes('"') ? this.parseQuoted(text) : this.parsePlain(text));
  }

  /** Returns where the last whole line ends. */
  private parsePlain(text: string): number {
    const lines = (this.plainLines ??= new PlainLines(this.delimiter));
    let start = 0;
    for (let end = text.indexOf(this.newline!); end >= 0; end = text.indexOf(this.newline!, start)) {
      this.emit(lines.split(text, start, end > start && text[end - 1] === '\r' ? end - 1 : end), 1, end - start);
      start = end + 1;
    }
    return start;
  }

  /** Returns where the last whole record ends. */
  private parseQuoted(text: string): number {
    const { delimiter, newline } = this;
    let start = 0;
    const step = ({ data, errors, meta }: Papa.ParseStepResult<string[][]>): void => {
      if (errors.length > 0) throw new Unreadable('A quote inside a quoted field is not doubled.', this.line);
      const [cells, raw] = [data[0]!, text.slice(start, meta.cursor)];
      const last = cells.at(-1)!;
      const endsUnquoted = last.endsWith('\r') && `${delimiter}${raw}`.endsWith(`${delimiter}${last}\n`);
      if (endsUnquoted) cells[cells.length - 1] = last.slice(0, -1);
      this.emit(cells, raw.split(newline!).length - 1, raw.length);
      start = meta.cursor;
    };
    new Papa.Parser({ delimiter, newline, step }).parse(text, 0, true);
    return start;
  }

  private emit(cells: string[], lines: number, length: number): void {
    const most = this.limits['field-bytes'];
    // A character takes three bytes at the most, so a short record needs no closer look.
    if (length * 3 > most && cells.some((text) => Buffer.byteLength(text) > most)) throw this.tooLong();
    if (cells[0]!.trim() !== '' || cells.some((text) => text.trim() !== '')) this.onRecord(cells, this.line);
    this.line += lines;
  }

  private tooLong(): Unreadable {
    return new Unreadable(
      `A field is longer than ${citeLimit(this.limits, 'field-bytes')}, or its quote never closes.`,
      this.line,
    );
  }
}
