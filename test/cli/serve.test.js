import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer, request as forward } from 'node:http';
import { aFile, aFolder, afterTest } from '../support/cleanup.js';
import { aServer, run } from '../support/command.js';
import { aDatabase } from '../support/database.js';
import { fileOf, loans, parseCsv, prices } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { callerOf } from '../support/live.js';
import { PRICES } from '../support/xml.js';

async function rowsAt(server, path, token) {
  const { status, text } = await callerOf(server, token).get(path, { Accept: 'text/csv' });
  assert.equal(status, 200, text);
  return parseCsv(text);
}

describe('serve', () => {
  it('takes what is sent, sees what other processes write, and ends on SIGTERM', async () => {
    const db = ['--db', await aDatabase()];
    const server = await aServer(['serve', ...db]);
    const token = (await run(['accounts', 'add', 'ncb-de', '--role', 'reporter', '--area', 'DE', ...db])).stdout.trim();
    const send = (area) =>
      run(['send', '-', '--url', server.url, '--note', 'a & b', '--json'], {
        input: fileOf(loans(area, { '2024-01': 1.5 })),
        env: { SDMX_GATEWAY_TOKEN: token },
      });
    const [own, foreign] = [await send('DE'), await send('FR')];
    assert.deepEqual([own.status, JSON.parse(own.stdout).note, foreign.status], [0, 'a & b', 1]);
    assert.equal((await rowsAt(server, `/service/data/BSI/M.${'DE+'.repeat(3000)}FR`, token))[0].OBS_VALUE, '1.5');

    await run(['structures', 'load', aFile(PRICES), ...db]);
    await run(['import', aFile(fileOf(prices('DE', { '2024-01': 2.5 }))), ...db]);
    assert.equal((await rowsAt(server, '/service/data/PRICES', token))[0].OBS_VALUE, '2.5');
    await run(['accounts', 'revoke', 'ncb-de', ...db]);
    assert.match((await send('DE')).stderr, /401.*revoked/);
    assert.equal((await server.stop()).status, 0);
  });
});

describe('send', () => {
  it('tries again where the answer is lost, and the file is applied once', async () => {
    const gateway = await aGateway();
    let attempts = 0;
    const proxy = createServer((request, response) => {
      const loses = ++attempts === 1;
      const { method, headers } = request;
      request.pipe(
        forward(gateway.url + request.url, { method, headers }, (answer) =>
          loses ? answer.resume() && response.destroy() : answer.pipe(response.writeHead(answer.statusCode)),
        ),
      );
    });
    await once(proxy.listen(0, '127.0.0.1'), 'listening');
    afterTest(() => proxy.close());
    const env = { SDMX_GATEWAY_TOKEN: await gateway.tokenOf('ncb-de') };
    const { status, stdout } = await run(
      ['send', aFile(fileOf(loans('DE', { '2026-09': 1 }))), '--url', `http://127.0.0.1:${proxy.address().port}`],
      { env },
    );
    assert.deepEqual([status, attempts], [0, 2]);
    assert.match(stdout, /transmission 1 accepted.*1 new/);
    assert.equal((await gateway.as('ncb-de').get('/api/transmissions')).body.transmissions.length, 1);
  });
});

describe('the demo', () => {
  const until = /A codelist:\n.*\n/;

  it('has ten years of labelled data for three families, with provisional and confidential values', async () => {
    const server = await aServer(['demo'], { cwd: aFolder(), until });
    for (const [flow, periods] of Object.entries({ BSI: 120, MIR: 120, SSI: 10 })) {
      const all = await rowsAt(server, `/service/data/${flow}`);
      const rows = all.filter((row) => row.REF_AREA !== 'U2' && !['4', 'I'].includes(row.DATA_TYPE));
      assert.equal(
        all.some((row) => row.REF_AREA === 'U2'),
        flow !== 'SSI',
      );
      const distinct = (column) => [...new Set(rows.map((row) => row[column]))].sort();
      assert.deepEqual(
        [distinct('REF_AREA').length, distinct('TIME_PERIOD').length, distinct('TITLE')],
        [21, periods, ['Made-up demonstration data']],
      );
      if (flow !== 'SSI') assert.deepEqual(distinct('OBS_STATUS'), ['A', 'P', 'Q']);
    }
  });

  it('has a held transmission, a late reporter, an overdue one, and one planted error', async () => {
    const { output } = await aServer(['demo'], { cwd: aFolder(), until });
    const headers = { Authorization: `Bearer ${/COMPILER=(\w+)/.exec(output.stdout)[1]}` };
    const printed = async (pattern) => (await fetch(pattern.exec(output.stdout)[0], { headers })).json();
    const { reports } = await printed(/http[^']*api\/status[^']*/);
    assert.deepEqual(
      reports.filter(({ late }) => late).map(({ reporter, state }) => `${reporter} ${state}`),
      ['ncb-ie complete', 'ncb-sk overdue'],
    );
    assert.equal((await printed(/http[^']*status=held/)).transmissions.length, 1);
    const { findings } = await printed(/http\S*api\/findings/);
    assert.deepEqual(
      findings.map(({ rule, area }) => `${rule} ${area}`),
      ['linear PT', 'linear PT', 'outlier PT'],
    );
  });

  it('prints commands that work, and uses its store again on a second start', async () => {
    const cwd = aFolder();
    const first = await aServer(['demo'], { cwd, until });
    const token = /REPORTER=(\w+)/.exec(first.output.stdout)[1];
    const sent = await run(['send', /@(\S+)/.exec(first.output.stdout)[1], '--url', first.url, '--json'], {
      cwd,
      env: { SDMX_GATEWAY_TOKEN: token },
    });
    const receipt = JSON.parse(sent.stdout);
    assert.deepEqual([receipt.status, receipt.counts.finalised], ['accepted', 4]);
    await first.stop();
    const second = await aServer(['demo'], { cwd, until });
    const { transmissions } = await (
      await fetch(`${second.url}/api/transmissions`, { headers: { Authorization: `Bearer ${token}` } })
    ).json();
    assert.equal(transmissions[0].id, receipt.id);
    assert.ok(transmissions.some(({ counts }) => counts.extraordinary > 0));
  });
});
