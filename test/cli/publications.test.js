import assert from 'node:assert/strict';
import { gunzipSync } from 'node:zlib';
import { aFile } from '../support/cleanup.js';
import { run } from '../support/command.js';
import { loans, parseCsv } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { publish, setMode, store } from '../support/publications.js';
import { readFixture } from '../support/released-store.js';

const valuesOf = ({ stdout }) => parseCsv(stdout).map((row) => row.OBS_VALUE);

describe('the command publications', () => {
  it('schedules a flow of a store from release 0.1.0, and adds, lists and cancels publications', async () => {
    const db = aFile(gunzipSync(readFixture('store-0.1.0.db.gz')), 'old.db');
    const command = (...words) => run([...words, '--db', db]);
    const gateway = await aGateway({ db });
    const reader = gateway.as('public');
    const before = await reader.rows({ flow: 'BSI' }, { includeHistory: true });
    assert.equal((await command('publications', 'mode', 'BSI', 'scheduled')).stdout, 'BSI is scheduled\n');
    await gateway.as('loader', { role: 'compiler' }).send(loans('LV', { '2020-01': 7 }));
    assert.deepEqual(await reader.rows({ flow: 'BSI' }, { includeHistory: true }), before);

    const added = await command('publications', 'add', 'BSI', '--at', '2999-01-31T10:00');
    assert.equal(added.stdout, 'publication 1 of BSI opens at 2999-01-31T09:00:00.000Z\n');
    const earlier = await command('publications', 'add', 'BSI', '--at', '2998-01-31T10:00Z');
    assert.match(earlier.stderr, /warning: This also opens the data of publication 1/);
    assert.equal((await command('publications', 'cancel', '2')).stdout, 'publication 2 of BSI is cancelled\n');
    assert.match(
      (await command('publications', 'list')).stdout,
      /\n2 +BSI +cancelled .*\n1 +BSI +coming .*the command line\nBSI is scheduled, and has unpublished data\n$/,
    );
    assert.match((await command('publications', 'add', 'BSI')).stdout, /^publication 3 of BSI opened at /);
    assert.deepEqual(await reader.values(loans('LV')), { '2020-01': 7 });
    assert.equal((await command('publications', 'add', 'BSI', '--at', '2999-01-31')).status, 2);
  });

  it('lets export open a publication whose time came while nothing ran', async () => {
    const gateway = await aGateway({ now: '2020-03-01T09:00:00Z', stored: loans('DE', { '2020-01': 1 }) });
    await setMode(gateway, 'BSI', 'scheduled');
    await store(gateway, loans('DE', { '2020-01': 2 }));
    await publish(gateway, 'BSI', '2020-03-02T09:00:00Z');
    await store(gateway, loans('DE', { '2020-01': 3 }));
    const exported = (...options) => run(['export', 'BSI', ...options, '--db', gateway.db]);
    const delta = await exported('--updated-after', '2020-03-01T12:00:00Z');
    assert.deepEqual([valuesOf(delta), delta.stderr], [['2'], 'as of 2020-03-02T09:00:00.000Z\n']);
    assert.deepEqual(valuesOf(await exported('--audience', 'compiler')), ['3']);
  });

  it('gives --early to a consumer only', async () => {
    const { db } = await aGateway();
    const add = (...options) => run(['accounts', 'add', 'board', '--early', ...options, '--db', db]);
    assert.match((await add('--role', 'reporter', '--area', 'DE')).stderr, /Only a consumer can have --early/);
    assert.equal((await add('--role', 'consumer')).status, 0);
    assert.match((await run(['accounts', 'list', '--db', db])).stdout, /board +consumer,early /);
  });
});
