import type { Knex } from 'knex';

export type Row = Readonly<Record<string, Knex.Value>>;

/** knex spells a many-row insert for SQLite as a chain of unions, which is slow to build and to run. */
export async function insertRows(db: Knex, table: string, rows: readonly Row[], onConflict = ''): Promise<void> {
  const columns = Object.keys(rows[0]!);
  const tuple = `(${columns.map(() => '?').join()})`;
  const sql = `insert into ${table} ("${columns.join('", "')}") values ${rows.map(() => tuple).join()} ${onConflict}`;
  await db.raw(
    sql,
    rows.flatMap((row) => columns.map((column) => row[column]!)),
  );
}
