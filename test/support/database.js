import { join } from 'node:path';
import knex from 'knex';
import { aFolder } from './cleanup.js';

/** The location of a new, empty store. */
export async function aDatabase() {
  return join(aFolder(), 'gateway.db');
}

/** Works on a store's tables behind the gateway's back. */
export async function tamper(location, work) {
  const db = knex({ client: 'sqlite3', connection: { filename: location }, useNullAsDefault: true });
  try {
    return await work(db);
  } finally {
    await db.destroy();
  }
}
