import type { Findings } from '../../model/transmissions/findings.js';
import { Period, type Frequency } from '../../model/data/period.js';
import { quote } from '../../model/text.js';
import { InferredNotation, type CellAt } from './inferred-notation.js';

export type DateOrder = 'day-first' | 'month-first';

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const MIDNIGHT = /[T ]+(00?:00(:00(\.0+)?)?Z?|12:00(:00)? ?AM)$/i;

/** Spellings that leave no doubt, each with what turns it into the standard's. */
const SPELLINGS: readonly [RegExp, (parts: string[], frequency: Frequency | undefined) => string | undefined][] = [
  [/^(\d{4})[- /]?([ASHQMWD])(\d{1,3})$/, ([year, letter, number]) => numbered(year!, letter!, number!)],
  [/^([SHQ])(\d)[- /]?(\d{4})$/, ([letter, number, year]) => numbered(year!, letter!, number!)],
  [/^(\d{4})[-/](\d\d?)$/, ([year, month]) => numbered(year!, 'M', month!)],
  [/^(\d\d?)[-/.](\d{4})$/, ([month, year]) => numbered(year!, 'M', month!)],
  [/^(\d{4})(\d\d)$/, ([year, month], frequency) => (frequency === 'month' ? numbered(year!, 'M', month!) : undefined)],
  [/^(\d{4})[- ]?([A-Z]{3,9})$/, ([year, name]) => numbered(year!, 'M', String(monthNamed(name!)))],
  [/^([A-Z]{3,9})[- ]?(\d{4})$/, ([name, year]) => numbered(year!, 'M', String(monthNamed(name!)))],
];

/** Reads the periods of a table: in other spellings, and as the first or last day that a spreadsheet makes of them. */
export class Periods {
  readonly order: InferredNotation<DateOrder>;
  private last: Period | undefined;

  constructor(
    private readonly findings: Findings,
    found: DateOrder | undefined,
  ) {
    this.order = new InferredNotation<DateOrder>('day-first', found);
  }

  /** The period in the standard's spelling. What is none of the series' periods is left as it is, to be reported as such. */
  read(text: string, line: number, frequency: Frequency | undefined): string {
    const plain = Period.parse(text, this.last);
    if (plain && plain.frequency === (frequency ?? plain.frequency)) return (this.last = plain).text;
    const upper = text.trim().toUpperCase().replace(MIDNIGHT, '');
    for (const [pattern, respell] of [[/^(\d{4})$/, ([year]: string[]) => year] as const, ...SPELLINGS]) {
      const parts = pattern.exec(upper)?.slice(1);
      if (parts) return Period.parse(respell(parts, frequency) ?? '')?.text ?? text;
    }
    return this.ofDate(upper, { text, line }, frequency ?? 'day')?.text ?? text;
  }

  /** Reports what the whole file has not settled. */
  finish(): void {
    const { ambiguous } = this.order;
    if (!ambiguous) return;
    const message = `In ${quote(ambiguous.text)} the day and the month could be either way round, and no other date shows which. Write it like 2024-03-31.`;
    this.findings.error('bad-period', ambiguous, message);
  }

  private ofDate(date: string, cell: CellAt, frequency: Frequency): Period | undefined {
    const bounded = (year: string, month: string | number, day: string): Period | undefined => {
      const { start } = Period.parse(`${year}-${String(month).padStart(2, '0')}-${day.padStart(2, '0')}`) ?? {};
      const period = start === undefined ? undefined : Period.containing(frequency, start);
      return period?.start === start || period?.end === start ? period : undefined;
    };
    const [, year, month, day] =
      /^(\d{4})[-/.](\d\d?)[-/.](\d\d?)$/.exec(date) ?? /^(\d{4})(\d\d)(\d\d)$/.exec(date) ?? [];
    const [, own, name, ownYear] = /^(\d\d?)[- ]([A-Z]{3,9})[- ](\d{4})$/.exec(date) ?? [];
    const [, a, sign, b, last] = /^(\d\d?)([-/.])(\d\d?)\2(\d{4})$/.exec(date) ?? [];
    const period = year
      ? bounded(year, month!, day!)
      : name
        ? bounded(ownYear!, monthNamed(name), own!)
        : last
          ? this.either(bounded(last, b!, a!), bounded(last, a!, b!), sign!, cell)
          : undefined;
    if (period && (last ?? frequency !== 'day') && !this.order.ambiguous)
      this.findings.repair(
        'date',
        cell.line,
        `Dates are read as the periods that they begin or end, so ${quote(cell.text)} is ${period.text}.`,
      );
    return period;
  }

  private either(
    dayFirst: Period | undefined,
    monthFirst: Period | undefined,
    sign: string,
    cell: CellAt,
  ): Period | undefined {
    if (dayFirst?.id === monthFirst?.id) return dayFirst;
    if (dayFirst && monthFirst) return this.order.choose(cell) === 'day-first' ? dayFirst : monthFirst;
    // Nobody writes the month first with points.
    if (!dayFirst && sign === '.') return undefined;
    if (!this.order.see(dayFirst ? 'day-first' : 'month-first', cell)) {
      const { witness } = this.order;
      const other = witness ? `${quote(witness.text)} on ${this.findings.cite(witness.line)}` : 'other dates';
      this.findings.error(
        'bad-period',
        cell,
        `${quote(cell.text)} has the day and the month the other way round from ${other}. Write them like 2024-03-31.`,
      );
    }
    return dayFirst ?? monthFirst;
  }
}

function numbered(year: string, letter: string, number: string): string {
  return `${year}-${letter}${String(Number(number)).padStart(letter === 'D' ? 3 : 'MW'.includes(letter) ? 2 : 1, '0')}`;
}

/** 0 if it is no month in English. */
function monthNamed(name: string): number {
  return MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1;
}
