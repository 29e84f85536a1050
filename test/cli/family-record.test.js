import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { replaceRecord } from '#src/gateway/families/record.js';
import { serve } from '#src/library/server.js';
import { aFile, aFolder, afterTest } from '../support/cleanup.js';
import { run } from '../support/command.js';
import { aMigratedDatabase, tamper } from '../support/database.js';
import { familiesWith } from '../support/families.js';
import { fileOf, loans, rulesOf, series } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { aToken, callerOf } from '../support/live.js';

/** A value that only rules with the operator's codelist accept. */
const NEW_ITEM = series('BSI', 'M.DE.N.A.2A0.A.1.U2.2240.Z01.E', { '2020-01': 5 });
const ITEMS = `${readFileSync(new URL('../../codelists/CL_BS_ITEM.csv', import.meta.url), 'utf8')}2A0,A new item,\n`;
const RECORDED = 'bsi.yaml, codelists/CL_BS_ITEM.csv';

/** A folder whose BSI has no derivations, and whose CL_BS_ITEM has one more code. */
function ownFamilies() {
  const folder = familiesWith('bsi', (family) => delete family.derivations);
  mkdirSync(join(folder, 'codelists'));
  aFile(ITEMS, 'CL_BS_ITEM.csv', join(folder, 'codelists'));
  return folder;
}

const otherFamilies = () => familiesWith('bsi', (family) => (family.flow.name = 'Other'));

async function aLibraryServer(options) {
  const server = await serve({ port: 0, ...options });
  afterTest(server.close);
  return server;
}

/** The audit trail's entries on the record, oldest first. */
async function entriesIn(db) {
  const rows = await tamper(db, (knex) => knex('audit').where('action', 'like', 'families%').orderBy('id'));
  return rows.map(({ actor, action, subject }) => `${actor} | ${action} | ${subject}`);
}

