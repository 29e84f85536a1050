import { statSync } from 'node:fs';
import { MONTHS, range, seriesOf, writeCsv } from './data.js';
import { GATEWAY, sideBySide, timed, warmSideBySide, withServer } from './measure.js';
import {
  compared,
  fresh,
  importInto,
  loadedStore,
  loadedTable,
  million,
  pathOf,
  SELECT,
  serving,
  shellImport,
  withMemory,
} from './workbench.js';

export async function imports() {
  const byPeriod = writeCsv(pathOf('by-period.csv'), seriesOf(), range(0, MONTHS), 'period');
  const xml = pathOf('million.xml');
  await timed([...GATEWAY, 'convert', million(), '--to', 'structurespecificdata'], xml);
  const edi = pathOf('million.edi');
  await timed([...GATEWAY, 'convert', million(), '--to', 'gesmes'], edi);
  const ours = (file) => () => importInto(fresh('ours.db'), file);
  const shell = (file) => () => shellImport(fresh('shell.db'), file);
  const [shellCsv, csv, fromXml, fromEdi, shellByPeriod, oursByPeriod] = await sideBySide([
    shell(million()),
    ours(million()),
    ours(xml),
    ours(edi),
    shell(byPeriod),
    ours(byPeriod),
  ]);
  return [
    compared('import CSV | sqlite3 .import', csv, shellCsv, '0.6, 300 MB', withMemory(csv)),
    compared('import CSV ordered by period | the same', oursByPeriod, shellByPeriod, '0.8', withMemory(oursByPeriod)),
    compared('import structure-specific SDMX-ML | .import of the CSV', fromXml, shellCsv, '1.0', withMemory(fromXml)),
    compared('import GESMES/TS | import SDMX-ML', fromEdi, fromXml, '1.0', withMemory(fromEdi)),
    [
      'size of the store | of the table',
      ...[await loadedStore(), await loadedTable()].map((db) => `${(statSync(db).size / 1e6).toFixed(1)} MB`),
      '',
      '',
    ],
  ];
}

/** Fetches a URL with curl, and checks that the answer has so many lines. */
export async function download(url, lines) {
  const result = await timed(['curl', '--silent', '--fail', url], pathOf('answer'));
  await timed(['sh', '-c', `test "$(wc -l < ${pathOf('answer')})" -eq ${lines}`]);
  return result;
}

export const ALL_DATA = '/service/data/BSI?format=csvdata&detail=dataonly';

export async function exports() {
  const [db, table] = [await loadedStore(), await loadedTable()];
  return withServer(serving(db), async (server) => {
    const before = server.resident();
    const [ours, shell] = await warmSideBySide([
      () => download(server.url + ALL_DATA, 1_000_001),
      () => timed(['sqlite3', '-csv', table, SELECT], pathOf('answer')),
    ]);
    return [
      compared(
        'all data over HTTP | sqlite3 -csv',
        ours,
        shell,
        '0.5, +100 MB',
        `, +${Math.round(server.peak() - before)} MB`,
      ),
    ];
  });
}
