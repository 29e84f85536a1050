import type { Knex } from 'knex';
import { MIGRATIONS } from '../../migrations/index.js';
import { GatewayError } from '../model/errors.js';
import type { Connection } from './connection.js';

const TABLE = 'knex_migrations';

const SOURCE: Knex.MigrationSource<string> = {
  getMigrations: () => Promise.resolve([...MIGRATIONS.keys()]),
  getMigrationName: (name) => name,
  getMigration: (name) =>
    Promise.resolve({
      up: (knex: Knex) => MIGRATIONS.get(name)!.up(knex),
      down: () => Promise.reject(new Error('Migrations only go forward.')),
    }),
};

/** Brings a database up to this release's schema. One from a newer release is refused untouched. */
export async function migrate(connection: Connection): Promise<void> {
  const { writes } = connection;
  const done = (await writes.schema.hasTable(TABLE)) ? await writes(TABLE).pluck<string[]>('name') : [];
  const unknown = done.filter((name) => !MIGRATIONS.has(name));
  if (unknown.length > 0) {
    throw new GatewayError(
      'conflict',
      `The store is from a newer release (it has ${unknown.join(', ')}). Upgrade sdmx-gateway.`,
    );
  }
  if (done.length === MIGRATIONS.size) return;
  await connection.prepare();
  await writes.transaction(async (transaction) => {
    await connection.lockSchema(transaction);
    await transaction.migrate.latest({ tableName: TABLE, migrationSource: SOURCE, disableTransactions: true });
  });
}
