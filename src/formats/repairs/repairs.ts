/*
 * Tables are edited by people and saved by spreadsheets, which change how numbers, periods and codes are written. This
 * folder undoes those changes where only one reading is possible. For example, the cells `de`, `31.01.2024` and
 * `1.234,5` of a monthly series are read as `DE`, `2024-01` and `1234.5`.
 */

import type { Findings } from '../../model/transmissions/findings.js';
import type { DecimalMark } from '../../model/transmissions/transmission.js';
import { CodeReader } from './codes.js';
import { NumberReader } from './numbers.js';
import { PeriodReader, type DateOrder } from './periods.js';

/** The notations of a file's numbers and dates, as an earlier pass over the file has found them. */
export interface FileNotations {
  readonly decimal?: DecimalMark;
  readonly order?: DateOrder;
}

/** The readers of one file's numbers, periods and codes. They warn once of each kind of repair that takes a guess. */
export class Repairs {
  readonly numbers: NumberReader;
  readonly periods: PeriodReader;
  readonly codes: CodeReader;

  constructor(findings: Findings, decimal?: DecimalMark, found: FileNotations = {}) {
    this.numbers = new NumberReader(findings, decimal, found.decimal);
    this.periods = new PeriodReader(findings, found.order);
    this.codes = new CodeReader(findings);
  }

  /**
   * Reports what is still ambiguous at the end of the file. If some cells were misread before the file showed its
   * notations, it returns those notations, and the caller must read the file again with them.
   */
  finish(): FileNotations | undefined {
    const { mark } = this.numbers;
    const { order } = this.periods;
    this.numbers.finish();
    this.periods.finish();
    return mark.wasMisread || order.wasMisread ? { decimal: mark.decided, order: order.decided } : undefined;
  }
}
