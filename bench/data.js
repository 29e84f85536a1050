import { closeSync, openSync, writeSync } from 'node:fs';

export const DIMENSIONS =
  'FREQ,REF_AREA,ADJUSTMENT,BS_REP_SECTOR,BS_ITEM,MATURITY_ORIG,DATA_TYPE,COUNT_AREA,BS_COUNT_SECTOR,CURRENCY_TRANS,BS_SUFFIX';
export const MONTHS = 250;

const AREAS = 'AT BE CY DE EE ES FI FR GR HR IE IT LT LU LV MT NL PT SI SK'.split(' ');
const ITEMS = 'A20S A21 A22 A23 A2Z1 A2Z2 A2Z3 A30 L22 L40'.split(' ');
const SECTORS = '1000 2110 2120 2240 2250'.split(' ');
const COUNTERPARTS = 'U2 CA CH DK GB JP NO PL SE US'.split(' ');
const PARTS = ['F', 'I', 'J'];

/** 4,000 series for each step of `scale`, in key order. Each total is followed by its three maturities. */
export function seriesOf(scale = 1) {
  const groups = AREAS.flatMap((area) =>
    ITEMS.flatMap((item) =>
      COUNTERPARTS.slice(0, scale).flatMap((counterpart) =>
        SECTORS.map((sector) => ({ area, item, counterpart, sector })),
      ),
    ),
  );
  const series = groups.flatMap(({ area, item, counterpart, sector }) => {
    const codesOf = (maturity) => ['M', area, 'N', 'A', item, maturity, '1', counterpart, sector, 'Z01', 'E'];
    const parts = PARTS.map((maturity) => ({ codes: codesOf(maturity), value: stock(codesOf(maturity).join()) }));
    return [
      { codes: codesOf('A'), value: (month) => parts.reduce((sum, part) => sum + part.value(month), 0) },
      ...parts,
    ];
  });
  return series
    .map((one) => ({ ...one, key: one.codes.join('.'), cells: one.codes.join() }))
    .sort((a, b) => (a.key < b.key ? -1 : 1));
}

export function periodOf(month) {
  return `${2003 + Math.floor(month / 12)}-${String((month % 12) + 1).padStart(2, '0')}`;
}

export function range(from, to) {
  return Array.from({ length: to - from }, (_, at) => from + at);
}

/** Writes SDMX-CSV 1.0, by series and then by period, or the other way round. */
export function writeCsv(path, series, months, order = 'series') {
  const row = (one, month) =>
    `ECB:BSI(1.0),${one.cells},${periodOf(month)},${one.value(month)},${one.status?.(month) ?? 'A'},${one.flag ?? 'F'}\n`;
  const file = openSync(path, 'w');
  writeSync(file, `DATAFLOW,${DIMENSIONS},TIME_PERIOD,OBS_VALUE,OBS_STATUS,OBS_CONF\n`);
  if (order === 'series') for (const one of series) writeSync(file, months.map((month) => row(one, month)).join(''));
  else for (const month of months) writeSync(file, series.map((one) => row(one, month)).join(''));
  closeSync(file);
  return path;
}

/** A stock in millions that grows and wobbles, and is the same on every run. */
function stock(name) {
  const seed =
    [...name].reduce((hash, character) => Math.imul(hash ^ character.charCodeAt(0), 16777619), 2166136261) >>> 0;
  const size = 2000 + (seed % 300_000);
  return (month) =>
    Math.round(size * (1 + month * 0.002 + 0.02 * Math.sin(month / 9 + seed) + 0.002 * Math.sin(month * seed)));
}
