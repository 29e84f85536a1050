import { Period, type Frequency } from '../../model/data/period.js';
import { quote } from '../../model/text.js';

/** For each frequency: the code of one period, that of a range, and the digits of a period. */
const FORMATS: Readonly<Record<Frequency, { one: string; range: string; digits: RegExp; spelling: string }>> = {
  year: { one: '602', range: '702', digits: /^(\d{4})$/, spelling: '$1' },
  'half-year': { one: '604', range: '704', digits: /^(\d{4})(\d)$/, spelling: '$1-S$2' },
  quarter: { one: '608', range: '708', digits: /^(\d{4})(\d)$/, spelling: '$1-Q$2' },
  month: { one: '610', range: '710', digits: /^(\d{4})(\d\d)$/, spelling: '$1-$2' },
  week: { one: '616', range: '716', digits: /^(\d{4})(\d\d)$/, spelling: '$1-W$2' },
  day: { one: '102', range: '711', digits: /^(\d{4})(\d\d)(\d\d)$/, spelling: '$1-$2-$3' },
};

const BY_CODE = new Map(
  Object.values(FORMATS).flatMap((format) => [format.one, format.range].map((code) => [code, format] as const)),
);

export const MAX_PERIODS = 9999;

/** The periods from the first to the last, or a text that says what is wrong. */
export function readPeriods(text: string, code: string): Period[] | string {
  const format = BY_CODE.get(code);
  if (!format)
    return `The time format ${quote(code)} is not read. Use one with the whole year and no time of day: ${[...BY_CODE.keys()].join(', ')}.`;
  const half = code === format.range ? text.length / 2 : text.length;
  const [first, last] = [text.slice(0, half), text.slice(-half)].map((digits) =>
    format.digits.test(digits) ? Period.parse(digits.replace(format.digits, format.spelling)) : undefined,
  );
  if (!first || !last || !Number.isInteger(half) || last.isBefore(first))
    return `${quote(text)} is no ${code === format.range ? 'range of periods' : 'period'} in the time format ${code}.`;
  const periods = [first];
  while (periods.at(-1)!.id < last.id)
    if (periods.push(periods.at(-1)!.next) > MAX_PERIODS)
      return `The range ${text} has more than ${MAX_PERIODS} periods.`;
  return periods;
}

/** A period or a range, a colon, and its format code. */
export function formatPeriods(first: Period, last = first): string {
  const digits = ({ text }: Period): string => text.replace(/\D/g, '');
  const { one, range } = FORMATS[first.frequency];
  return first.equals(last) ? `${digits(first)}:${one}` : `${digits(first)}${digits(last)}:${range}`;
}
