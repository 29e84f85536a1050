import type { Knex } from 'knex';

/** The coming times at which the embargoes of observations end. */
export async function up(knex: Knex): Promise<void> {
  await knex.schema.createTable('embargoes', (table) => {
    table.bigInteger('ends_at').notNullable();
    table.text('flow').notNullable();
    table.text('key').notNullable();
    table.primary(['ends_at', 'flow', 'key']);
  });

  // Every request reads the row of `ledger`, so it learns of the next end without another statement.
  await knex.schema.alterTable('ledger', (table) => {
    table.bigInteger('next_embargo_end');
  });
}
