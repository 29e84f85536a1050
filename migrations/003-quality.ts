import type { Knex } from 'knex';

/** The findings of the quality checks, and which observations are derived. */
export async function up(knex: Knex): Promise<void> {
  await knex.schema.createTable('findings', (table) => {
    table.integer('id').primary();
    table.text('flow').notNullable();
    table.text('area').notNullable();
    table.text('status').notNullable();
    table.integer('transmission_id').notNullable();
    // The check, the key and the period; and the values that were found there.
    table.text('subject').notNullable();
    table.text('terms').notNullable();
    table.text('detail').notNullable();
    table.index(['status', 'flow']);
  });

  await knex.schema.createTable('derived_series', (table) => {
    table.text('flow').notNullable();
    table.text('key').notNullable();
    table.text('provenance').notNullable();
    table.primary(['flow', 'key']);
  });
}
