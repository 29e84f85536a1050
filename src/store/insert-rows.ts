import type { Knex } from 'knex';

/** A table row, as values by column name. */
export type TableRow = Readonly<Record<string, Knex.Value>>;

/**
 * Inserts rows with one `insert … values` statement. There must be at least one row, and all must have the same
 * columns. The SQL is built here because knex writes such an insert for SQLite as a chain of unions, which is slow to
 * build and to run.
 */
export async function insertRows(db: Knex, table: string, rows: readonly TableRow[], onConflict = ''): Promise<void> {
  const columns = Object.keys(rows[0]!);
  const placeholders = `(${columns.map(() => '?').join()})`;
  const values = rows.map(() => placeholders).join();
  const sql = `insert into ${table} ("${columns.join('", "')}") values ${values} ${onConflict}`;
  await db.raw(
    sql,
    rows.flatMap((row) => columns.map((column) => row[column]!)),
  );
}
