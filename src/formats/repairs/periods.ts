/*
 * Reads periods as people and spreadsheets write them. For a monthly series, `2024M3`, `03/2024` and `Mar 2024` all
 * become `2024-03`. So do `2024-03-01` and `31.03.2024`, because a spreadsheet turns a period into its first or last
 * day. A date that is a different period with the day first than with the month first is accepted only if another date
 * shows which order the file uses.
 */

import { Period, type Frequency } from '../../model/data/period.js';
import { quote } from '../../model/text.js';
import type { Findings } from '../../model/transmissions/findings.js';
import { InferredNotation, type CellAt } from './inferred-notation.js';

/** Whether a file writes 1 March 2024 as 01/03/2024 or as 03/01/2024. */
export type DateOrder = 'day-first' | 'month-first';

/** The number of digits after the letter of a reporting period, where it is more than one. */
const PERIOD_DIGITS: Readonly<Record<string, number>> = { M: 2, W: 2, D: 3 };
const MONTHS = 'january february march april may june july august september october november december'.split(' ');
/** Matches the time of day that a spreadsheet may add to a date. */
const MIDNIGHT = /[T ]+(00?:00(:00(\.0+)?)?Z?|12:00(:00)? ?AM)$/i;

/** The unambiguous notations of periods. Each has a function that rewrites its parts in the notation of SDMX. */
const NOTATIONS: readonly [RegExp, (parts: string[], frequency: Frequency | undefined) => string | undefined][] = [
  [/^(\d{4})[- /]?([ASHQMWD])(\d{1,3})$/, ([year, letter, number]) => formatReportingPeriod(year!, letter!, number!)],
  [/^([SHQ])(\d)[- /]?(\d{4})$/, ([letter, number, year]) => formatReportingPeriod(year!, letter!, number!)],
  [/^(\d{4})[-/](\d\d?)$/, ([year, month]) => formatReportingPeriod(year!, 'M', month!)],
  [/^(\d\d?)[-/.](\d{4})$/, ([month, year]) => formatReportingPeriod(year!, 'M', month!)],
  [
    /^(\d{4})(\d\d)$/,
    ([year, month], frequency) => (frequency === 'month' ? formatReportingPeriod(year!, 'M', month!) : undefined),
  ],
  [/^(\d{4})[- ]?([A-Z]{3,9})$/, ([year, name]) => formatReportingPeriod(year!, 'M', String(monthNamed(name!)))],
  [/^([A-Z]{3,9})[- ]?(\d{4})$/, ([name, year]) => formatReportingPeriod(year!, 'M', String(monthNamed(name!)))],
];

/** Reads the periods in the tables of one file, and infers the order of day and month in the file's dates. */
export class PeriodReader {
  readonly order: InferredNotation<DateOrder>;
  /** The last period that was in the notation of SDMX. It speeds up the parsing of the next one. */
  private last: Period | undefined;

  constructor(
    private readonly findings: Findings,
    found: DateOrder | undefined,
  ) {
    this.order = new InferredNotation<DateOrder>('day-first', found);
  }

  /**
   * Returns a period in the notation of SDMX. `frequency` is that of the series, if it is known. Text that cannot be
   * read as a period is returned unchanged, for the sink to reject.
   */
  read(text: string, line: number, frequency: Frequency | undefined): string {
    const plain = Period.parse(text, this.last);
    if (plain && plain.frequency === (frequency ?? plain.frequency)) {
      this.last = plain;
      return plain.text;
    }
    const upper = text.trim().toUpperCase().replace(MIDNIGHT, '');
    for (const [pattern, rewrite] of [[/^(\d{4})$/, ([year]: string[]) => year] as const, ...NOTATIONS]) {
      const parts = pattern.exec(upper)?.slice(1);
      if (parts) return Period.parse(rewrite(parts, frequency) ?? '')?.text ?? text;
    }
    return this.readDate(upper, { text, line }, frequency ?? 'day')?.text ?? text;
  }

  /** At the end of the file: reports a date whose order of day and month is still ambiguous. */
  finish(): void {
    const { ambiguous } = this.order;
    if (!ambiguous) return;
    const message = `In ${quote(ambiguous.text)} the day and the month could be either way round, and no other date shows which. Write it like 2024-03-31.`;
    this.findings.error('bad-period', ambiguous, message);
  }

  /** Returns the period that begins or ends on a date. A date in the middle of a period gives undefined. */
  private readDate(date: string, cell: CellAt, frequency: Frequency): Period | undefined {
    const periodBoundedBy = (year: string, month: string | number, day: string): Period | undefined => {
      const { start } = Period.parse(`${year}-${String(month).padStart(2, '0')}-${day.padStart(2, '0')}`) ?? {};
      const period = start === undefined ? undefined : Period.containing(frequency, start);
      return period?.start === start || period?.end === start ? period : undefined;
    };
    const [, year, month, day] =
      /^(\d{4})[-/.](\d\d?)[-/.](\d\d?)$/.exec(date) ?? /^(\d{4})(\d\d)(\d\d)$/.exec(date) ?? [];
    const [, namedDay, monthName, namedYear] = /^(\d\d?)[- ]([A-Z]{3,9})[- ](\d{4})$/.exec(date) ?? [];
    const [, first, separator, second, trailingYear] = /^(\d\d?)([-/.])(\d\d?)\2(\d{4})$/.exec(date) ?? [];
    let period: Period | undefined;
    if (year) period = periodBoundedBy(year, month!, day!);
    else if (monthName) period = periodBoundedBy(namedYear!, monthNamed(monthName), namedDay!);
    else if (trailingYear) {
      const dayFirst = periodBoundedBy(trailingYear, second!, first!);
      const monthFirst = periodBoundedBy(trailingYear, first!, second!);
      period = this.chooseDateOrder(dayFirst, monthFirst, separator!, cell);
    }
    if (period && (trailingYear ?? frequency !== 'day') && !this.order.ambiguous)
      this.findings.reportRepair(
        'date',
        cell.line,
        `Dates are read as the periods that they begin or end, so ${quote(cell.text)} is ${period.text}.`,
      );
    return period;
  }

  /** Chooses between the two readings of a date that ends in its year. If only one is valid, it shows the order. */
  private chooseDateOrder(
    dayFirst: Period | undefined,
    monthFirst: Period | undefined,
    separator: string,
    cell: CellAt,
  ): Period | undefined {
    if (dayFirst?.id === monthFirst?.id) return dayFirst;
    if (dayFirst && monthFirst) return this.order.choose(cell) === 'day-first' ? dayFirst : monthFirst;
    // A date with points, such as 03.31.2024, is never read with the month first: nobody writes it that way.
    if (!dayFirst && separator === '.') return undefined;
    if (!this.order.observe(dayFirst ? 'day-first' : 'month-first', cell)) {
      const { decidingCell } = this.order;
      const other = decidingCell
        ? `${quote(decidingCell.text)} on ${this.findings.citeLine(decidingCell.line)}`
        : 'other dates';
      this.findings.error(
        'bad-period',
        cell,
        `${quote(cell.text)} has the day and the month the other way round from ${other}. Write them like 2024-03-31.`,
      );
    }
    return dayFirst ?? monthFirst;
  }
}

/** Formats a reporting period of SDMX, such as 2024-M03 or 2024-Q1. */
function formatReportingPeriod(year: string, letter: string, number: string): string {
  const digits = PERIOD_DIGITS[letter] ?? 1;
  return `${year}-${letter}${String(Number(number)).padStart(digits, '0')}`;
}

/** Returns the number of the month whose English name starts with this text, or 0 if there is none. */
function monthNamed(name: string): number {
  return MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1;
}
