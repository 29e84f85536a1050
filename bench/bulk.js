import { statSync } from 'node:fs';
import { MONTHS, range, makeSeries, writeCsv } from './data.js';
import { GATEWAY, sideBySide, timeCommand, warmSideBySide, withServer } from './measure.js';
import {
  comparisonRow,
  resetStore,
  importInto,
  loadedStore,
  loadedTable,
  millionCsv,
  pathOf,
  SELECT_ALL,
  serveCommand,
  shellImport,
  formatMemory,
} from './workbench.js';

/** Times the import of a million observations in several formats, against the sqlite3 shell's import of the CSV. */
export async function imports() {
  const byPeriod = writeCsv(pathOf('by-period.csv'), makeSeries(), range(0, MONTHS), 'period');
  const xml = pathOf('million.xml');
  await timeCommand([...GATEWAY, 'convert', millionCsv(), '--to', 'structurespecificdata'], xml);
  const edi = pathOf('million.edi');
  await timeCommand([...GATEWAY, 'convert', millionCsv(), '--to', 'gesmes'], edi);
  const gatewayImport = (file) => () => importInto(resetStore('ours.db'), file);
  const baselineImport = (file) => () => shellImport(resetStore('shell.db'), file);
  const [shellCsv, csv, fromXml, fromEdi, shellByPeriod, oursByPeriod] = await sideBySide([
    baselineImport(millionCsv()),
    gatewayImport(millionCsv()),
    gatewayImport(xml),
    gatewayImport(edi),
    baselineImport(byPeriod),
    gatewayImport(byPeriod),
  ]);
  return [
    comparisonRow('import CSV | sqlite3 .import', csv, shellCsv, '0.6, 300 MB', formatMemory(csv)),
    comparisonRow(
      'import CSV ordered by period | the same',
      oursByPeriod,
      shellByPeriod,
      '0.8',
      formatMemory(oursByPeriod),
    ),
    comparisonRow(
      'import structure-specific SDMX-ML | .import of the CSV',
      fromXml,
      shellCsv,
      '1.0',
      formatMemory(fromXml),
    ),
    comparisonRow('import GESMES/TS | import SDMX-ML', fromEdi, fromXml, '1.0', formatMemory(fromEdi)),
    [
      'size of the store | of the table',
      ...[await loadedStore(), await loadedTable()].map((db) => `${(statSync(db).size / 1e6).toFixed(1)} MB`),
      '',
      '',
    ],
  ];
}

/** Times a download with curl. It throws unless the answer has the expected number of lines. */
export async function download(url, expectedLines) {
  const result = await timeCommand(['curl', '--silent', '--fail', url], pathOf('answer'));
  await timeCommand(['sh', '-c', `test "$(wc -l < ${pathOf('answer')})" -eq ${expectedLines}`]);
  return result;
}

/** The query for every observation in the store, as CSV without attributes. */
export const ALL_DATA = '/service/data/BSI?format=csvdata&detail=dataonly';

/** Times the download of a million observations over HTTP, against the sqlite3 shell's export of the same rows. */
export async function exports() {
  const db = await loadedStore();
  const table = await loadedTable();
  return withServer(serveCommand(db), async (server) => {
    const before = server.resident();
    const [ours, shell] = await warmSideBySide([
      () => download(server.url + ALL_DATA, 1_000_001),
      () => timeCommand(['sqlite3', '-csv', table, SELECT_ALL], pathOf('answer')),
    ]);
    return [
      comparisonRow(
        'all data over HTTP | sqlite3 -csv',
        ours,
        shell,
        '0.5, +100 MB',
        `, +${Math.round(server.peak() - before)} MB`,
      ),
    ];
  });
}
