/*
 * Periods in GESMES/TS are digits followed by a format code, which gives the frequency and says whether the digits are
 * one period or a range. `202403:610` is March 2024, and `2024120244:708` is the four quarters of 2024.
 */

import { Period, type Frequency } from '../../model/data/period.js';
import { quote } from '../../model/text.js';

/** For each frequency: the code of one period, that of a range, and the digits of a period. */
/** How GESMES/TS writes the periods of one frequency. */
interface TimeFormat {
  /** The format code of a single period. */
  readonly single: string;
  /** The format code of a range. */
  readonly range: string;
  /** Matches the digits of one period. */
  readonly digits: RegExp;
  /** The replacement that turns a match of `digits` into the notation of SDMX. */
  readonly notation: string;
}

const FORMATS: Readonly<Record<Frequency, TimeFormat>> = {
  year: { single: '602', range: '702', digits: /^(\d{4})$/, notation: '$1' },
  'half-year': { single: '604', range: '704', digits: /^(\d{4})(\d)$/, notation: '$1-S$2' },
  quarter: { single: '608', range: '708', digits: /^(\d{4})(\d)$/, notation: '$1-Q$2' },
  month: { single: '610', range: '710', digits: /^(\d{4})(\d\d)$/, notation: '$1-$2' },
  week: { single: '616', range: '716', digits: /^(\d{4})(\d\d)$/, notation: '$1-W$2' },
  day: { single: '102', range: '711', digits: /^(\d{4})(\d\d)(\d\d)$/, notation: '$1-$2-$3' },
};

const BY_CODE = new Map(
  Object.values(FORMATS).flatMap((format) => [format.single, format.range].map((code) => [code, format] as const)),
);

/** The most periods that one array may cover. */
export const MAX_PERIODS = 9999;

/** Returns every period of a range, or the single period, or else an error message. */
export function readPeriods(text: string, code: string): Period[] | string {
  const format = BY_CODE.get(code);
  if (!format)
    return `The time format ${quote(code)} is not read. Use one with the whole year and no time of day: ${[...BY_CODE.keys()].join(', ')}.`;
  const periodLength = code === format.range ? text.length / 2 : text.length;
  const [first, last] = [text.slice(0, periodLength), text.slice(-periodLength)].map((digits) =>
    format.digits.test(digits) ? Period.parse(digits.replace(format.digits, format.notation)) : undefined,
  );
  if (!first || !last || !Number.isInteger(periodLength) || last.isBefore(first))
    return `${quote(text)} is no ${code === format.range ? 'range of periods' : 'period'} in the time format ${code}.`;
  const periods = [first];
  while (periods.at(-1)!.id < last.id) {
    periods.push(periods.at(-1)!.next);
    if (periods.length > MAX_PERIODS) return `The range ${text} has more than ${MAX_PERIODS} periods.`;
  }
  return periods;
}

/** Formats a period or a range, followed by a colon and its format code. */
export function formatPeriods(first: Period, last = first): string {
  const digits = ({ text }: Period): string => text.replace(/\D/g, '');
  const { single, range } = FORMATS[first.frequency];
  return first.equals(last) ? `${digits(first)}:${single}` : `${digits(first)}${digits(last)}:${range}`;
}
