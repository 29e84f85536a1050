import { copyFileSync } from 'node:fs';
import { makeSeries, MONTHS, range, writeCsv } from './data.js';
import { GATEWAY, RUNS, sideBySide, timeCommand } from './measure.js';
import { comparisonRow, formatMemory, importInto, millionCsv, pathOf, resetStore } from './workbench.js';

/** Returns a number from 0 to 99 that looks random, and is the same on every run. */
const percentileOf = (number) => (Math.imul(number ^ (number >>> 7), 0x9e3779b1) >>> 8) % 100;

/** Two ways to make 1 % of the observations confidential. Each takes the number of a series and of a month. */
const PATTERNS = {
  scattered: (series, month) => percentileOf(series * 1009 + month) === 0,
  'in whole series': (series) => percentileOf(series * 1009) === 0,
};

/**
 * Times secondary suppression with 1 % of a million observations primary, against the same work without any flag.
 * The stores are compiled, so that the transactions and the euro area's totals link the countries and the months.
 */
export async function suppression() {
  const compile = (db) => timeCommand([...GATEWAY, 'compile', 'BSI', '--db', db]);
  const rows = [];
  for (const [name, isPrimary] of Object.entries(PATTERNS)) {
    const flagged = makeSeries().map((series, number) => ({
      ...series,
      flag: (month) => (isPrimary(number, month) ? 'C' : 'F'),
    }));
    const file = writeCsv(pathOf('flagged.csv'), flagged, range(0, MONTHS));
    const compileCopy = (store) => () => {
      copyFileSync(pathOf(`${store}-loaded.db`), resetStore(`${store}.db`));
      return compile(pathOf(`${store}.db`));
    };
    const [imported, importedFree, compiled, compiledFree, audited] = await sideBySide(
      [
        () => importInto(resetStore('flagged-loaded.db'), file),
        () => importInto(resetStore('free-loaded.db'), millionCsv()),
        compileCopy('flagged'),
        compileCopy('free'),
        () => timeCommand([...GATEWAY, 'confidentiality', 'audit', 'BSI', '--db', pathOf('flagged.db')]),
      ],
      Math.min(RUNS, 3),
    );
    // Each run sends a further month, so that it always adds new data.
    const update = (db, allSeries) => {
      let month = MONTHS;
      return () => importInto(pathOf(db), writeCsv(pathOf('month.csv'), allSeries, [month++]));
    };
    const [updated, updatedFree] = await sideBySide([update('flagged.db', flagged), update('free.db', makeSeries())]);
    rows.push(
      comparisonRow(
        `import with 1 % primary, ${name} | without flags`,
        imported,
        importedFree,
        '',
        formatMemory(imported),
      ),
      comparisonRow('its compile | without flags', compiled, compiledFree, '', formatMemory(compiled)),
      comparisonRow("a month's update | without flags", updated, updatedFree, '1.5'),
      comparisonRow('the whole audit | compile without flags', audited, compiledFree, '2', formatMemory(audited)),
    );
  }
  return rows;
}
