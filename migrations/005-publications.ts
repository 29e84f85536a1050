import type { Knex } from 'knex';

/** The publications of flows that are published by hand, and what is needed to show readers only published data. */
export async function up(knex: Knex): Promise<void> {
  // Every request reads the row of `ledger` anyway, so these two columns cost it no statement.
  await knex.schema.alterTable('ledger', (table) => {
    table.text('publications_version');
    table.bigInteger('next_opening_at');
  });

  await knex.schema.alterTable('accounts', (table) => {
    table.integer('early').notNullable().defaultTo(0);
  });

  await knex.schema.createTable('scheduled_spans', (table) => {
    table.integer('id').primary();
    table.text('flow').notNullable();
    table.integer('start_commit_id').notNullable();
    table.integer('end_commit_id');
  });

  await knex.schema.createTable('publications', (table) => {
    table.integer('id').primary();
    table.text('flow').notNullable();
    table.integer('commit_id').notNullable();
    table.bigInteger('opens_at').notNullable();
    table.text('status').notNullable();
    table.integer('opening_commit_id');
    table.bigInteger('added_at').notNullable();
    table.text('added_by').notNullable();
  });

  await knex.schema.createTable('flag_commits', (table) => {
    table.text('flow').notNullable();
    table.integer('commit_id').notNullable();
    table.primary(['flow', 'commit_id']);
  });

  await knex.schema.createTable('waiting_changes', (table) => {
    table.text('flow').notNullable();
    table.text('key').notNullable();
    table.integer('commit_id').notNullable();
    table.text('input_flow').notNullable();
    table.integer('input_commit_id').notNullable();
    table.text('periods').notNullable();
    table.primary(['flow', 'key', 'commit_id', 'input_flow', 'input_commit_id']);
  });

  await knex.schema.createTable('dated_locks', (table) => {
    table.text('flow').notNullable();
    table.text('key').notNullable();
    table.integer('commit_id').notNullable();
    table.text('locks').notNullable();
    table.primary(['flow', 'key', 'commit_id']);
  });
}
