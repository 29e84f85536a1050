import { fileURLToPath } from 'node:url';
import autocannon from 'autocannon';
import { MONTHS, range, makeSeries, writeCsv } from './data.js';
import { median, RUNS, timeCommand, warmSideBySide, withServer } from './measure.js';
import { resetStore, importInto, loadedStore, millionCsv, pathOf, serveCommand, createToken } from './workbench.js';

const SECONDS = 3;
const KEYS = makeSeries().map(({ key }) => key);
const randomQueryPath = () =>
  `/service/data/BSI/${KEYS[Math.floor(Math.random() * KEYS.length)]}?lastNObservations=12&format=csvdata`;

/** Sends small reads over 32 connections for a few seconds, and returns how many were answered in each second. */
async function measureRequestRate(url, headers) {
  const requests = range(0, 1000).map(() => ({ path: randomQueryPath() }));
  // Each connection shuffles the requests, so that the connections do not all ask for the same series at once.
  const setupClient = (client) =>
    client.setRequests(requests.toSorted(() => Math.random() - 0.5).map((request) => ({ ...request })));
  const result = await autocannon({ url, headers, setupClient, connections: 32, duration: SECONDS });
  if (result.non2xx + result.errors > 0) throw new Error(`${result.non2xx + result.errors} requests failed.`);
  return { rate: result.requests.average };
}

/** Returns the table row that compares the gateway's rate of small reads with bare Express sending as many bytes. */
async function compareRequestRates() {
  const db = await loadedStore();
  const headers = { Authorization: `Bearer ${createToken(db, 'consumer')}` };
  return withServer(serveCommand(db), async ({ url }) => {
    const bytes = (await (await fetch(url + randomQueryPath(), { headers })).arrayBuffer()).byteLength;
    return withServer(
      [process.execPath, fileURLToPath(new URL('bare-express.js', import.meta.url)), String(bytes)],
      async (bare) => {
        const pair = [() => measureRequestRate(url, headers), () => measureRequestRate(bare.url, headers)];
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

/**
 * Sends small reads one after another while the server receives a million observations over HTTP, and returns how many
 * milliseconds the slowest read took. The store starts with the file `seedFile`, so that the reads find data.
 */
async function measureLongestRead(seedFile) {
  const db = resetStore('busy.db');
  await importInto(db, seedFile);
  const Authorization = `Bearer ${createToken(db, 'compiler')}`;
  return withServer(serveCommand(db), async ({ url }) => {
    const read = async () => {
      const started = performance.now();
      const response = await fetch(url + randomQueryPath(), { headers: { Authorization } });
      await response.arrayBuffer();
      if (!response.ok) throw new Error(`A read got ${response.status}.`);
      return performance.now() - started;
    };
    for (let count = 0; count < 20; count++) await read();
    let isReceiving = true;
    const sent = timeCommand([
      'curl',
      '--silent',
      '--fail',
      '-H',
      `Authorization: ${Authorization}`,
      '--data-binary',
      `@${millionCsv()}`,
      `${url}/api/transmissions`,
    ]).finally(() => (isReceiving = false));
    let longest = 0;
    while (isReceiving) longest = Math.max(longest, await read());
    await sent;
    return longest;
  });
}

/** Measures the rate of small reads, and how long a large transmission can hold up such a read. */
export async function smallReads() {
  const seedFile = writeCsv(pathOf('seed.csv'), makeSeries(), range(MONTHS, MONTHS + 12));
  const waits = [];
  for (let run = 0; run < RUNS; run++) waits.push(await measureLongestRead(seedFile));
  return [
    await compareRequestRates(),
    [
      'longest small read while a million are received | ',
      `${Math.round(Math.max(...waits))} ms in any run, ${Math.round(median(waits))} ms median`,
      '',
      '',
      '250 ms',
    ],
  ];
}
