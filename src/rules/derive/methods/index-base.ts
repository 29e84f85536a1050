import { Period } from '../../../model/data/period.js';

const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');
/** The hundred years that two digits stand for begin here. */
const FIRST_YEAR = 1950;

/** The period in a UNIT_INDEX_BASE: `Dec10 = 100`, `Index Dec01=100`, `December 2010 = 100` or `2010-12 = 100`. */
export function parseBase(text: string): Period | undefined {
  const [, name = '', year = ''] =
    new RegExp(`\\b(${MONTHS.join('|')})[a-z]*[ .-]*(\\d{4}|\\d\\d)\\b`, 'i').exec(text) ?? [];
  if (year === '') return Period.parse(/\b\d{4}(-\w+)*/.exec(text)?.[0] ?? '');
  const whole = year.length === 4 ? year : FIRST_YEAR + ((Number(year) + 100 - (FIRST_YEAR % 100)) % 100);
  const month = MONTHS.findIndex((one) => one.toLowerCase() === name.toLowerCase()) + 1;
  return Period.parse(`${whole}-${String(month).padStart(2, '0')}`);
}

/** As the ECB writes it, where that can be read back. */
export function formatBase(period: Period): string {
  const [year, month] = period.lastMonth;
  const short = `${MONTHS[month - 1]}${String(year).slice(-2)}`;
  return `${parseBase(short)?.end === period.end ? short : period.text} = 100`;
}
