import type { Knex } from 'knex';

/** Held transmissions, the calendar, the expected series and the audit trail. */
export async function up(knex: Knex): Promise<void> {
  await knex.schema.createTable('holds', (table) => {
    table.integer('transmission_id').primary();
    table.text('hold').notNullable();
  });

  // What an accepted transmission speaks of, kept only while one that was received earlier is held.
  await knex.schema.createTable('marks', (table) => {
    table.integer('transmission_id').notNullable();
    table.text('flow').notNullable();
    table.text('marks').notNullable();
    table.primary(['transmission_id', 'flow']);
  });

  await knex.schema.createTable('calendar', (table) => {
    table.text('flow').notNullable();
    table.text('period').notNullable();
    table.text('deadline').notNullable();
    table.text('cycle_end');
    table.primary(['flow', 'period']);
  });

  await knex.schema.createTable('expected_series', (table) => {
    table.text('flow').notNullable();
    table.text('area').notNullable();
    table.text('key').notNullable();
    table.primary(['flow', 'area', 'key']);
  });

  await knex.schema.createTable('audit', (table) => {
    table.integer('id').primary();
    table.bigInteger('at').notNullable();
    table.text('actor').notNullable();
    table.text('action').notNullable();
    table.text('subject').notNullable();
    table.text('detail').notNullable();
  });
}
