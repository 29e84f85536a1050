import type { Knex } from 'knex';

/** The first schema. Times are milliseconds since 1970, which every database compares alike. */
export async function up(knex: Knex): Promise<void> {
  const isPostgres = (knex.client as Knex.Client).dialect === 'postgresql';
  // Keys sort by their bytes on any database, whatever its locale.
  const keyType = isPostgres ? 'text collate "C"' : 'text';

  // One row. Updating it is the write lock, and its counters tell a process whether its caches still hold.
  await knex.schema.createTable('ledger', (table) => {
    table.integer('id').primary();
    table.integer('commit_id').notNullable();
    table.bigInteger('committed_at').notNullable();
    table.integer('structures_revision').notNullable();
  });
  await knex('ledger').insert({ id: 1, commit_id: 0, committed_at: 0, structures_revision: 0 });

  await knex.schema.createTable('accounts', (table) => {
    table.integer('id').primary();
    table.text('name').notNullable();
    table.text('role').notNullable();
    table.text('areas').notNullable();
    table.text('flows').notNullable();
    table.text('token_sha256').notNullable().unique();
    table.bigInteger('created_at').notNullable();
    table.bigInteger('expires_at');
    table.bigInteger('revoked_at');
  });

  await knex.schema.createTable('structures', (table) => {
    table.text('label').primary();
    table.integer('replaces').notNullable();
    table.text('artefact').notNullable();
  });

  await knex.schema.createTable('transmissions', (table) => {
    table.integer('id').primary();
    table.integer('account_id').references('accounts.id');
    table.text('status').notNullable();
    table.text('idempotency_key');
    table.text('receipt').notNullable();
    table.index(['account_id', 'id']);
    table.index(['status', 'id']);
    table.unique(['account_id', 'idempotency_key']);
  });

  await knex.schema.createTable('transmission_flows', (table) => {
    table.text('flow').notNullable();
    table.integer('transmission_id').notNullable();
    table.primary(['flow', 'transmission_id']);
  });

  // The file as received, in parts that are each a gzip member.
  await knex.schema.createTable('file_parts', (table) => {
    table.integer('transmission_id').notNullable();
    table.integer('part').notNullable();
    table.binary('bytes').notNullable();
    table.primary(['transmission_id', 'part']);
  });

  await knex.schema.createTable('commits', (table) => {
    table.integer('id').primary();
    table.bigInteger('committed_at').notNullable().unique();
    table.bigInteger('received_at').notNullable();
    table.integer('transmission_id').notNullable();
  });

  await knex.schema.createTable('change_log', (table) => {
    table.text('flow').notNullable();
    table.specificType('key', keyType).notNullable();
    table.integer('commit_id').notNullable();
    table.binary('block').notNullable();
    table.primary(['flow', 'key', 'commit_id']);
    table.index(['flow', 'commit_id', 'key']);
  });

  await knex.schema.createTable('current_blocks', (table) => {
    table.text('flow').notNullable();
    table.specificType('key', keyType).notNullable();
    table.integer('commit_id').notNullable();
    table.binary('block').notNullable();
    table.primary(['flow', 'key']);
  });

  if (isPostgres) {
    // PostgreSQL would otherwise spend most of an import compressing what is packed already.
    for (const [table, column] of [
      ['change_log', 'block'],
      ['current_blocks', 'block'],
      ['file_parts', 'bytes'],
    ] as const) {
      await knex.raw('alter table ?? alter column ?? set storage external', [table, column]);
    }
  }
}
