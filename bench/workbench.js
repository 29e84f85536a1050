/*
 * The files, stores and commands that the parts of the benchmark share. All files are in one temporary folder, which is
 * removed when the benchmark ends.
 */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DIMENSIONS, MONTHS, range, makeSeries, writeCsv } from './data.js';
import { GATEWAY, timeCommand } from './measure.js';

const FOLDER = mkdtempSync(join(tmpdir(), 'sdmx-bench-'));
process.on('exit', () => rmSync(FOLDER, { recursive: true, force: true }));

/** Returns the path of a file in the benchmark's temporary folder. */
export const pathOf = (name) => join(FOLDER, name);

/** Deletes the SQLite store with this name if there is one, and returns its path. */
export function resetStore(name) {
  for (const suffix of ['', '-wal', '-shm']) rmSync(pathOf(name + suffix), { force: true });
  return pathOf(name);
}

/** Returns a function that calls `make` the first time, and returns the same result after that. */
export function lazy(make) {
  let made;
  return () => (made ??= make());
}

/** Times the gateway's import of a file. */
export const importInto = (db, file) => timeCommand([...GATEWAY, 'import', file, '--db', db]);

/** Returns the command that serves a store on a free port, to callers without a token too. */
export const serveCommand = (db) => [...GATEWAY, 'serve', '--port', '0', '--public', '--db', db];

/** Adds an account with a role to a store, and returns its token. */
export function createToken(db, role) {
  return execFileSync(
    GATEWAY[0],
    [GATEWAY[1], 'accounts', 'add', `${role}-${Date.now()}`, '--role', role, '--db', db],
    { encoding: 'utf8' },
  ).trim();
}

/** Creates the baseline's table, which has one row for each observation. */
export const CREATE_TABLE = `create table observations (DATAFLOW text, ${DIMENSIONS.replaceAll(',', ' text, ')} text, TIME_PERIOD text,
  OBS_VALUE double precision, OBS_STATUS text, OBS_CONF text, primary key (${DIMENSIONS}, TIME_PERIOD))`;
/** Reads the keys, periods and values from the baseline's table. */
export const SELECT_ALL = `select DATAFLOW, ${DIMENSIONS}, TIME_PERIOD, OBS_VALUE from observations`;

/** Times the sqlite3 shell's import of a CSV file into the baseline's table. */
export const shellImport = (db, file) =>
  timeCommand(['sqlite3', db, CREATE_TABLE, `.import --csv --skip 1 ${file} observations`]);

/** Returns the path of a CSV file with a million observations. */
export const millionCsv = lazy(() => writeCsv(pathOf('million.csv'), makeSeries(), range(0, MONTHS)));
/** Returns the path of a gateway store that holds the million observations. */
export const loadedStore = lazy(
  async () => (await importInto(resetStore('loaded.db'), millionCsv())) && pathOf('loaded.db'),
);
/** Returns the path of a SQLite file that holds the million observations in the baseline's table. */
export const loadedTable = lazy(
  async () => (await shellImport(resetStore('table.db'), millionCsv())) && pathOf('table.db'),
);

/**
 * Returns the table row that compares two timings. `title` fills two cells, so it has the form "work | baseline".
 * `suffix` goes after the gateway's time, and is used for its memory.
 */
export function comparisonRow(title, ours, baseline, target, suffix = '') {
  const formatTime = ({ seconds }) => `${seconds.toFixed(2)} s`;
  return [title, formatTime(ours) + suffix, formatTime(baseline), (ours.seconds / baseline.seconds).toFixed(2), target];
}

/** Formats a measurement's peak memory, to go after its time. */
export const formatMemory = ({ megabytes }) => `, ${Math.round(megabytes)} MB`;
