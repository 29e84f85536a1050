import type { Knex } from 'knex';

/**
 * Returns the highest id in a table plus one. Call it only under the write lock, which keeps the id unique. The store
 * uses no database sequences, because a restore would have to set them.
 */
export async function nextId(db: Knex, table: string): Promise<number> {
  return ((await db<{ id: number }>(table).orderBy('id', 'desc').first('id'))?.id ?? 0) + 1;
}
