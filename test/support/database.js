import { randomUUID } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import knex from 'knex';
import { Store } from '#src/store/store.js';
import { aFolder, afterTest } from './cleanup.js';

/** The URL of the cluster's own database. It is set only under `make test-postgres`. */
const CLUSTER = process.env.TEST_POSTGRES;

/** What this process copies for each migrated store: the bytes of a SQLite file, or the name of a database. */
let template;

/** The location of a new store without tables: a SQLite file or, under `make test-postgres`, a database. */
export async function aDatabase() {
  return CLUSTER ? aPostgresDatabase() : aSqliteFile();
}

/** Like `aDatabase`, but the store has its tables. Copying a migrated store is quicker than migrating a new one. */
export async function aMigratedDatabase() {
  template ??= createTemplate();
  if (CLUSTER) return aPostgresDatabase(await template);
  const path = aSqliteFile();
  writeFileSync(path, await template, { mode: 0o600 });
  return path;
}

/** The path of a SQLite file that does not exist yet. */
export function aSqliteFile() {
  return join(aFolder(), 'gateway.db');
}

/** Works on a store's tables behind the gateway's back. */
export async function tamper(location, work) {
  const db = knex(
    location.startsWith('postgres:')
      ? { client: 'pg', connection: location }
      : { client: 'sqlite3', connection: { filename: location }, useNullAsDefault: true },
  );
  try {
    return await work(db);
  } finally {
    await db.destroy();
  }
}

async function aPostgresDatabase(templateName) {
  const name = await createDatabase(templateName);
  afterTest(() => tamper(CLUSTER, (db) => db.raw(`drop database ${name} with (force)`)));
  return urlOf(name);
}

async function createDatabase(templateName = 'template1') {
  const name = `test_${randomUUID().replaceAll('-', '')}`;
  await tamper(CLUSTER, (db) => db.raw(`create database ${name} template ${templateName}`));
  return name;
}

async function createTemplate() {
  if (CLUSTER) {
    const name = await createDatabase();
    await migrate(urlOf(name));
    return name;
  }
  const path = aSqliteFile();
  await migrate(path);
  return readFileSync(path);
}

async function migrate(location) {
  const store = await Store.open(location);
  await store.close();
}

function urlOf(name) {
  return CLUSTER.replace(/postgres$/, name);
}
