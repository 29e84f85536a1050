/*
 * Opens the database connections of a store, on SQLite or on PostgreSQL. A path such as `gateway.db` is a SQLite file,
 * and a URL such as `postgres://user@host/gateway` is a PostgreSQL database. In both cases the store gets one
 * connection for writing and a pool for reading, so that reads do not queue behind a long write.
 */

import { closeSync, existsSync, openSync } from 'node:fs';
import { open } from 'node:fs/promises';
import type { Socket } from 'node:net';
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import knex, { type Knex } from 'knex';
import { GatewayError } from '../model/errors.js';

/**
 * The knex client for SQLite. All statements go through knex, but two more things depend on this driver: the `exec`
 * call in `withPragmas`, and the error codes that `turnOnWal` and outage.ts look for.
 */
const SQLITE_DRIVER = 'sqlite3';

const SQLITE_READ_CONNECTIONS = 3;
const POSTGRES_READ_CONNECTIONS = 8;
const CONNECT_TIMEOUT_MS = 5000;
/** How long PostgreSQL may stay silent during a read before the connection is given up. */
const READ_TIMEOUT_MS = 20_000;
/** How long an unused PostgreSQL connection stays in its pool. */
const IDLE_CONNECTION_MS = 10_000;
/** How long PostgreSQL lets a write transaction stay idle before it ends the session. */
const IDLE_TRANSACTION_MS = 60_000;
/** "SDMX" in ASCII. It marks a SQLite file as a gateway's store, and is the id of PostgreSQL's lock for migrations. */
const APPLICATION_ID = 0x53444d58;
/** How long a statement waits for a database lock, or for a free connection. */
const LOCK_WAIT_MS = 10 * 60_000;
const MAX_WAL_ATTEMPTS = 100;
const WAL_RETRY_MS = 50;

/** The connections to one database, and the steps of a migration that differ between SQLite and PostgreSQL. */
export interface Connection {
  readonly reads: Knex;
  readonly writes: Knex;
  /** Applies settings that must precede the migrations. Call it only once the store is known not to be too new. */
  prepare(): Promise<void>;
  /** Keeps other processes from migrating until the transaction ends. */
  lockSchema(transaction: Knex): Promise<void>;
  close(): Promise<void>;
}

const COMMON_CONFIG: Knex.Config = {
  // By default, knex quotes a failed statement with its bound values in the error. Those values may be confidential.
  compileSqlOnError: false,
  acquireConnectionTimeout: LOCK_WAIT_MS,
  log: { warn: () => undefined, error: () => undefined, deprecate: () => undefined },
};

/**
 * Sets up the connections for a SQLite path or a PostgreSQL URL. A SQLite file that does not exist is created, unless
 * `mustExist` is set.
 */
export function connect(location: string, mustExist: boolean): Connection {
  if (isUrl(location)) return connectPostgres(location);
  if (/postgres(ql)?:|password=/i.test(location))
    throw new GatewayError(
      'invalid',
      'The store looks like a PostgreSQL address, but is no URL. Write postgres://USER@HOST/DATABASE.',
    );
  if (mustExist && !existsSync(location))
    throw new GatewayError('not-found', `There is no store at ${location}. Give its path with --db.`);
  // The path is made absolute, so that SQLite gives no special meaning to a name such as ":memory:".
  return connectSqlite(resolve(location));
}

/** Returns a store's location in a form that is safe to show. A URL loses its user, its password and its options. */
export function describeLocation(location: string): string {
  return isUrl(location) ? location.replace(/\/\/.*@/, '//').replace(/\?.*/, '') : location;
}

/** Whether a file is a gateway's SQLite store, and is not cut short: it has all the pages that its header counts. */
export async function isStoreFile(path: string): Promise<boolean> {
  const handle = await open(path);
  try {
    const { buffer: header } = await handle.read(Buffer.alloc(100), 0, 100, 0);
    // SQLite's file header has the page size at byte 16, the page count at byte 28 and the application id at byte 68.
    const expectedSize = header.readUInt16BE(16) * header.readUInt32BE(28);
    return header.readUInt32BE(68) === APPLICATION_ID && (await handle.stat()).size >= expectedSize;
  } finally {
    await handle.close();
  }
}

