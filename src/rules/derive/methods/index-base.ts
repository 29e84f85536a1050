import { Period } from '../../../model/data/period.js';

const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');
/** A year of two digits lies in the hundred years that start with this one, so 50 is 1950 and 49 is 2049. */
const FIRST_YEAR = 1950;

/**
 * Reads the base period from the free text of UNIT_INDEX_BASE, such as `Dec10 = 100`, `Index Dec01=100`,
 * `December 2010 = 100` or `2010-12 = 100`. Returns undefined if the text names no period.
 */
export function parseBase(text: string): Period | undefined {
  const [, name = '', year = ''] =
    new RegExp(`\\b(${MONTHS.join('|')})[a-z]*[ .-]*(\\d{4}|\\d\\d)\\b`, 'i').exec(text) ?? [];
  if (year === '') return Period.parse(/\b\d{4}(-\w+)*/.exec(text)?.[0] ?? '');
  const fullYear = year.length === 4 ? year : FIRST_YEAR + ((Number(year) + 100 - (FIRST_YEAR % 100)) % 100);
  const month = MONTHS.findIndex((abbreviation) => abbreviation.toLowerCase() === name.toLowerCase()) + 1;
  return Period.parse(`${fullYear}-${String(month).padStart(2, '0')}`);
}

/**
 * Writes UNIT_INDEX_BASE as the ECB does, such as `Dec10 = 100`. Where `parseBase` would read that as another date,
 * the period is written in full, such as `1949-12 = 100`.
 */
export function formatBase(period: Period): string {
  const [year, month] = period.lastMonth;
  const short = `${MONTHS[month - 1]}${String(year).slice(-2)}`;
  return `${parseBase(short)?.end === period.end ? short : period.text} = 100`;
}
