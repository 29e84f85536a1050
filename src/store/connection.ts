import { closeSync, existsSync, openSync } from 'node:fs';
import { resolve } from 'node:path';
import knex, { type Knex } from 'knex';
import { Refusal } from '../model/errors.js';

/** This line chooses the SQLite driver. The store uses nothing of it but through knex. */
const SQLITE_DRIVER = 'sqlite3';

const READ_CONNECTIONS = 3;
const LOCK_WAIT_MS = 10 * 60_000;

/** A database's connections, and what its dialect needs. */
export interface Connection {
  readonly reads: Knex;
  readonly writes: Knex;
  /** Runs before the migrations, once it is known that this release may touch the database. */
  prepare(): Promise<void>;
  /** Keeps other processes from migrating until the transaction ends. */
  lockSchema(transaction: Knex): Promise<void>;
  close(): Promise<void>;
}

const COMMON: Knex.Config = {
  // Otherwise an error quotes its statement with the bound values, which may be confidential.
  compileSqlOnError: false,
  acquireConnectionTimeout: LOCK_WAIT_MS,
  log: { warn: () => undefined, error: () => undefined, deprecate: () => undefined },
};

export function connect(location: string, mustExist: boolean): Connection {
  if (mustExist && !existsSync(location))
    throw new Refusal('not-found', `There is no store at ${location}. Give its path with --db.`);
  // As a full path, no name has a meaning of its own to SQLite.
  return connectSqlite(resolve(location));
}

function connectSqlite(filename: string): Connection {
  // SQLite gives its side files the mode of the main one.
  closeSync(openSync(filename, 'a', 0o600));
  const open = (connections: number, pragmas: readonly string[]): Knex =>
    knex({
      ...COMMON,
      client: SQLITE_DRIVER,
      connection: { filename },
      useNullAsDefault: true,
      pool: { min: 0, max: connections, afterCreate: withPragmas([`busy_timeout = ${LOCK_WAIT_MS}`, ...pragmas]) },
    });
  const writes = open(1, ['synchronous = FULL', 'foreign_keys = ON']);
  const reads = open(READ_CONNECTIONS, ['query_only = ON']);
  return {
    reads,
    writes,
    prepare: async () => {
      // A typical block is 3 kB, which leaves a quarter of a default page empty.
      await writes.raw('PRAGMA page_size = 16384');
      await writes.raw('PRAGMA journal_mode = WAL');
    },
    // Any write takes the lock. This one marks the file as the gateway's: "SDMX".
    lockSchema: async (transaction) => void (await transaction.raw('PRAGMA application_id = 0x53444d58')),
    close: async () => {
      await reads.destroy();
      await writes.destroy();
    },
  };
}

interface SqliteHandle {
  exec(sql: string, done?: (error: Error | null) => void): unknown;
}

function withPragmas(pragmas: readonly string[]) {
  return (handle: SqliteHandle, done: (error: Error | null, handle: SqliteHandle) => void): void => {
    handle.exec(pragmas.map((pragma) => `PRAGMA ${pragma};`).join(''), (error) => done(error, handle));
  };
}

export function isPostgres(db: Knex): boolean {
  return (db.client as Knex.Client).dialect === 'postgresql';
}
