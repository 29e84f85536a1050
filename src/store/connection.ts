import { closeSync, existsSync, openSync } from 'node:fs';
import { open } from 'node:fs/promises';
import type { Socket } from 'node:net';
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import knex, { type Knex } from 'knex';
import { GatewayError } from '../model/errors.js';

/** This line chooses the SQLite driver. The store uses nothing of it but through knex. */
const SQLITE_DRIVER = 'sqlite3';

const READ_CONNECTIONS = 3;
const POSTGRES_READ_CONNECTIONS = 8;
const CONNECT_MS = 5000;
const READ_MS = 20_000;
const IDLE_MS = 10_000;
const LOCK_IDLE_MS = 60_000;
/** "SDMX" in ASCII. It marks a SQLite file as a gateway's, and names the lock on a PostgreSQL schema. */
const APPLICATION_ID = 0x53444d58;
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
  if (isUrl(location)) return connectPostgres(location);
  if (/postgres(ql)?:|password=/i.test(location))
    throw new GatewayError(
      'invalid',
      'The store looks like a PostgreSQL address, but is no URL. Write postgres://USER@HOST/DATABASE.',
    );
  if (mustExist && !existsSync(location))
    throw new GatewayError('not-found', `There is no store at ${location}. Give its path with --db.`);
  // As a full path, no name has a meaning of its own to SQLite.
  return connectSqlite(resolve(location));
}

/** A store's location as a message may show it: a URL without its password or its options. */
export function describeLocation(location: string): string {
  return isUrl(location) ? location.replace(/\/\/.*@/, '//').replace(/\?.*/, '') : location;
}

/** Whether a file is a SQLite store of a gateway, with all the pages that its header counts. */
export async function isStoreFile(path: string): Promise<boolean> {
  const handle = await open(path);
  try {
    const { buffer: header } = await handle.read(Buffer.alloc(100), 0, 100, 0);
    const length = header.readUInt16BE(16) * header.readUInt32BE(28);
    return header.readUInt32BE(68) === APPLICATION_ID && (await handle.stat()).size >= length;
  } finally {
    await handle.close();
  }
}

function isUrl(location: string): boolean {
  return /^[a-z][a-z0-9+]+:\/\//i.test(location);
}

function connectPostgres(url: string): Connection {
  if (!/^postgres(ql)?:/i.test(url)) throw new Error('a URL must begin with postgres://');
  const pool = (connections: number, silenceMs: number, more: object = {}): Knex =>
    knex({
      ...COMMON,
      client: 'pg',
      connection: {
        connectionString: url,
        application_name: 'sdmx-gateway',
        connectionTimeoutMillis: CONNECT_MS,
        keepAlive: true,
        keepAliveInitialDelayMillis: CONNECT_MS,
        ...more,
      },
      pool: { min: 0, max: connections, idleTimeoutMillis: IDLE_MS, afterCreate: endingAfter(silenceMs) },
    });
  // A write may wait long for the lock. The database takes the lock away from a gateway that has fallen silent with it.
  const writes = pool(1, LOCK_WAIT_MS + READ_MS, {
    lock_timeout: LOCK_WAIT_MS,
    idle_in_transaction_session_timeout: LOCK_IDLE_MS,
  });
  const reads = pool(POSTGRES_READ_CONNECTIONS, READ_MS);
  return {
    reads,
    writes,
    prepare: () => Promise.resolve(),
    lockSchema: async (transaction) => void (await transaction.raw(`select pg_advisory_xact_lock(${APPLICATION_ID})`)),
    close: () => closeBoth(reads, writes),
  };
}

/** Ends a connection that falls silent. The driver's own timeout fails the statement, and leaves the connection in the pool. */
function endingAfter(silenceMs: number) {
  return (client: { connection: { stream: Socket } }, done: (error: null, client: unknown) => void): void => {
    const socket = client.connection.stream;
    socket.setTimeout(silenceMs, () => socket.destroy());
    done(null, client);
  };
}

async function closeBoth(reads: Knex, writes: Knex): Promise<void> {
  await reads.destroy();
  await writes.destroy();
}

function connectSqlite(filename: string): Connection {
  // SQLite gives its side files the mode of the main one.
  // Closing a descriptor drops all of this process's locks on its file, so one that exists is never opened here.
  if (!existsSync(filename)) closeSync(openSync(filename, 'a', 0o600));
  const pool = (connections: number, pragmas: readonly string[]): Knex =>
    knex({
      ...COMMON,
      client: SQLITE_DRIVER,
      connection: { filename },
      useNullAsDefault: true,
      pool: { min: 0, max: connections, afterCreate: withPragmas([`busy_timeout = ${LOCK_WAIT_MS}`, ...pragmas]) },
    });
  const writes = pool(1, ['synchronous = FULL', 'foreign_keys = ON']);
  const reads = pool(READ_CONNECTIONS, ['query_only = ON']);
  return {
    reads,
    writes,
    prepare: async () => {
      // A typical block is 3 kB, which leaves a quarter of a default page empty.
      await writes.raw('PRAGMA page_size = 16384');
      await turnOnWal(writes);
    },
    // Any write takes the lock.
    lockSchema: async (transaction) => void (await transaction.raw(`PRAGMA application_id = ${APPLICATION_ID}`)),
    close: () => closeBoth(reads, writes),
  };
}

/** SQLite does not wait for this lock by itself, and another process may be starting on the same new file. */
async function turnOnWal(db: Knex): Promise<void> {
  for (let tries = 100; ; await sleep(50)) {
    try {
      return void (await db.raw('PRAGMA journal_mode = WAL'));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'SQLITE_BUSY' || --tries === 0) throw error;
    }
  }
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
