import type { Knex } from 'knex';
import { GatewayError } from '../model/errors.js';
import { insertRows, type Row } from './insert-rows.js';

/** Every table with its primary key, in an order that keeps the references. A migration that adds one adds it here. */
export const TABLES: Readonly<Record<string, readonly string[]>> = {
  ledger: ['id'],
  accounts: ['id'],
  structures: ['label'],
  transmissions: ['id'],
  transmission_flows: ['flow', 'transmission_id'],
  file_parts: ['transmission_id', 'part'],
  commits: ['id'],
  change_log: ['flow', 'key', 'commit_id'],
  current_blocks: ['flow', 'key'],
  holds: ['transmission_id'],
  marks: ['transmission_id', 'flow'],
  calendar: ['flow', 'period'],
  expected_series: ['flow', 'area', 'key'],
  audit: ['id'],
  findings: ['id'],
  derived_series: ['flow', 'key'],
};

/** Rows a statement. Some tables have rows of a megabyte or more. */
const PAGE: Readonly<Record<string, number>> = { file_parts: 8, marks: 8, structures: 8, transmissions: 50 };
const USUAL_PAGE = 500;

/** Copies all rows from one transaction into another, whose store must be empty. The two may be of different kinds. */
export async function copyTables(
  source: Knex,
  target: Knex,
  onProgress?: (done: number, total: number) => void,
): Promise<void> {
  let [done, total] = [0, 0];
  for (const table of Object.keys(TABLES)) {
    if (table !== 'ledger' && (await target(table).first(target.raw('1')))) {
      throw new GatewayError(
        'conflict',
        `The store is not empty: it has ${table.replaceAll('_', ' ')}. Restore into a new one.`,
      );
    }
    if (onProgress) total += Number((await source(table).count({ rows: '*' }))[0]!.rows);
  }
  await target('ledger').delete();
  for (const [table, key] of Object.entries(TABLES)) {
    for await (const rows of pagesOf(source, table, key)) {
      await insertRows(target, table, rows);
      onProgress?.((done += rows.length), total);
    }
  }
}

async function* pagesOf(db: Knex, table: string, key: readonly string[]): AsyncGenerator<Row[]> {
  const page = (): Knex.QueryBuilder =>
    db(table)
      .orderBy([...key])
      .limit(PAGE[table] ?? USUAL_PAGE);
  const beyond = `(${key.map(() => '??').join()}) > (${key.map(() => '?').join()})`;
  for (let rows = (await page()) as Row[]; rows.length > 0;) {
    yield rows;
    rows = (await page().whereRaw(beyond, [...key, ...key.map((column) => rows.at(-1)![column]!)])) as Row[];
  }
}
