import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import knex from 'knex';
import { aFolder, afterTest } from './cleanup.js';

/** The location of a new, empty store: a SQLite file or, under `make test-postgres`, a database. */
export async function aDatabase() {
  const cluster = process.env.TEST_POSTGRES;
  if (!cluster) return aSqliteFile();
  const name = `test_${randomUUID().replaceAll('-', '')}`;
  await tamper(cluster, (db) => db.raw(`create database ${name}`));
  afterTest(() => tamper(cluster, (db) => db.raw(`drop database ${name} with (force)`)));
  return cluster.replace(/postgres$/, name);
}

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
