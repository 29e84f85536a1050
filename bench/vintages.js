import { execFileSync } from 'node:child_process';
import { ALL_DATA, download } from './bulk.js';
import { periodOf, range, seriesOf, writeCsv } from './data.js';
import { GATEWAY, warmSideBySide, withServer } from './measure.js';
import { compared, fresh, importInto, pathOf, serving } from './workbench.js';

const MONTHS = 120;
const FULL = '/service/data/BSI?format=csvdata';

/** Each month comes as provisional, and is final with the next: so every transmission adds and revises. */
function monthlyFile(series, month) {
  const isDraft = (own) => own === month && month < MONTHS - 1;
  const reported = series.map((one) => ({
    ...one,
    value: (own) => one.value(own) + (isDraft(own) ? (one.codes[5] === 'A' ? 3 : 1) : 0),
    status: (own) => (isDraft(own) ? 'P' : 'A'),
  }));
  return writeCsv(pathOf(`${periodOf(month)}.csv`), reported, range(Math.max(0, month - 1), month + 1));
}

export async function vintages() {
  const series = seriesOf();
  await importInto(fresh('at-once.db'), writeCsv(pathOf('at-once.csv'), series, range(0, MONTHS)));
  const files = range(0, MONTHS).map((month) => monthlyFile(series, month));
  const receipts = execFileSync(GATEWAY[0], [GATEWAY[1], 'import', ...files, '--json', '--db', fresh('monthly.db')], {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  const times = receipts
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line).committedAt);
  const lines = (months) => months * series.length + 1;

  return withServer(serving(pathOf('at-once.db')), (atOnce) =>
    withServer(serving(pathOf('monthly.db')), async ({ url }) => {
      const rows = [];
      for (const [detail, path] of Object.entries({ full: FULL, dataonly: ALL_DATA })) {
        const [baseline, current, middle, recent, delta] = await warmSideBySide([
          () => download(atOnce.url + path, lines(MONTHS)),
          () => download(url + path, lines(MONTHS)),
          () => download(`${url}${path}&asOf=${times[59]}`, lines(60)),
          () => download(`${url}${path}&asOf=${times[107]}`, lines(108)),
          () => download(`${url}${path}&updatedAfter=${times.at(-2)}`, lines(2)),
        ]);
        rows.push(
          compared(
            `current data after 120 transmissions, ${detail} | a store loaded at once`,
            current,
            baseline,
            '1.2',
          ),
          compared(`asOf the 60th, ${detail} | the current data`, middle, current, '3'),
          compared(`asOf the 108th, ${detail} | the current data`, recent, current, '3'),
          compared(`delta of the last one, ${detail} | the current data`, delta, current, '0.2'),
        );
      }
      return rows;
    }),
  );
}
