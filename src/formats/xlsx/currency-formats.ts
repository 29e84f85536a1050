import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';

const STYLES = 'xl/styles.xml';
/** A currency and its locale in a number format, such as `[$€-de-DE]`. */
const CURRENCY = /\[\$[^\]"<>]{1,40}\]/g;
/** The only ones that hucre passes over. In any other it takes the `d` of `de-DE` for a day, and the amount for a date. */
const HARMLESS = /^\[[$\-\w]*\]$/;

/** The workbook without the currencies in its number formats that would be misread. They only say how a number is shown. */
export function withoutCurrencies(workbook: Uint8Array): Uint8Array {
  const styles = unzipSync(workbook, { filter: ({ name }) => name === STYLES })[STYLES];
  const before = styles ? strFromU8(styles) : '';
  const after = before.replace(CURRENCY, (currency) => (HARMLESS.test(currency) ? currency : ''));
  if (after === before) return workbook;
  const parts = unzipSync(workbook, { filter: ({ name }) => /^(?!__MACOSX\/).*\.(xml|rels)$/.test(name) });
  return zipSync({ ...parts, [STYLES]: strToU8(after) }, { level: 0 });
}
