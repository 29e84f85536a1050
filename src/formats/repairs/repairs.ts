import type { Findings } from '../../model/transmissions/findings.js';
import type { DecimalMark } from '../../model/transmissions/transmission.js';
import { Codes } from './codes.js';
import { Numbers } from './numbers.js';
import { Periods, type DateOrder } from './periods.js';

/** How a file writes its numbers and dates, as an earlier reading of it has found. */
export interface Conventions {
  readonly decimal?: DecimalMark;
  readonly order?: DateOrder;
}

/** Mends what people and spreadsheets do to the cells of one file. Each kind of judgement is reported once. */
export class Repairs {
  readonly numbers: Numbers;
  readonly periods: Periods;
  readonly codes: Codes;

  constructor(findings: Findings, decimal?: DecimalMark, found: Conventions = {}) {
    this.numbers = new Numbers(findings, decimal, found.decimal);
    this.periods = new Periods(findings, found.order);
    this.codes = new Codes(findings);
  }

  /** Reports what stays ambiguous. If cells were read before the file showed how, it gives what to read the file again by. */
  finish(): Conventions | undefined {
    const [{ mark }, { order }] = [this.numbers, this.periods];
    this.numbers.finish();
    this.periods.finish();
    return mark.wasMisread || order.wasMisread ? { decimal: mark.settled, order: order.settled } : undefined;
  }
}
