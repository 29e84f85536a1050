import assert from 'node:assert/strict';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { verify } from '#src/gateway/admin/verify.js';
import { TABLES } from '#src/store/copy.js';
import { aFile, aFolder } from '../support/cleanup.js';
import { run } from '../support/command.js';
import { aDatabase, aSqliteFile, tamper } from '../support/database.js';
import { pricesWithEmbargo } from '../support/embargoes.js';
import { aFullGateway, everythingIn } from '../support/everything.js';
import { loans, prices } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { bulk, callerOf } from '../support/live.js';
import { fillPublicationTables } from '../support/publications.js';

const NOW = '2026-10-03T09:00:00Z';

async function aBackupOf({ db }) {
  const path = join(aFolder(), 'backup');
  const { status, stderr } = await run(['backup', path, '--db', db]);
  assert.equal(status, 0, stderr);
  return path;
}

describe('a backup', () => {
  for (const [kinds, source, target] of [
    ['of this kind into SQLite', aDatabase, aSqliteFile],
    ['of SQLite into this kind', aSqliteFile, aDatabase],
  ]) {
    it(`restores a store ${kinds}, with its history, receipts, files and accounts`, async () => {
      const [gateway, db] = [await aFullGateway({ db: await source() }), await target()];
      assert.equal(
        (await run(['restore', await aBackupOf(gateway), '--db', db])).stdout,
        'restored: 5 series, 12 observations, 6 files\n',
      );
      const copy = await aGateway({ db, now: NOW });
      const compiler = callerOf(copy, await gateway.tokenOf('compiler'));
      assert.deepEqual(await everythingIn(compiler), await everythingIn(gateway.as('compiler')));
      assert.equal((await copy.as('ncb-fr').send(loans('FR', { '2026-09': 1 }))).id, 7);
      assert.equal((await callerOf(copy, await gateway.tokenOf('consumer')).get('/service/dataflow')).status, 401);
    });
  }

  it('has every table, and is readable by its owner only', async () => {
    const gateway = await aFullGateway();
    await fillPublicationTables(gateway);
    // A flag that is relaxed waits for a review of the marks round it, and an embargo for its end.
    await gateway.load(pricesWithEmbargo());
    await gateway
      .as('compiler')
      .send([
        loans('DE', { '2026-07': [2.5, { OBS_CONF: 'F' }] }),
        prices('DE', { '2026-09': [1, { OBS_CONF: 'E', EMBARGO_TIME: '2030-01-01T00:00:00Z' }] }),
      ]);
    const path = await aBackupOf(gateway);
    assert.deepEqual([statSync(path).mode & 0o777, readdirSync(join(path, '..'))], [0o600, ['backup']]);
    await tamper(path, async (db) => {
      const tables = await db('sqlite_master')
        .where({ type: 'table' })
        .whereNot('name', 'like', 'knex%')
        .whereNot('name', 'like', 'sqlite%')
        .pluck('name');
      assert.deepEqual(tables.sort(), Object.keys(TABLES).sort());
      for (const table of tables) assert.ok(await db(table).first(), table);
    });
  });

  it('is of one moment, while transmissions go on', async () => {
    const gateway = await aGateway({ stored: bulk(400, 10, 0) });
    let path;
    const writing = (async () => {
      for (let value = 1; !path; value++) await gateway.as('compiler').send(bulk(400, 10, value));
    })();
    path = await aBackupOf(gateway).finally(() => (path = true));
    await writing;
    const copy = await aGateway({ db: path });
    const values = new Set(await copy.as('public').cells({ flow: 'BSI' }, 'OBS_VALUE'));
    const { faults, files } = await verify(copy.core.store);
    assert.deepEqual([faults, [...values]], [[], [String(files - 1)]]);
  });

  it('says so where the store is damaged', async () => {
    const { db } = await aGateway({ stored: bulk(1, 1, 1) });
    await tamper(db, (knex) => knex('change_log').update({ block: Buffer.from('damaged') }));
    const { status, stderr } = await run(['backup', join(aFolder(), 'backup'), '--db', db]);
    assert.deepEqual([status, /is written, but the store is damaged/.test(stderr)], [1, true]);
  });

  it('that is restored under a running gateway leaves it nothing of the discarded history', async () => {
    const gateway = await aGateway({ stored: loans('DE', { '2026-09': 100 }) });
    const [compiler, path] = [gateway.as('compiler'), await aBackupOf(gateway)];
    await compiler.send(loans('DE', { '2026-09': 200 }));
    assert.deepEqual(await compiler.values(loans('DE')), { '2026-09': 200 });
    await tamper(gateway.db, async (knex) => {
      for (const table of Object.keys(TABLES).slice(1).reverse()) await knex(table).delete();
    });
    await run(['restore', path, '--db', gateway.db]);
    gateway.setTime('2026-10-13T09:00:00Z');
    await compiler.send(loans('DE', { '2026-09': 300 }));
    assert.deepEqual(await compiler.values(loans('DE')), { '2026-09': 300 });
  });

  it('overwrites no file and no store, and is refused where it is damaged', async () => {
    const gateway = await aFullGateway();
    const [path, db] = [await aBackupOf(gateway), await aDatabase()];
    const bytes = readFileSync(path);
    const flipped = Buffer.from(bytes);
    flipped.write('Kradite', bytes.indexOf('Kredite'));
    for (const [args, message] of [
      [['backup', path, '--db', gateway.db], /exists/],
      [['restore', path, '--db', gateway.db], /not empty/],
      [['restore', aFile(''), '--db', db], /not a backup/],
      [['restore', aFile(bytes.subarray(0, -20_000)), '--db', db], /cut short/],
      [['restore', aFile(flipped), '--db', db], /damaged/],
    ]) {
      const { status, stderr } = await run(args);
      assert.deepEqual([status, message.test(stderr)], [1, true], stderr);
    }
    assert.equal((await run(['restore', '-', '--db', db], { input: bytes })).status, 0);
  });
});
