import { fileURLToPath } from 'node:url';
import autocannon from 'autocannon';
import { MONTHS, range, seriesOf, writeCsv } from './data.js';
import { median, RUNS, timed, warmSideBySide, withServer } from './measure.js';
import { fresh, importInto, loadedStore, million, pathOf, serving, tokenFor } from './workbench.js';

const SECONDS = 3;
const KEYS = seriesOf().map(({ key }) => key);
const aPath = () =>
  `/service/data/BSI/${KEYS[Math.floor(Math.random() * KEYS.length)]}?lastNObservations=12&format=csvdata`;

async function load(url, headers) {
  const requests = range(0, 1000).map(() => ({ path: aPath() }));
  // Each connection goes through its own order of keys.
  const setupClient = (client) =>
    client.setRequests(requests.toSorted(() => Math.random() - 0.5).map((request) => ({ ...request })));
  const result = await autocannon({ url, headers, setupClient, connections: 32, duration: SECONDS });
  if (result.non2xx + result.errors > 0) throw new Error(`${result.non2xx + result.errors} requests failed.`);
  return { rate: result.requests.average };
}

async function rate() {
  const db = await loadedStore();
  const headers = { Authorization: `Bearer ${tokenFor(db, 'consumer')}` };
  return withServer(serving(db), async ({ url }) => {
    const bytes = (await (await fetch(url + aPath(), { headers })).arrayBuffer()).byteLength;
    return withServer(
      [process.execPath, fileURLToPath(new URL('bare-express.js', import.meta.url)), String(bytes)],
      async (bare) => {
        const pair = [() => load(url, headers), () => load(bare.url, headers)];
        const [ours, baseline] = await warmSideBySide(pair);
        return [
          'last 12 observations of a series | bare Express',
          `${Math.round(ours.rate)}/s`,
          `${Math.round(baseline.rate)}/s`,
          (ours.rate / baseline.rate).toFixed(2),
          'at least 0.3',
        ];
      },
    );
  });
}

/** The longest that one of a steady run of small reads takes, while a million observations come in over HTTP. */
async function longestWait(seed) {
  const db = fresh('busy.db');
  await importInto(db, seed);
  const Authorization = `Bearer ${tokenFor(db, 'compiler')}`;
  return withServer(serving(db), async ({ url }) => {
    const read = async () => {
      const started = performance.now();
      const response = await fetch(url + aPath(), { headers: { Authorization } });
      await response.arrayBuffer();
      if (!response.ok) throw new Error(`A read got ${response.status}.`);
      return performance.now() - started;
    };
    for (let count = 0; count < 20; count++) await read();
    let receiving = true;
    const sent = timed([
      'curl',
      '--silent',
      '--fail',
      '-H',
      `Authorization: ${Authorization}`,
      '--data-binary',
      `@${million()}`,
      `${url}/api/transmissions`,
    ]).finally(() => (receiving = false));
    let longest = 0;
    while (receiving) longest = Math.max(longest, await read());
    await sent;
    return longest;
  });
}

export async function smallReads() {
  const seed = writeCsv(pathOf('seed.csv'), seriesOf(), range(MONTHS, MONTHS + 12));
  const waits = [];
  for (let run = 0; run < RUNS; run++) waits.push(await longestWait(seed));
  return [
    await rate(),
    [
      'longest small read while a million are received | ',
      `${Math.round(Math.max(...waits))} ms in any run, ${Math.round(median(waits))} ms median`,
      '',
      '',
      '250 ms',
    ],
  ];
}
