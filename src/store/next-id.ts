import type { Knex } from 'knex';

/** The next id of a table. Under the write lock this needs no sequence, which a restore would have to set. */
export async function nextId(db: Knex, table: string): Promise<number> {
  return ((await db<{ id: number }>(table).orderBy('id', 'desc').first('id'))?.id ?? 0) + 1;
}
