import { readFileSync } from 'node:fs';
import { startCluster } from '../test/support/cluster.js';
import { ALL_DATA, download } from './bulk.js';
import { sideBySide, timed, warmSideBySide, withServer } from './measure.js';
import { compared, importInto, million, pathOf, SELECT, serving, TABLE, withMemory } from './workbench.js';

export async function postgres() {
  const cluster = await startCluster({ durable: true });
  const psql = (database, commands, output) =>
    timed(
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
  const anew = async (database, work) => {
    await psql('postgres', [
      `drop database if exists ${database}`,
      `create database ${database} template template0 locale_provider libc`,
      'checkpoint',
    ]);
    return work();
  };
  try {
    const [ours, copy] = await sideBySide([
      () => anew('gateway', () => importInto(cluster.urlOf('gateway'), million())),
      () => anew('plain', () => psql('plain', [TABLE, `\\copy observations from '${million()}' csv header`])),
    ]);
    const [served, copied] = await withServer(serving(cluster.urlOf('gateway')), ({ url }) =>
      warmSideBySide([
        () => download(url + ALL_DATA, 1_000_001),
        () => psql('plain', [`\\copy (${SELECT}) to stdout csv`], pathOf('answer')),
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
      compared('PostgreSQL: import CSV | psql \\copy from', ours, copy, '', withMemory(ours)),
      compared('PostgreSQL: all data over HTTP | psql \\copy to', served, copied, ''),
      ['PostgreSQL: size of the store | of the table', await sizeOf('gateway'), await sizeOf('plain'), '', ''],
    ];
  } finally {
    cluster.remove();
  }
}
