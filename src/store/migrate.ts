import type { Knex } from 'knex';
import { MIGRATIONS } from '../../migrations/index.js';
import { GatewayError } from '../model/errors.js';
import type { Connection } from './connection.js';

const MIGRATIONS_TABLE = 'knex_migrations';

/** Gives knex the migrations from the imported list, so that it does not look for files in a directory. */
const MIGRATION_SOURCE: Knex.MigrationSource<string> = {
  getMigrations: () => Promise.resolve([...MIGRATIONS.keys()]),
  getMigrationName: (name) => name,
  getMigration: (name) =>
    Promise.resolve({
      up: (knex: Knex) => MIGRATIONS.get(name)!.up(knex),
      down: () => Promise.reject(new Error('Migrations only go forward.')),
    }),
};

/**
 * Applies the migrations that a database lacks, all in one transaction. If the database comes from a newer release,
 * this throws before it changes anything.
 */
export async function migrate(connection: Connection): Promise<void> {
  const { writes } = connection;
  const applied = (await writes.schema.hasTable(MIGRATIONS_TABLE))
    ? await writes(MIGRATIONS_TABLE).pluck<string[]>('name')
    : [];
  const unknown = applied.filter((name) => !MIGRATIONS.has(name));
  if (unknown.length > 0) {
    throw new GatewayError(
      'conflict',
      `The store is from a newer release (it has ${unknown.join(', ')}). Upgrade sdmx-gateway.`,
    );
  }
  if (applied.length === MIGRATIONS.size) return;
  await connection.prepare();
  await writes.transaction(async (transaction) => {
    await connection.lockSchema(transaction);
    await transaction.migrate.latest({
      tableName: MIGRATIONS_TABLE,
      migrationSource: MIGRATION_SOURCE,
      disableTransactions: true,
    });
  });
}
