import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';

const STYLES = 'xl/styles.xml';
/** Matches a currency with its locale in a number format, such as `[$€-de-DE]`. */
const CURRENCY = /\[\$[^\]"<>]{1,40}\]/g;
/**
 * Matches the currencies that hucre, the library for workbooks, skips correctly. In any other, it takes the `d` of
 * `de-DE` for a day, and so reads the amount as a date.
 */
const HARMLESS = /^\[[$\-\w]*\]$/;

/**
 * Removes the currencies that hucre would misread from a workbook's number formats. No value changes, because a number
 * format only says how a number is shown.
 */
export function withoutCurrencies(workbook: Uint8Array): Uint8Array {
  const styles = unzipSync(workbook, { filter: ({ name }) => name === STYLES })[STYLES];
  const before = styles ? strFromU8(styles) : '';
  const after = before.replace(CURRENCY, (currency) => (HARMLESS.test(currency) ? currency : ''));
  if (after === before) return workbook;
  const parts = unzipSync(workbook, { filter: ({ name }) => /^(?!__MACOSX\/).*\.(xml|rels)$/.test(name) });
  return zipSync({ ...parts, [STYLES]: strToU8(after) }, { level: 0 });
}
