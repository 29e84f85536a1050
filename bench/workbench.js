import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DIMENSIONS, MONTHS, range, seriesOf, writeCsv } from './data.js';
import { GATEWAY, timed } from './measure.js';

const FOLDER = mkdtempSync(join(tmpdir(), 'sdmx-bench-'));
process.on('exit', () => rmSync(FOLDER, { recursive: true, force: true }));

export const pathOf = (name) => join(FOLDER, name);

/** The path of a store that does not exist yet. */
export function fresh(name) {
  for (const suffix of ['', '-wal', '-shm']) rmSync(pathOf(name + suffix), { force: true });
  return pathOf(name);
}

/** Makes something when it is first asked for. */
export function lazy(make) {
  let made;
  return () => (made ??= make());
}

export const importInto = (db, file) => timed([...GATEWAY, 'import', file, '--db', db]);

export const serving = (db) => [...GATEWAY, 'serve', '--port', '0', '--public', '--db', db];

export function tokenFor(db, role) {
  return execFileSync(
    GATEWAY[0],
    [GATEWAY[1], 'accounts', 'add', `${role}-${Date.now()}`, '--role', role, '--db', db],
    { encoding: 'utf8' },
  ).trim();
}

export const TABLE = `create table observations (DATAFLOW text, ${DIMENSIONS.replaceAll(',', ' text, ')} text, TIME_PERIOD text,
  OBS_VALUE double precision, OBS_STATUS text, OBS_CONF text, primary key (${DIMENSIONS}, TIME_PERIOD))`;
export const SELECT = `select DATAFLOW, ${DIMENSIONS}, TIME_PERIOD, OBS_VALUE from observations`;

export const shellImport = (db, file) => timed(['sqlite3', db, TABLE, `.import --csv --skip 1 ${file} observations`]);

export const million = lazy(() => writeCsv(pathOf('million.csv'), seriesOf(), range(0, MONTHS)));
export const loadedStore = lazy(async () => (await importInto(fresh('loaded.db'), million())) && pathOf('loaded.db'));
export const loadedTable = lazy(async () => (await shellImport(fresh('table.db'), million())) && pathOf('table.db'));

/** A line of the report, for two measurements with `seconds`. */
export function compared(work, ours, baseline, target, more = '') {
  const seconds = ({ seconds: time }) => `${time.toFixed(2)} s`;
  return [work, seconds(ours) + more, seconds(baseline), (ours.seconds / baseline.seconds).toFixed(2), target];
}

export const withMemory = ({ megabytes }) => `, ${Math.round(megabytes)} MB`;