function isUrl(location: string): boolean {
  return /^[a-z][a-z0-9+]+:\/\//i.test(location);
}

function connectPostgres(url: string): Connection {
  if (!/^postgres(ql)?:/i.test(url)) throw new Error('a URL must begin with postgres://');
  const createPool = (connections: number, silenceMs: number, extraSettings: object = {}): Knex =>
    knex({
      ...COMMON_CONFIG,
      client: 'pg',
      connection: {
        connectionString: url,
        application_name: 'sdmx-gateway',
        connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
        keepAlive: true,
        keepAliveInitialDelayMillis: CONNECT_TIMEOUT_MS,
        ...extraSettings,
      },
      pool: {
        min: 0,
        max: connections,
        idleTimeoutMillis: IDLE_CONNECTION_MS,
        afterCreate: destroyWhenSilent(silenceMs),
      },
    });
  // A write may wait a long time for the write lock, so its connection may stay silent for longer than that of a read.
  // If a gateway falls silent while it holds the lock, PostgreSQL ends its session, which frees the lock.
  const writes = createPool(1, LOCK_WAIT_MS + READ_TIMEOUT_MS, {
    lock_timeout: LOCK_WAIT_MS,
    idle_in_transaction_session_timeout: IDLE_TRANSACTION_MS,
  });
  const reads = createPool(POSTGRES_READ_CONNECTIONS, READ_TIMEOUT_MS);
  return {
    reads,
    writes,
    prepare: () => Promise.resolve(),
    lockSchema: async (transaction) => void (await transaction.raw(`select pg_advisory_xact_lock(${APPLICATION_ID})`)),
    close: () => closeBoth(reads, writes),
  };
}

/**
 * Returns a pool hook that destroys a connection after `silenceMs` without traffic. The driver's own timeout is not
 * enough, because it fails the statement but leaves the dead connection in the pool.
 */
function destroyWhenSilent(silenceMs: number) {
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
  // A new file is created here so that only its owner can read it. SQLite gives its WAL files the same mode.
  // An existing file is never opened here, because closing any descriptor drops all of this process's locks on it.
  if (!existsSync(filename)) closeSync(openSync(filename, 'a', 0o600));
  const createPool = (connections: number, pragmas: readonly string[]): Knex =>
    knex({
      ...COMMON_CONFIG,
      client: SQLITE_DRIVER,
      connection: { filename },
      useNullAsDefault: true,
      pool: { min: 0, max: connections, afterCreate: withPragmas([`busy_timeout = ${LOCK_WAIT_MS}`, ...pragmas]) },
    });
  const writes = createPool(1, ['synchronous = FULL', 'foreign_keys = ON']);
  const reads = createPool(SQLITE_READ_CONNECTIONS, ['query_only = ON']);
  return {
    reads,
    writes,
    prepare: async () => {
      // A typical block takes 3 kB, so it would leave a quarter of a default 4 kB page empty.
      await writes.raw('PRAGMA page_size = 16384');
      await turnOnWal(writes);
    },
    // In SQLite any write locks the whole database, so setting the application id also takes the lock.
    lockSchema: async (transaction) => void (await transaction.raw(`PRAGMA application_id = ${APPLICATION_ID}`)),
    close: () => closeBoth(reads, writes),
  };
}

/**
 * Switches the database to write-ahead logging. It retries while the file is locked, because another process may be
 * starting on the same new file, and SQLite does not wait for this particular lock by itself.
 */
async function turnOnWal(db: Knex): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    try {
      await db.raw('PRAGMA journal_mode = WAL');
      return;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'SQLITE_BUSY' || attempt === MAX_WAL_ATTEMPTS) throw error;
    }
    await sleep(WAL_RETRY_MS);
  }
}

/** The part of the sqlite3 driver's connection that is used directly. */
interface SqliteHandle {
  exec(sql: string, done?: (error: Error | null) => void): unknown;
}

/** Returns a pool hook that runs these pragmas on each new connection. */
function withPragmas(pragmas: readonly string[]) {
  return (handle: SqliteHandle, done: (error: Error | null, handle: SqliteHandle) => void): void => {
    handle.exec(pragmas.map((pragma) => `PRAGMA ${pragma};`).join(''), (error) => done(error, handle));
  };
}
