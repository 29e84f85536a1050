/*
 * Reads numbers as people and spreadsheets write them. `1.234,5`, `1 234,5` and `1,234.5` all become `1234.5`. A number
 * such as `1,234` fits both decimal marks. It is accepted only if another cell or the sender's `decimal` option shows
 * which mark the file uses.
 */

import { isPlainNumber } from '../../model/data/value.js';
import { quote } from '../../model/text.js';
import type { Findings } from '../../model/transmissions/findings.js';
import { DECIMAL_MARKS, type DecimalMark } from '../../model/transmissions/transmission.js';
import { InferredNotation, type CellAt } from './inferred-notation.js';

/** What the reader of numbers must know about the table that a cell comes from. Every `Grid` provides this. */
export interface NumberSource {
  /** The delimiter of a CSV file. A sheet has none. */
  readonly delimiter?: string;
  /** Whether a cell has the type "number" in a workbook. The decimal mark in its text is then always a point. */
  holdsNumber(line: number, column: number): boolean;
}

/** For each decimal mark: its character, and the character that groups thousands. */
const SEPARATORS = { point: { decimal: '.', group: ',' }, comma: { decimal: ',', group: '.' } };
const NUMBER_PATTERNS = { point: buildNumberPattern('\\.', ','), comma: buildNumberPattern(',', '\\.') };

/** Builds the pattern of a number. Thousands may also be grouped by a space of any width, or by an apostrophe. */
function buildNumberPattern(decimal: string, group: string): RegExp {
  const grouped = `[1-9]\\d{0,2}([${group} \\u00a0\\u2009\\u202f'’])\\d{3}(?:\\1\\d{3})*`;
  return new RegExp(
    `^[+\\-−]?(?:(?:${grouped})(?:${decimal}\\d+)?|(?:\\d+(?:${decimal}\\d*)?|${decimal}\\d+)(?:[eE][+-]?\\d+)?)$`,
  );
}

/** Reads the numbers in the tables of one file, and infers the file's decimal mark from them. */
export class NumberReader {
  readonly mark: InferredNotation<DecimalMark>;
  /**
   * The first number like `1.234` in a comma-separated file. Such a number is read with a decimal point, but it does
   * not decide the file's mark. It is an error if the file turns out to have a decimal comma.
   */
  private presumedPoint: CellAt | undefined;
  /** The first number whose value depends on the inferred decimal mark. The warning quotes it. */
  private example: (CellAt & { plain: string }) | undefined;

  constructor(
    private readonly findings: Findings,
    /** The sender's `decimal` option. */
    private readonly given: DecimalMark | undefined,
    /** The mark that an earlier pass over the file has found. */
    found: DecimalMark | undefined,
  ) {
    this.mark = new InferredNotation<DecimalMark>('point', given ?? found);
  }

  /** Returns a number in the notation of SDMX. Text that is no number is returned unchanged, for the sink to reject. */
  read(text: string, line: number, column: number, grid: NumberSource): string {
    if (isDigits(text) || (this.mark.decided === 'point' && isPlainNumber(text)) || grid.holdsNumber(line, column))
      return text;
    if (/^(n\/?a|nan)$/i.test(text)) {
      if (/^n\/?a$/i.test(text))
        this.findings.reportRepair(
          'missing',
          line,
          `${quote(text)} is read as a missing value, here and wherever else it is a value.`,
        );
      return 'NaN';
    }
    // These are the decimal marks that the text fits. If there is a second, the text fits both.
    const [first, second] = DECIMAL_MARKS.filter((mark) => NUMBER_PATTERNS[mark].test(text));
    if (!first) return text;
    const cell = { text, line };
    if (second && !this.given && grid.delimiter === ',' && text.includes('.')) {
      this.presumedPoint ??= cell;
      return text.replace('−', '-');
    }
    if (!second && !this.mark.observe(first, cell)) this.reportConflict(cell, this.mark.decidingCell);
    let mark = first;
    if (second) mark = /[.,]/.test(text) ? this.mark.choose(cell) : 'point';
    const { decimal, group } = SEPARATORS[mark];
    const plain = text
      .replaceAll(group, '')
      .replace(/[\s'’]/g, '')
      .replace(decimal, '.')
      .replace('−', '-');
    if (!this.given && (mark === 'comma' ? /[.,]/ : /,/).test(text)) this.example ??= { ...cell, plain };
    return plain;
  }

  /** At the end of the file: reports the decimal mark that was inferred, or a number that is still ambiguous. */
  finish(): void {
    const { ambiguous, decided, decidingCell } = this.mark;
    if (this.presumedPoint && decided === 'comma') this.reportConflict(this.presumedPoint, decidingCell);
    if (this.example && decided) {
      const { text, line, plain } = this.example;
      this.findings.reportRepair(
        'decimal',
        line,
        `Numbers are read with a decimal ${decided}, so ${quote(text)} is ${plain}.`,
      );
    }
    if (!ambiguous) return;
    const { text, line } = ambiguous;
    const readings = `${text.replace(/[.,]/, '')} or a number with three decimals`;
    const message = `${quote(text)} is ambiguous: it may be ${readings}, and no other value shows which. Give the option "decimal" as point or comma.`;
    this.findings.error('bad-value', { line }, message);
  }

  private reportConflict({ text, line }: CellAt, decidingCell: CellAt | undefined): void {
    const other = decidingCell
      ? `${quote(decidingCell.text)} on ${this.findings.citeLine(decidingCell.line)} has`
      : 'the file is read with';
    this.findings.error(
      'bad-value',
      { line },
      `${quote(text)} does not go with the decimal ${this.mark.decided} that ${other}. Use one decimal mark throughout.`,
    );
  }
}

function isDigits(text: string): boolean {
  for (let at = 0; at < text.length; at++) if (text.charCodeAt(at) < 48 || text.charCodeAt(at) > 57) return false;
  return true;
}
