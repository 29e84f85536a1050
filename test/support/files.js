import { Readable } from 'node:stream';
import Papa from 'papaparse';

/** The dimensions of each flow, in key order. PRICES is the flow of xml.js, which has no family file. */
export const DIMENSIONS = {
  BSI: 'FREQ REF_AREA ADJUSTMENT BS_REP_SECTOR BS_ITEM MATURITY_ORIG DATA_TYPE COUNT_AREA BS_COUNT_SECTOR CURRENCY_TRANS BS_SUFFIX'.split(
    ' ',
  ),
  MIR: 'FREQ REF_AREA BS_REP_SECTOR BS_ITEM MATURITY_NOT_IRATE DATA_TYPE_MIR AMOUNT_CAT BS_COUNT_SECTOR CURRENCY_TRANS IR_BUS_COV'.split(
    ' ',
  ),
  SSI: 'FREQ REF_AREA REF_SECTOR SSI_INDICATOR DATA_TYPE COUNT_AREA CURRENCY_TRANS SERIES_DENOM'.split(' '),
  OFI: 'FREQ REF_AREA ADJUSTMENT OFI_REP_SECTOR OFI_ITEM MATURITY_ORIG DATA_TYPE COUNT_AREA BS_COUNT_SECTOR CURRENCY_TRANS SERIES_DENOM'.split(
    ' ',
  ),
  PRICES: ['FREQ', 'REF_AREA', 'PRODUCT'],
};

/**
 * The SDMX-CSV rows of a series. `periods` maps each period to its value, or to `[value, attributes]`. Without periods
 * there is one row, for the series' own attributes. The array also has `flow` and `key`, so that it serves as a query.
 */
export function series(flow, key, periods, attributes = {}) {
  const codes = Object.fromEntries(key.split('.').map((code, at) => [DIMENSIONS[flow][at], code]));
  const start = {
    STRUCTURE: 'dataflow',
    STRUCTURE_ID: `ECB:${flow}(1.0)`,
    ACTION: 'A',
    ...codes,
    TIME_PERIOD: '',
    OBS_VALUE: '',
    ...attributes,
  };
  const rows = Object.entries(periods ?? { '': '' }).map(([period, entry]) => {
    const [value, own] = Array.isArray(entry) ? entry : [entry];
    return { ...start, TIME_PERIOD: period, OBS_VALUE: String(value), ...own };
  });
  return Object.assign(rows, { flow, key });
}

// One series of each flow, as in `loans('DE', { '2026-09': 100 })`.
export const loans = (area, ...rest) => series('BSI', `M.${area}.N.A.A20.A.1.U2.2240.Z01.E`, ...rest);
export const rates = (area, ...rest) => series('MIR', `M.${area}.B.A20.A.R.A.2240.EUR.O`, ...rest);
export const shares = (area, ...rest) => series('SSI', `A.${area}.122C.S10.X.U6.Z0Z.Z`, ...rest);
export const funds = (area, ...rest) => series('OFI', `Q.${area}.N.10.A20.A.1.U2.0000.Z01.E`, ...rest);
export const prices = (area, ...rest) => series('PRICES', `M.${area}.BREAD`, ...rest);

/** The same rows with the action Delete. */
export const deleting = (rows) => rows.map((row) => ({ ...row, ACTION: 'D' }));

/** Writes rows as SDMX-CSV 2.0, with the first row on line 2. Text and bytes are returned as they are. */
export function fileOf(content) {
  if (!Array.isArray(content)) return content;
  const rows = content.flat();
  return `${Papa.unparse(rows, { columns: [...new Set(rows.flatMap(Object.keys))], newline: '\n' })}\n`;
}

export function parseCsv(text) {
  return Papa.parse(text, { header: true, skipEmptyLines: true, delimiter: ',' }).data;
}

/** A file as the use cases take it: a function that opens a stream of its bytes, in chunks of `size`. */
export function sourceOf(content, size = Infinity) {
  const bytes = Buffer.from(fileOf(content));
  const step = Math.max(1, Math.min(size, bytes.length));
  return () =>
    Readable.from(
      Array.from({ length: Math.ceil(bytes.length / step) }, (_, at) => bytes.subarray(at * step, (at + 1) * step)),
    );
}

/** Each finding as `severity rule`. */
export function rulesOf({ findings }) {
  return findings.map(({ severity, rule }) => `${severity} ${rule}`);
}

/** A receipt's counts by class of change, such as `{ new: 1 }`, without those that are zero. */
export function classesOf({ counts }) {
  return Object.fromEntries(
    Object.entries(counts).filter(([name, count]) => count > 0 && name !== 'series' && name !== 'observations'),
  );
}
