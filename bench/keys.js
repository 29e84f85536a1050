import assert from 'node:assert/strict';
import { range, seriesOf, writeCsv } from './data.js';
import { warmSideBySide, withServer } from './measure.js';
import { fresh, importInto, pathOf, serving } from './workbench.js';

const QUERY = '/service/data/BSI/M..N.A.A22.A.1.U2.2250.Z01.E?format=csvdata&detail=dataonly';
const [MONTHS, REQUESTS] = [12, 200];

/** The series are short, so that finding them is not hidden behind writing them. */
export async function keys() {
  for (const scale of [1, 10])
    await importInto(fresh(`keys-${scale}.db`), writeCsv(pathOf('keys.csv'), seriesOf(scale), range(0, MONTHS)));
  const asking =
    ({ url }) =>
    async () => {
      const started = performance.now();
      for (let request = 0; request < REQUESTS; request++)
        assert.equal((await (await fetch(url + QUERY)).text()).split('\n').length, 20 * MONTHS + 2);
      return { ms: (performance.now() - started) / REQUESTS };
    };
  const [few, many] = await withServer(serving(pathOf('keys-1.db')), (small) =>
    withServer(serving(pathOf('keys-10.db')), (large) => warmSideBySide([asking(small), asking(large)])),
  );
  return [
    [
      '20 series out of 40,000 | out of 4,000',
      `${many.ms.toFixed(1)} ms`,
      `${few.ms.toFixed(1)} ms`,
      (many.ms / few.ms).toFixed(2),
      '2',
    ],
  ];
}
