import type { Findings } from '../../model/transmissions/findings.js';
import { quote } from '../../model/text.js';
import { DECIMAL_MARKS, type DecimalMark } from '../../model/transmissions/transmission.js';
import { isPlainNumber } from '../../model/data/value.js';
import { InferredNotation, type CellAt } from './inferred-notation.js';

/** What the reader of numbers must know about the table that a cell comes from. Every `Grid` provides this. */
export interface NumberSource {
  /** The delimiter of a CSV file. A sheet has none. */
  readonly delimiter?: string;
  /** Whether a cell has the type "number" in a workbook. The decimal mark in its text is then always a point. */
  holdsNumber(line: number, column: number): boolean;
}

const SIGNS = { point: { decimal: '.', group: ',' }, comma: { decimal: ',', group: '.' } };
const SPELLINGS = { point: spelling('\\.', ','), comma: spelling(',', '\\.') };

/** Thousands may also be grouped by a space of any width, or by an apostrophe. */
function spelling(decimal: string, group: string): RegExp {
  const grouped = `[1-9]\\d{0,2}([${group} \\u00a0\\u2009\\u202f'’])\\d{3}(?:\\1\\d{3})*`;
  return new RegExp(
    `^[+\\-−]?(?:(?:${grouped})(?:${decimal}\\d+)?|(?:\\d+(?:${decimal}\\d*)?|${decimal}\\d+)(?:[eE][+-]?\\d+)?)$`,
  );
}

/** Reads the numbers of a table, with a decimal point or comma and with grouped thousands, where the file leaves no doubt. */
export class Numbers {
  readonly mark: InferredNotation<DecimalMark>;
  /** A `1.234` between commas. That is read as it stands, but settles nothing. */
  private presumed: CellAt | undefined;
  /** The first number whose reading rests on the decimal mark that the file shows. */
  private example: (CellAt & { plain: string }) | undefined;

  constructor(
    private readonly findings: Findings,
    /** As the sender has given it. */
    private readonly given: DecimalMark | undefined,
    found: DecimalMark | undefined,
  ) {
    this.mark = new InferredNotation<DecimalMark>('point', given ?? found);
  }

  /** The number in the standard's spelling. What is no number is left as it is, to be reported as such. */
  read(text: string, line: number, column: number, grid: NumberSource): string {
    if (isDigits(text) || (this.mark.settled === 'point' && isPlainNumber(text)) || grid.holdsNumber(line, column))
      return text;
    if (/^(n\/?a|nan)$/i.test(text)) {
      if (/^n\/?a$/i.test(text))
        this.findings.repair(
          'missing',
          line,
          `${quote(text)} is read as a missing value, here and wherever else it is a value.`,
        );
      return 'NaN';
    }
    const [first, second] = DECIMAL_MARKS.filter((mark) => SPELLINGS[mark].test(text));
    if (!first) return text;
    const cell = { text, line };
    if (second && !this.given && grid.delimiter === ',' && text.includes('.')) {
      this.presumed ??= cell;
      return text.replace('−', '-');
    }
    if (!second && !this.mark.see(first, cell)) this.contradict(cell, this.mark.witness);
    const mark = !second ? first : /[.,]/.test(text) ? this.mark.choose(cell) : 'point';
    const { decimal, group } = SIGNS[mark];
    const plain = text
      .replaceAll(group, '')
      .replace(/[\s'’]/g, '')
      .replace(decimal, '.')
      .replace('−', '-');
    if (!this.given && (mark === 'comma' ? /[.,]/ : /,/).test(text)) this.example ??= { ...cell, plain };
    return plain;
  }

  /** Reports what the whole file has not settled. */
  finish(): void {
    const { ambiguous, settled, witness } = this.mark;
    if (this.presumed && settled === 'comma') this.contradict(this.presumed, witness);
    if (this.example && settled) {
      const { text, line, plain } = this.example;
      this.findings.repair(
        'decimal',
        line,
        `Numbers are read with a decimal ${settled}, so ${quote(text)} is ${plain}.`,
      );
    }
    if (!ambiguous) return;
    const { text, line } = ambiguous;
    const readings = `${text.replace(/[.,]/, '')} or a number with three decimals`;
    const message = `${quote(text)} is ambiguous: it may be ${readings}, and no other value shows which. Give the option "decimal" as point or comma.`;
    this.findings.error('bad-value', { line }, message);
  }

  private contradict({ text, line }: CellAt, witness: CellAt | undefined): void {
    const other = witness
      ? `${quote(witness.text)} on ${this.findings.cite(witness.line)} has`
      : 'the file is read with';
    this.findings.error(
      'bad-value',
      { line },
      `${quote(text)} does not go with the decimal ${this.mark.settled} that ${other}. Use one decimal mark throughout.`,
    );
  }
}

function isDigits(text: string): boolean {
  for (let at = 0; at < text.length; at++) if (text.charCodeAt(at) < 48 || text.charCodeAt(at) > 57) return false;
  return true;
}
