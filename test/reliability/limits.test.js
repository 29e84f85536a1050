import assert from 'node:assert/strict';
import { truncateSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { aFile } from '../support/cleanup.js';
import { aServer, MAIN, run } from '../support/command.js';
import { aSqliteFile } from '../support/database.js';
import { eventually } from '../support/eventually.js';
import { rulesOf } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { aToken, bulk, callerOf, halfSent, metric } from '../support/live.js';
import { specific } from '../support/xml.js';

const MIB = 2 ** 20;

/** The limits are the defaults. A process that hoards input, or takes quadratic time over it, dies of these caps. */
const CAPPED = {
  program: ['sh', '-c', 'ulimit -t 60; exec "$@"', 'sh', process.execPath, '--max-old-space-size=128', MAIN],
};

async function aCappedGateway() {
  const db = aSqliteFile();
  const token = await aToken(db, 'compiler');
  const server = await aServer(['serve', '--db', db], CAPPED);
  return { server, token, compiler: callerOf(server, token) };
}

/** A start, and then so many mebibytes of a filler, as gzip members. */
function packed(start, filler, mebibytes) {
  return Buffer.concat([gzipSync(start), ...Array(mebibytes).fill(gzipSync(filler.repeat(MIB / filler.length)))]);
}

const GZIP = { 'Content-Encoding': 'gzip' };
const HEADER = 'KEY,TIME_PERIOD,OBS_VALUE\n';
const OPEN_MESSAGE = specific('|', { dsd: 'ECB_BSI1' }).split('|')[0];

describe('the limits', () => {
  it('refuse a transmission of over 1 GiB, packed or as a file', async () => {
    const { status, body } = await (
      await aCappedGateway()
    ).compiler.post('/api/transmissions', packed(HEADER, '\n', 1024), GZIP);
    assert.deepEqual([status, /transmission-bytes=1073741824/.test(body.detail)], [413, true]);
    const file = aFile(HEADER);
    truncateSync(file, 1024 * MIB + 1);
    assert.match((await run(['import', file, '--db', aSqliteFile()], CAPPED)).stderr, /transmission-bytes=1073741824/);
  });

  it('refuse a structure message of over 64 MiB', async () => {
    const { status, stderr } = await run(['structures', 'load', '-', '--db', aSqliteFile()], {
      ...CAPPED,
      input: `<a>${' '.repeat(64 * MIB)}`,
    });
    assert.deepEqual([status, /structure-bytes=67108864/.test(stderr)], [1, true], stderr);
  });

  it('reject endless fields, tags and nesting, and a DOCTYPE, as unreadable', async () => {
    const { compiler } = await aCappedGateway();
    const laughs = `<!DOCTYPE a [<!ENTITY a "ha"><!ENTITY b "${'&a;'.repeat(99)}"><!ENTITY c SYSTEM "nothing.txt">]>${OPEN_MESSAGE}&b;&c;`;
    for (const [start, filler, message] of [
      [HEADER, 'x', /field-bytes=65536/],
      [`${HEADER}"`, 'x\n', /field-bytes=65536/],
      ['KEY,', 'x', /field-bytes=65536/],
      [`KEY${',x'.repeat(100_000)}\n`, '\n', /columns/],
      [`${OPEN_MESSAGE}<Series TITLE="`, 'x', /field-bytes=65536/],
      [`${OPEN_MESSAGE}<!--`, 'x', /field-bytes=65536/],
      [`${OPEN_MESSAGE}<c:Annotations>`, '<ab>', /nesting=64/],
      [laughs, ' ', /DOCTYPE/],
    ]) {
      const { status, body } = await compiler.post('/api/transmissions', packed(start, filler, 160), GZIP);
      assert.deepEqual([status, rulesOf(body)], [422, ['error unreadable']], start.slice(-30));
      assert.match(body.findings[0].message, message);
    }
  });

  it('count the faults of a file with 500,000 different ones, and do not keep them', async () => {
    const rows = Array.from({ length: 500_000 }, (_, at) => `BSI.M.NONE${at}.N.A.A20.A.1.U2.2240.Z01.E,2020-01,1\n`);
    const receipt = await (await aCappedGateway()).compiler.send(HEADER + rows.join(''));
    assert.deepEqual([receipt.findings.length, receipt.unlistedFindings], [1000, { 'unknown-code': 499_000 }]);
  });

  it('refuse a URL of over 32 KiB', async () => {
    const { compiler } = await aCappedGateway();
    const statusFor = async (length) => (await compiler.get('/service/data/BSI/M.'.padEnd(length, 'DE+'))).status;
    assert.deepEqual([await statusFor(32_768), await statusFor(32_769), await statusFor(60_000)], [404, 414, 431]);
  });

  it('let 16 transmissions wait behind one, and tell the next to come again', async () => {
    const { server, token, compiler } = await aCappedGateway();
    const uploads = await Promise.all(
      Array.from({ length: 17 }, (_, at) => halfSent(server.url, token, bulk(2, 2, at))),
    );
    await eventually(async () => assert.equal(await metric(compiler, 'sdmx_gateway_transmissions_under_way'), 17));
    const { status, headers, body } = await compiler.post('/api/transmissions', bulk(1, 1, 0));
    assert.deepEqual([status, headers['retry-after'], /waiting-transmissions=16/.test(body.detail)], [503, '5', true]);
    for (const answer of await Promise.all(uploads.map(({ finish }) => finish()))) assert.equal(answer.status, 201);
  });

  it('allow 30 failed sign-ins a minute from one address, and valid tokens go on working', async () => {
    const gateway = await aGateway({ now: '2026-10-12T09:00:00Z' });
    const fail = () => gateway.as('public').get('/api/transmissions', { Authorization: 'Bearer wrong' });
    for (let count = 0; count < 30; count++) assert.equal((await fail()).status, 401);
    gateway.setTime('2026-10-12T09:00:59Z');
    const { status, headers, body } = await fail();
    assert.deepEqual([status, headers['retry-after'], /failed-sign-ins=30/.test(body.detail)], [429, '1', true]);
    assert.equal((await gateway.as('compiler').get('/api/transmissions')).status, 200);
    gateway.setTime('2026-10-12T09:01:00Z');
    assert.equal((await fail()).status, 401);
  });

  it('can be changed on the command line', async () => {
    const { stdout } = await run(['validate', '-', '--limit', 'field-bytes=20'], { input: bulk(1, 1, 1) });
    assert.match(stdout, /unreadable: .*field-bytes=20/);
  });
});
