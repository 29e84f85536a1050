import type { Knex } from 'knex';

/** The record of the operator's family files and codelists. Its one row holds them all, as a list in JSON. */
export async function up(knex: Knex): Promise<void> {
  await knex.schema.createTable('family_files', (table) => {
    table.integer('id').primary();
    table.text('files').notNullable();
  });
  await knex('family_files').insert({ id: 1, files: '[]' });
}