describe('the record of family files', () => {
  it('is made by the first command that is given files, and used by a run without the option', async () => {
    const [db, families] = [await aMigratedDatabase(), ownFamilies()];
    assert.equal((await run(['accounts', 'list', '--db', db, '--families', families])).stderr, '');
    assert.equal((await run(['audit', '--db', db, '--families', families])).stderr, '');
    rmSync(families, { recursive: true });
    const imported = await run(['import', aFile(fileOf(NEW_ITEM)), '--db', db]);
    assert.deepEqual([imported.status, imported.stderr], [0, '']);
    assert.match((await run(['compile', 'BSI', '--db', db])).stderr, /its family file has no derivations/);
    assert.deepEqual(await entriesIn(db), [`the command line | families-recorded | ${RECORDED}`]);
  });

  it('stays as it is when a command is given other files, which that command uses with a warning', async () => {
    const db = await aMigratedDatabase();
    await aLibraryServer({ db, families: ownFamilies() });
    const other = await run(['import', aFile(fileOf(NEW_ITEM)), '--db', db, '--families', otherFamilies()]);
    assert.match(other.stdout, /unknown-code/);
    assert.match(other.stderr, /^warning: .* differ from those recorded .* bsi.yaml, codelists\/CL_BS_ITEM.csv\./);
    assert.deepEqual(await entriesIn(db), [`the gateway | families-recorded | ${RECORDED}`]);
  });

  it('is not made by a dry run, nor from faulty files, nor by a server that cannot start', async () => {
    const [db, families] = [await aMigratedDatabase(), ownFamilies()];
    const dryRun = await run(['import', aFile(fileOf(NEW_ITEM)), '--dry-run', '--db', db, '--families', families]);
    assert.deepEqual([dryRun.status, /^warning: A dry run does not record/.test(dryRun.stderr)], [0, true]);
    const port = Number(new URL((await aLibraryServer({ db })).url).port);
    await assert.rejects(serve({ db, families, port }), /is in use/);
    aFile('flow: [', 'bad.yaml', families);
    await assert.rejects(serve({ db, families, port: 0 }), /bad.yaml:1/);
    assert.deepEqual(await entriesIn(db), []);
  });

  it('is replaced by a server with other files, and a server that keeps its own files says so in its log', async () => {
    const [db, families, lines] = [await aMigratedDatabase(), ownFamilies(), []];
    const first = await aLibraryServer({ db, families, log: { write: (line) => lines.push(line) }, logLevel: 'warn' });
    await aLibraryServer({ db, families });
    const compiler = callerOf(first, await aToken(db, 'compiler'));
    await compiler.get('/api/flows');
    assert.deepEqual(lines, []);
    await aLibraryServer({ db, families: otherFamilies() });
    assert.equal((await compiler.send(NEW_ITEM)).status, 'accepted');
    assert.deepEqual(
      lines.map((line) => /differ from those recorded/.test(line)),
      [true],
    );
    assert.deepEqual(await entriesIn(db), [
      `the gateway | families-recorded | ${RECORDED}`,
      'the gateway | families-recorded | bsi.yaml',
    ]);
  });

  it("holds for a server's job thread, even if the folder is removed before the first transmission", async () => {
    const [db, families] = [await aMigratedDatabase(), ownFamilies()];
    const server = await aLibraryServer({ db, families });
    rmSync(families, { recursive: true });
    assert.equal((await callerOf(server, await aToken(db, 'compiler')).send(NEW_ITEM)).status, 'accepted');
  });

  it('is followed at once by a running server without the option, when it is made and when it is cleared', async () => {
    const db = await aMigratedDatabase();
    const compiler = callerOf(await aLibraryServer({ db }), await aToken(db, 'compiler'));
    const state = async () => [
      rulesOf(await compiler.send(NEW_ITEM, { dryRun: true })),
      (await compiler.get('/service/codelist/ECB/CL_BS_ITEM')).text.includes('A new item'),
    ];
    assert.deepEqual(await state(), [['error unknown-code'], false]);
    await aLibraryServer({ db, families: ownFamilies() });
    assert.deepEqual(await state(), [[], true]);
    assert.equal((await run(['families', 'clear', '--db', db])).stdout, 'cleared the record of 2 files\n');
    assert.deepEqual(await state(), [['error unknown-code'], false]);
    assert.equal((await entriesIn(db))[1], `the command line | families-cleared | ${RECORDED}`);
  });

  it('is shown as a list of files with their hashes, and file by file', async () => {
    const db = await aMigratedDatabase();
    const show = (...args) => run(['families', 'show', ...args, '--db', db]);
    assert.equal((await show()).stdout, 'no family files are recorded\n');
    await aLibraryServer({ db, families: ownFamilies() });
    const [list, file, missing] = await Promise.all([show(), show('codelists/CL_BS_ITEM.csv'), show('mir.yaml')]);
    const hash = createHash('sha256').update(ITEMS).digest('hex');
    assert.match(list.stdout, new RegExp(`^FILE +SHA-256\nbsi.yaml +\\w{64}\ncodelists/CL_BS_ITEM.csv +${hash}\n$`));
    assert.equal(file.stdout, ITEMS);
    assert.deepEqual([missing.status, /No file "mir.yaml" is recorded/.test(missing.stderr)], [1, true]);
  });

  it('stops all work under rules if it cannot be used, and can still be backed up and cleared', async () => {
    const gateway = await aGateway({ stored: loans('DE', { '2026-09': 1 }) });
    const { db } = gateway;
    await replaceRecord(gateway.core, [{ name: 'old.yaml', text: 'flow: [' }], 'an earlier release');
    const fault = /recorded in the store cannot be used.*families clear.*old.yaml:1/;
    assert.equal((await gateway.as('public').query(loans('DE'))).status, 503);
    await assert.rejects(serve({ db, port: 0 }), fault);
    const [exported, backup] = await Promise.all([
      run(['export', 'BSI', '--db', db]),
      run(['backup', join(aFolder(), 'backup'), '--db', db]),
    ]);
    assert.deepEqual([exported.stdout, fault.test(exported.stderr), backup.status], ['', true, 0]);
    assert.equal((await run(['families', 'clear', '--db', db])).status, 0);
    assert.deepEqual(await gateway.as('public').values(loans('DE')), { '2026-09': 1 });
  });

  it('travels with a backup, and a server that already runs on the empty target keeps its own', async () => {
    const [db, path] = [await aMigratedDatabase(), join(aFolder(), 'backup')];
    await run(['backup', path, '--db', db, '--families', ownFamilies()]);
    const [plain, served] = [await aMigratedDatabase(), await aMigratedDatabase()];
    await aLibraryServer({ db: served, families: otherFamilies() });
    const [intoPlain, intoServed] = await Promise.all([
      run(['restore', path, '--db', plain, '--families', otherFamilies()]),
      run(['restore', path, '--db', served]),
    ]);
    assert.deepEqual([intoPlain.status, intoServed.status], [0, 0], intoServed.stderr);
    assert.match(intoPlain.stderr, /differ from those recorded/);
    assert.equal((await (await aGateway({ db: plain })).as('compiler').send(NEW_ITEM)).status, 'accepted');
    assert.equal((await (await aGateway({ db: served })).as('compiler').send(NEW_ITEM)).status, 'rejected');
    assert.deepEqual(await entriesIn(served), [
      `the command line | families-recorded | ${RECORDED}`,
      'the gateway | families-recorded | bsi.yaml',
    ]);
  });
});
