/*
 * Splits CSV text into records while it streams in. CSV has a record on each line, except that a field in double quotes
 * may contain delimiters, line breaks and doubled quotes. This is one record of three cells, on two lines:
 *
 *   2024-01,1.5,"revised, see
 *   the ""notes"""
 *
 * Text with quotes goes through papaparse. Text without any takes the faster `PlainLineSplitter`.
 */

import Papa from 'papaparse';
import { ParseError } from '../../model/errors.js';
import { citeLimit, type Limits } from '../../model/limits.js';
import type { RecordHandler } from '../tables/grid.js';
import { PlainLineSplitter } from './plain-lines.js';

/**
 * An incomplete record may be this many times as long as the limit for one field. That bounds the memory that an
 * unclosed quote can take, and no real row has more than a few long fields.
 */
const FIELDS_AT_LIMIT = 64;

/** Matches LF, CRLF, CR and CR CR LF. A program that writes CRLF in Windows' text mode produces the last. */
export const LINE_END = /\r{0,2}\n|\r/;

/** Passes each CSV record to a handler, with the number of the line on which it begins. Blank rows are skipped. */
export class RecordReader {
  /** The text that has arrived and is not yet parsed. */
  private pending = '';
  /** The length of the incomplete record that the last parse left in `pending`. */
  private leftOver = 0;
  private lastCharacter = '';
  private readonly plainLines: PlainLineSplitter;
  private readonly quotedOrLineEnd: RegExp;

  constructor(
    private readonly limits: Limits,
    private readonly delimiter: string,
    private line: number,
    private readonly onRecord: RecordHandler,
  ) {
    this.plainLines = new PlainLineSplitter(delimiter);
    const escapedDelimiter = `\\u${delimiter.charCodeAt(0).toString(16).padStart(4, '0')}`;
    this.quotedOrLineEnd = new RegExp(`(?<=^|[${escapedDelimiter}\\r\\n])"[^"]*(?:""[^"]*)*"?|${LINE_END.source}`, 'g');
  }

  /** After reading: the number of the last line if it has no line end, and otherwise undefined. */
  get unendedLine(): number | undefined {
    return /[\r\n]/.test(this.lastCharacter) ? undefined : this.line - 1;
  }

  /** Reads the text to its end. A `ParseError` without a line, such as one from decoding, gets the current line. */
  async readAll(text: AsyncIterable<string>): Promise<void> {
    try {
      for await (const chunk of this.flushBeforeError(text)) this.write(chunk);
    } catch (error) {
      throw error instanceof ParseError && error.line === undefined ? new ParseError(error.message, this.line) : error;
    }
    this.end();
  }

  write(chunk: string): void {
    this.pending += chunk;
    this.lastCharacter = chunk.at(-1) ?? this.lastCharacter;
    const maxLength = FIELDS_AT_LIMIT * this.limits['field-bytes'];
    // An incomplete record must be parsed again from its start. Waiting until the text has doubled keeps that linear.
    if (this.pending.length <= Math.min(2 * this.leftOver, maxLength)) return;
    this.parse();
    this.leftOver = this.pending.length;
    if (this.leftOver > maxLength) throw this.tooLongError();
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

  /**
   * Passes the text on. If the text fails with a `ParseError`, the waiting records are parsed first, so that the error
   * gets the line on which it occurs.
   */
  private async *flushBeforeError(text: AsyncIterable<string>): AsyncGenerator<string> {
    try {
      yield* text;
    } catch (error) {
      if (error instanceof ParseError) this.parse();
      throw error;
    }
  }

  /**
   * Parses the complete records in `pending`. Both parsers split at LF and strip one CR before it, so other line ends
   * outside quotes are first replaced by LF.
   */
  private parse(): void {
    const { pending } = this;
    // Carriage returns at the very end stay pending, because the next chunk may start with their line feed.
    let end = pending.length;
    if (pending.endsWith('\r')) end -= pending.endsWith('\r\r') ? 2 : 1;
    let text = pending.slice(0, end);
    if (text.includes('\r') && /\r(?!\n)/.test(text))
      text = text.replace(this.quotedOrLineEnd, (found) => (found.startsWith('"') ? found : '\n'));
    this.pending = text.slice(text.includes('"') ? this.parseQuoted(text) : this.parsePlain(text)) + pending.slice(end);
  }

  /** Parses text without quotes. Returns the position after the last complete line. */
  private parsePlain(text: string): number {
    const lines = this.plainLines;
    let start = 0;
    for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', start)) {
      this.emit(lines.split(text, start, end > start && text[end - 1] === '\r' ? end - 1 : end), 1, end - start);
      start = end + 1;
    }
    return start;
  }

  /** Parses text that has quotes. Returns the position after the last complete record. */
  private parseQuoted(text: string): number {
    const { delimiter } = this;
    let start = 0;
    const step = ({ data, errors, meta }: Papa.ParseStepResult<string[][]>): void => {
      if (errors.length > 0) throw new ParseError('A quote inside a quoted field is not doubled.', this.line);
      const cells = data[0]!;
      const raw = text.slice(start, meta.cursor);
      const last = cells.at(-1)!;
      const endsUnquoted = last.endsWith('\r') && `${delimiter}${raw}`.endsWith(`${delimiter}${last}\n`);
      if (endsUnquoted) cells[cells.length - 1] = last.slice(0, -1);
      this.emit(cells, raw.split(LINE_END).length - 1, raw.length);
      start = meta.cursor;
    };
    new Papa.Parser({ delimiter, newline: '\n', step }).parse(text, 0, true);
    return start;
  }

  private emit(cells: string[], lineCount: number, length: number): void {
    const maxBytes = this.limits['field-bytes'];
    // A UTF-16 code unit takes at most three bytes in UTF-8, so a short record cannot have a field over the limit.
    if (length * 3 > maxBytes && cells.some((text) => Buffer.byteLength(text) > maxBytes)) throw this.tooLongError();
    if (cells[0]!.trim() !== '' || cells.some((text) => text.trim() !== '')) this.onRecord(cells, this.line);
    this.line += lineCount;
  }

  private tooLongError(): ParseError {
    return new ParseError(
      `A field is longer than ${citeLimit(this.limits, 'field-bytes')}, or its quote never closes.`,
      this.line,
    );
  }
}
