// This file takes only a type from knex, so that code which packs blocks without a store does not load knex.
import type { Knex } from 'knex';

/** Whether a connection or a transaction is on PostgreSQL. Otherwise it is on SQLite. */
export function isPostgres(db: Knex): boolean {
  return (db.client as Knex.Client).dialect === 'postgresql';
}
