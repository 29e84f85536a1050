/*
 * Makes up the BSI stocks that the benchmark works on. They are the same on every run, and each total is the sum of its
 * parts by maturity. For example, the 4,000 series of scale 1 over 250 months are one million observations.
 */
import { closeSync, openSync, writeSync } from 'node:fs';

/** The dimensions of BSI, as CSV headings. */
export const DIMENSIONS =
  'FREQ,REF_AREA,ADJUSTMENT,BS_REP_SECTOR,BS_ITEM,MATURITY_ORIG,DATA_TYPE,COUNT_AREA,BS_COUNT_SECTOR,CURRENCY_TRANS,BS_SUFFIX';
/** The length of a full series. */
export const MONTHS = 250;

const AREAS = 'AT BE CY DE EE ES FI FR GR HR IE IT LT LU LV MT NL PT SI SK'.split(' ');
const ITEMS = 'A20S A21 A22 A23 A2Z1 A2Z2 A2Z3 A30 L22 L40'.split(' ');
const SECTORS = '1000 2110 2120 2240 2250'.split(' ');
const COUNTERPARTS = 'U2 CA CH DK GB JP NO PL SE US'.split(' ');
/** The three maturities that add up to the total, A. */
const MATURITIES = ['F', 'I', 'J'];

/** Returns 4,000 series times `scale`, in key order. A series' `value(month)` gives its stock in that month. */
export function makeSeries(scale = 1) {
  const groups = AREAS.flatMap((area) =>
    ITEMS.flatMap((item) =>
      COUNTERPARTS.slice(0, scale).flatMap((counterpart) =>
        SECTORS.map((sector) => ({ area, item, counterpart, sector })),
      ),
    ),
  );
  const allSeries = groups.flatMap(({ area, item, counterpart, sector }) => {
    const codesOf = (maturity) => ['M', area, 'N', 'A', item, maturity, '1', counterpart, sector, 'Z01', 'E'];
    const parts = MATURITIES.map((maturity) => ({
      codes: codesOf(maturity),
      value: makeStock(codesOf(maturity).join()),
    }));
    return [
      { codes: codesOf('A'), value: (month) => parts.reduce((sum, part) => sum + part.value(month), 0) },
      ...parts,
    ];
  });
  return allSeries
    .map((series) => ({ ...series, key: series.codes.join('.'), cells: series.codes.join() }))
    .sort((a, b) => (a.key < b.key ? -1 : 1));
}

/** Returns the period of a month's number. Month 0 is 2003-01. */
export function periodOf(month) {
  return `${2003 + Math.floor(month / 12)}-${String((month % 12) + 1).padStart(2, '0')}`;
}

/** Returns the whole numbers from `from` up to, but not including, `to`. */
export function range(from, to) {
  return Array.from({ length: to - from }, (_, index) => from + index);
}

/**
 * Writes some months of some series as SDMX-CSV 1.0, and returns the path. The rows are sorted by series, or by period
 * if `order` is `period`. A series may set its OBS_STATUS and its OBS_CONF with the functions `status` and `flag`.
 */
export function writeCsv(path, allSeries, months, order = 'series') {
  const formatRow = ({ cells, value, status, flag }, month) =>
    `ECB:BSI(1.0),${cells},${periodOf(month)},${value(month)},${status?.(month) ?? 'A'},${flag?.(month) ?? 'F'}\n`;
  const file = openSync(path, 'w');
  writeSync(file, `DATAFLOW,${DIMENSIONS},TIME_PERIOD,OBS_VALUE,OBS_STATUS,OBS_CONF\n`);
  if (order === 'series')
    for (const series of allSeries) writeSync(file, months.map((month) => formatRow(series, month)).join(''));
  else for (const month of months) writeSync(file, allSeries.map((series) => formatRow(series, month)).join(''));
  closeSync(file);
  return path;
}

/** Returns a stock in millions as a function of the month: a trend with some noise, seeded by a hash of `name`. */
function makeStock(name) {
  const seed =
    [...name].reduce((hash, character) => Math.imul(hash ^ character.charCodeAt(0), 16777619), 2166136261) >>> 0;
  const size = 2000 + (seed % 300_000);
  return (month) =>
    Math.round(size * (1 + month * 0.002 + 0.02 * Math.sin(month / 9 + seed) + 0.002 * Math.sin(month * seed)));
}
