import { readFileSync } from 'node:fs';
import { startCluster } from '../test/support/cluster.js';
import { ALL_DATA, download } from './bulk.js';
import { sideBySide, timeCommand, warmSideBySide, withServer } from './measure.js';
import {
  comparisonRow,
  importInto,
  millionCsv,
  pathOf,
  SELECT_ALL,
  serveCommand,
  CREATE_TABLE,
  formatMemory,
} from './workbench.js';

/** Times an import and a download on a temporary PostgreSQL cluster, against psql's \copy with a plain table. */
export async function postgres() {
  const cluster = await startCluster({ durable: true });
  const psql = (database, commands, output) =>
    timeCommand(
      [
        'psql',
        '-X',
        '-qAt',
        '-v',
        'ON_ERROR_STOP=1',
        cluster.urlOf(database),
        ...commands.flatMap((command) => ['-c', command]),
      ],
      output,
    );
  const inNewDatabase = async (database, work) => {
    await psql('postgres', [
      `drop database if exists ${database}`,
      `create database ${database} template template0 locale_provider libc`,
      'checkpoint',
    ]);
    return work();
  };
  try {
    const [ours, copy] = await sideBySide([
      () => inNewDatabase('gateway', () => importInto(cluster.urlOf('gateway'), millionCsv())),
      () =>
        inNewDatabase('plain', () =>
          psql('plain', [CREATE_TABLE, `\\copy observations from '${millionCsv()}' csv header`]),
        ),
    ]);
    const [served, copied] = await withServer(serveCommand(cluster.urlOf('gateway')), ({ url }) =>
      warmSideBySide([
        () => download(url + ALL_DATA, 1_000_001),
        () => psql('plain', [`\\copy (${SELECT_ALL}) to stdout csv`], pathOf('answer')),
      ]),
    );
    const sizeOf = async (database) => {
      await psql(
        database,
        [
          "select sum(pg_total_relation_size(oid)) from pg_class where relkind = 'r' and relnamespace = 'public'::regnamespace",
        ],
        pathOf('answer'),
      );
      return `${(Number(readFileSync(pathOf('answer'), 'utf8')) / 1e6).toFixed(1)} MB`;
    };
    return [
      comparisonRow('PostgreSQL: import CSV | psql \\copy from', ours, copy, '', formatMemory(ours)),
      comparisonRow('PostgreSQL: all data over HTTP | psql \\copy to', served, copied, ''),
      ['PostgreSQL: size of the store | of the table', await sizeOf('gateway'), await sizeOf('plain'), '', ''],
    ];
  } finally {
    cluster.remove();
  }
}
