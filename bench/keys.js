import assert from 'node:assert/strict';
import { range, makeSeries, writeCsv } from './data.js';
import { warmSideBySide, withServer } from './measure.js';
import { resetStore, importInto, pathOf, serveCommand } from './workbench.js';

const QUERY = '/service/data/BSI/M..N.A.A22.A.1.U2.2250.Z01.E?format=csvdata&detail=dataonly';
const MONTHS = 12;
const REQUESTS = 200;

/**
 * Times a wildcard query that finds 20 series among 40,000, against the same query among 4,000. The series are short,
 * so that the time to find them is not swamped by the time to write them.
 */
export async function keys() {
  for (const scale of [1, 10])
    await importInto(resetStore(`keys-${scale}.db`), writeCsv(pathOf('keys.csv'), makeSeries(scale), range(0, MONTHS)));
  const timeQueries =
    ({ url }) =>
    async () => {
      const started = performance.now();
      for (let request = 0; request < REQUESTS; request++)
        assert.equal((await (await fetch(url + QUERY)).text()).split('\n').length, 20 * MONTHS + 2);
      return { ms: (performance.now() - started) / REQUESTS };
    };
  const [inSmallStore, inLargeStore] = await withServer(serveCommand(pathOf('keys-1.db')), (small) =>
    withServer(serveCommand(pathOf('keys-10.db')), (large) => warmSideBySide([timeQueries(small), timeQueries(large)])),
  );
  return [
    [
      '20 series out of 40,000 | out of 4,000',
      `${inLargeStore.ms.toFixed(1)} ms`,
      `${inSmallStore.ms.toFixed(1)} ms`,
      (inLargeStore.ms / inSmallStore.ms).toFixed(2),
      '2',
    ],
  ];
}
