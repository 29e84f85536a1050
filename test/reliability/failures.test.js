import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { aFile, aFolder } from '../support/cleanup.js';
import { aServer, MAIN, run } from '../support/command.js';
import { assertSurvivesKills } from '../support/crashes.js';
import { aSqliteFile, tamper } from '../support/database.js';
import { eventually } from '../support/eventually.js';
import { parseCsv } from '../support/files.js';
import { aToken, bulk, callerOf, halfSent, metric, unread } from '../support/live.js';
import { seeded } from '../support/random.js';
import { runCount } from '../support/run-count.js';

const KILLS = runCount({ short: 3, long: 16 });
const UNDER_WAY = 'sdmx_gateway_transmissions_under_way';
const ALL = '/service/data/BSI?format=csvdata';

async function aLiveGateway(options) {
  const db = aSqliteFile();
  const token = await aToken(db, 'compiler');
  const server = await aServer(['serve', '--public', '--db', db], options);
  return { db, token, server, compiler: callerOf(server, token) };
}

const valuesIn = (csv) => [...new Set(parseCsv(csv).map((row) => row.OBS_VALUE))];

describe('a server', () => {
  it(`that is killed at ${KILLS} points of a transmission has it whole or not at all, and loses nothing acknowledged @seeded`, function () {
    this.timeout(600_000);
    return assertSurvivesKills(aSqliteFile(), KILLS, 1);
  });

  it('on a full disk answers 503, changes nothing, and goes on', async () => {
    // Files may have 2 MiB, in the shell's blocks of 512 bytes.
    const program = ['sh', '-c', 'ulimit -f 4096; exec "$@"', 'sh', process.execPath, MAIN];
    const { db, server, compiler } = await aLiveGateway({ program });
    await compiler.send(bulk(1, 1, 1));
    const random = seeded(1);
    const comment = () => Array.from({ length: 200 }, () => random.below(36 ** 4).toString(36)).join('');
    const fillsTheStore = bulk(100, 15, 2)
      .replace('OBS_VALUE', 'OBS_VALUE,OBS_COM')
      .replace(/,2\n/g, () => `,2,${comment()}\n`);
    for (const file of [fillsTheStore, bulk(400, 200, 2)]) {
      const { status, headers, body } = await compiler.post('/api/transmissions', file);
      assert.deepEqual([status, 'retry-after' in headers, /disk/.test(body.detail)], [503, true, true], body.detail);
      assert.deepEqual(valuesIn((await compiler.get(ALL)).text), ['1']);
    }
    assert.equal((await compiler.send(bulk(1, 1, 3))).id, 2);
    await server.stop();
    const imported = await run(['import', aFile(fillsTheStore), '--db', db], { program });
    assert.deepEqual([imported.status, /disk/.test(imported.stderr)], [1, true]);
    assert.equal((await run(['verify', '--db', db])).stdout, 'ok: 1 series, 1 observation, 2 files\n');
  });

  it('keeps nothing of an upload that is broken off', async () => {
    const TMPDIR = aFolder();
    const { server, token, compiler } = await aLiveGateway({ env: { TMPDIR } });
    const upload = await halfSent(server.url, token, bulk(100, 100, 1));
    await eventually(async () => assert.deepEqual([await metric(compiler, UNDER_WAY), readdirSync(TMPDIR)], [1, []]));
    upload.breakOff();
    await eventually(async () => assert.equal(await metric(compiler, UNDER_WAY), 0));
    assert.deepEqual((await compiler.get('/api/transmissions')).body.transmissions, []);
    assert.doesNotMatch(server.output.stderr, /"level":"error"/);
  });

  it('gives slow readers one commit from first byte to last, holds nothing up for them, and lets go of those that leave', async () => {
    const { db, server, compiler } = await aLiveGateway();
    await compiler.send(bulk(400, 200, 1));
    const [slow, ...leaving] = await Promise.all(Array.from({ length: 6 }, () => unread(server.url + ALL)));
    assert.equal((await compiler.send(bulk(400, 200, 2))).status, 'accepted');
    // A checkpoint can only empty the write-ahead log while no read is open.
    await eventually(async () =>
      assert.equal((await tamper(db, (knex) => knex.raw('PRAGMA wal_checkpoint(TRUNCATE)')))[0].busy, 0),
    );
    for (const response of leaving) response.destroy();
    await eventually(() => assert.equal(server.output.stderr.match(/"whole":false/g)?.length, 5));
    const csv = await text(slow);
    assert.deepEqual([valuesIn(csv), csv.split('\n').length], [['1'], 80_002]);
  });

  it('breaks a response off where a block turns out to be damaged midway', async () => {
    const { db, server, compiler } = await aLiveGateway();
    await compiler.send(bulk(400, 10, 1));
    await tamper(db, (knex) =>
      knex('current_blocks')
        .where('key', 'like', 'M.SK%')
        .update({ block: Buffer.from('damaged') }),
    );
    const response = await unread(server.url + ALL);
    assert.equal(response.statusCode, 200);
    await assert.rejects(text(response), /aborted/);
    const { status, stdout } = await run(['verify', '--db', db]);
    assert.deepEqual([status, /M\.SK\.N\.A\.A20\.A\.1\.AT\.2240\.Z01\.E is damaged/.test(stdout)], [1, true]);
  });

  it('shares its store with imports that run beside it', async () => {
    const { db, compiler } = await aLiveGateway();
    const imported = [1, 2, 3].map(async (value) =>
      JSON.parse((await run(['import', aFile(bulk(300, 30, value)), '--json', '--db', db])).stdout),
    );
    const receipts = await Promise.all([...imported, ...[4, 5, 6].map((value) => compiler.send(bulk(300, 30, value)))]);
    assert.deepEqual(receipts.map(({ id }) => id).sort(), [1, 2, 3, 4, 5, 6]);
    for (const [at, { committedAt }] of receipts.entries())
      assert.deepEqual(valuesIn((await compiler.get(`${ALL}&detail=dataonly&asOf=${committedAt}`)).text), [
        String(at + 1),
      ]);
    assert.equal((await run(['verify', '--db', db])).status, 0);
  });

  it('can be one of several commands that start at once on a new file', async () => {
    const db = aSqliteFile();
    const results = await Promise.all(
      ['a', 'b', 'c', 'd'].map((name) => run(['accounts', 'add', name, '--role', 'consumer', '--db', db])),
    );
    assert.deepEqual(
      results.map(({ stderr }) => stderr),
      ['', '', '', ''],
    );
  });

  it('finishes an upload and a download after SIGTERM', async () => {
    const { server, token, compiler } = await aLiveGateway();
    await compiler.send(bulk(400, 200, 1));
    const [download, upload] = [await unread(server.url + ALL), await halfSent(server.url, token, bulk(10, 10, 2))];
    await eventually(async () => assert.equal(await metric(compiler, UNDER_WAY), 1));
    const ended = server.stop('SIGTERM');
    await eventually(() => assert.rejects(fetch(`${server.url}/readyz`)));
    assert.deepEqual(
      [(await upload.finish()).status, (await text(download)).split('\n').length, (await ended).status],
      [201, 80_002, 0],
    );
  });
});
