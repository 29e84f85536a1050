import { execFileSync } from 'node:child_process';
import { ALL_DATA, download } from './bulk.js';
import { periodOf, range, makeSeries, writeCsv } from './data.js';
import { GATEWAY, warmSideBySide, withServer } from './measure.js';
import { comparisonRow, resetStore, importInto, pathOf, serveCommand } from './workbench.js';

const MONTHS = 120;
const FULL = '/service/data/BSI?format=csvdata';

/**
 * Writes the file for one month. It has that month's provisional values and the final values of the month before, so
 * that it both adds and revises. The very last month is sent as final, so the store ends with the true values.
 */
function writeMonthlyFile(allSeries, month) {
  const isProvisional = (rowMonth) => rowMonth === month && month < MONTHS - 1;
  const reported = allSeries.map((series) => {
    // Each of the three maturities is too high by 1, so their total, A, is too high by 3 and still adds up.
    const excess = series.codes[5] === 'A' ? 3 : 1;
    return {
      ...series,
      value: (rowMonth) => series.value(rowMonth) + (isProvisional(rowMonth) ? excess : 0),
      status: (rowMonth) => (isProvisional(rowMonth) ? 'P' : 'A'),
    };
  });
  return writeCsv(pathOf(`${periodOf(month)}.csv`), reported, range(Math.max(0, month - 1), month + 1));
}

/**
 * Builds a store from 120 monthly transmissions. It times the current data against a store that got the same data in
 * one file, and then times past vintages and the last delta against the current data.
 */
export async function vintages() {
  const series = makeSeries();
  await importInto(resetStore('at-once.db'), writeCsv(pathOf('at-once.csv'), series, range(0, MONTHS)));
  const files = range(0, MONTHS).map((month) => writeMonthlyFile(series, month));
  const receipts = execFileSync(
    GATEWAY[0],
    [GATEWAY[1], 'import', ...files, '--json', '--db', resetStore('monthly.db')],
    {
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
    },
  );
  const times = receipts
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line).committedAt);
  const expectedLines = (months) => months * series.length + 1;

  return withServer(serveCommand(pathOf('at-once.db')), (atOnce) =>
    withServer(serveCommand(pathOf('monthly.db')), async ({ url }) => {
      const rows = [];
      for (const [detail, path] of Object.entries({ full: FULL, dataonly: ALL_DATA })) {
        const [baseline, current, middle, recent, delta] = await warmSideBySide([
          () => download(atOnce.url + path, expectedLines(MONTHS)),
          () => download(url + path, expectedLines(MONTHS)),
          () => download(`${url}${path}&asOf=${times[59]}`, expectedLines(60)),
          () => download(`${url}${path}&asOf=${times[107]}`, expectedLines(108)),
          () => download(`${url}${path}&updatedAfter=${times.at(-2)}`, expectedLines(2)),
        ]);
        rows.push(
          comparisonRow(
            `current data after 120 transmissions, ${detail} | a store loaded at once`,
            current,
            baseline,
            '1.2',
          ),
          comparisonRow(`asOf the 60th, ${detail} | the current data`, middle, current, '3'),
          comparisonRow(`asOf the 108th, ${detail} | the current data`, recent, current, '3'),
          comparisonRow(`delta of the last one, ${detail} | the current data`, delta, current, '0.2'),
        );
      }
      return rows;
    }),
  );
}
