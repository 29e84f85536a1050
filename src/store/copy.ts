/*
 * Copies a whole store, table by table, for `backup` and `restore`. It copies rows and not files, so the two stores may
 * be of different kinds. For example, a PostgreSQL store can be backed up into a SQLite file.
 */

import type { Knex } from 'knex';
import type { AuditEvent } from '../model/access/audit.js';
import { GatewayError } from '../model/errors.js';
import { Audit } from './audit.js';
import { FamilyFiles } from './family-files.js';
import { insertRows, type TableRow } from './insert-rows.js';

/**
 * Every table with the columns of its primary key. A table comes after the tables that it refers to. When a migration
 * adds a table, add it here too, or backups will lack it.
 */
export const TABLES: Readonly<Record<string, readonly string[]>> = {
  ledger: ['id'],
  accounts: ['id'],
  structures: ['label'],
  family_files: ['id'],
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
  embargoes: ['ends_at', 'flow', 'key'],
  flagged_series: ['flow', 'key'],
  freed_series: ['flow', 'key'],
  compilations: ['flow', 'commit_id'],
  scheduled_spans: ['id'],
  publications: ['id'],
  flag_commits: ['flow', 'commit_id'],
  waiting_changes: ['flow', 'key', 'commit_id', 'input_flow', 'input_commit_id'],
  dated_locks: ['flow', 'key', 'commit_id'],
};

/** The number of rows to copy in one statement, for the tables whose rows can take a megabyte or more. */
const PAGE_SIZES: Readonly<Record<string, number>> = { file_parts: 8, marks: 8, structures: 8, transmissions: 50 };
const DEFAULT_PAGE_SIZE = 500;

const FAMILY_ACTIONS: readonly AuditEvent['action'][] = ['families-recorded', 'families-cleared'];

/** Copies all rows from the transaction `source` into the transaction `target`. Throws if the target is not empty. */
export async function copyTables(
  source: Knex,
  target: Knex,
  onProgress?: (done: number, total: number) => void,
): Promise<void> {
  const putBackFamilyRecord = await takeOutFamilyRecord(target);
  let done = 0;
  let total = 0;
  for (const table of Object.keys(TABLES)) {
    if (table !== 'ledger' && (await target(table).first(target.raw('1')))) {
      throw new GatewayError(
        'conflict',
        `The store is not empty: it has ${table.replaceAll('_', ' ')}. Restore into a new one.`,
      );
    }
    if (onProgress) total += Number((await source(table).count({ rows: '*' }))[0]!.rows);
  }
  // Even an empty store has the one row of `ledger`. The source's row takes its place.
  await target('ledger').delete();
  for (const [table, primaryKey] of Object.entries(TABLES)) {
    for await (const rows of readPages(source, table, primaryKey)) {
      await insertRows(target, table, rows);
      done += rows.length;
      onProgress?.(done, total);
    }
  }
  await putBackFamilyRecord();
}

/**
 * Removes a store's record of family files and its entries in the audit trail, and returns a function that puts them
 * back. A store that has nothing else counts as empty, because `serve --families` may have been started on it before
 * the restore. Its record takes the place of the source's, since that server goes on with those files.
 */
async function takeOutFamilyRecord(db: Knex): Promise<() => Promise<void>> {
  const familyFiles = new FamilyFiles(db);
  const files = await familyFiles.all();
  const selectEntries = (): Knex.QueryBuilder => db('audit').whereIn('action', FAMILY_ACTIONS);
  const entries = (await selectEntries().orderBy('id')) as AuditEvent[];
  await selectEntries().delete();
  await db('family_files').delete();
  return async () => {
    if (files.length > 0) await familyFiles.replace(files);
    await new Audit(db).addAll(entries.map((entry) => ({ ...entry, at: new Date(Number(entry.at)) })));
  };
}

/**
 * Reads a table page by page, in the order of its primary key. Each page starts after the last key of the page before.
 */
async function* readPages(db: Knex, table: string, primaryKey: readonly string[]): AsyncGenerator<TableRow[]> {
  const selectPage = (): Knex.QueryBuilder =>
    db(table)
      .orderBy([...primaryKey])
      .limit(PAGE_SIZES[table] ?? DEFAULT_PAGE_SIZE);
  const afterKey = `(${primaryKey.map(() => '??').join()}) > (${primaryKey.map(() => '?').join()})`;
  let rows = (await selectPage()) as TableRow[];
  while (rows.length > 0) {
    yield rows;
    const lastKey = primaryKey.map((column) => rows.at(-1)![column]!);
    rows = (await selectPage().whereRaw(afterKey, [...primaryKey, ...lastKey])) as TableRow[];
  }
}
