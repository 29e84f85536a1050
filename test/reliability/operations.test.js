import assert from 'node:assert/strict';
import { once } from 'node:events';
import { statSync } from 'node:fs';
import { connect } from 'node:net';
import { generate } from 'selfsigned';
import { aFile, aFolder } from '../support/cleanup.js';
import { aServer, MAIN, run } from '../support/command.js';
import { aSqliteFile } from '../support/database.js';
import { eventually } from '../support/eventually.js';
import { loans } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { aToken, bulk, metric } from '../support/live.js';

describe('in operation', () => {
  it('the server speaks TLS, and its files are readable by their owner only', async () => {
    const db = aSqliteFile();
    const pems = await generate([{ name: 'commonName', value: 'test' }], {
      keySize: 2048,
      algorithm: 'sha256',
      extensions: [{ name: 'subjectAltName', altNames: [{ type: 7, ip: '127.0.0.1' }] }],
    });
    const [cert, key] = [aFile(pems.cert, 'cert.pem'), aFile(pems.private, 'key.pem')];
    const SDMX_GATEWAY_TOKEN = await aToken(db, 'compiler');
    const { url } = await aServer(['serve', '--db', db, '--tls-cert', cert, '--tls-key', key]);
    const send = (env) =>
      run(['send', '-', '--url', url], { input: bulk(1, 1, 1), env: { SDMX_GATEWAY_TOKEN, ...env } });
    assert.match(url, /^https:/);
    assert.match((await send({})).stderr, /SELF_SIGNED/);
    assert.equal((await send({ NODE_EXTRA_CA_CERTS: cert })).status, 0);
    assert.deepEqual(
      ['', '-wal', '-shm'].map((suffix) => statSync(db + suffix).mode & 0o777),
      [0o600, 0o600, 0o600],
    );
  });

  it('each request has a line of JSON with its id, and neither logs nor metrics hold a token or a value', async () => {
    const gateway = await aGateway();
    const [ncb, token] = [gateway.as('ncb-de'), await gateway.tokenOf('ncb-de')];
    const { headers } = await ncb.post(
      '/api/transmissions?note=was+987654321',
      loans('DE', { '2026-09': 987654321, '2026-08': '987654321x' }),
    );
    await ncb.get(`/service/data/BSI?token=${token}`, { 'X-Request-Id': 'from-proxy' });
    await eventually(() => assert.equal(gateway.logged.length, 2));
    assert.deepEqual(
      gateway.logged
        .map((line) => JSON.parse(line))
        .map(({ requestId, method, path, status, account }) => [requestId, method, path, status, account]),
      [
        [headers['x-request-id'], 'POST', '/api/transmissions', 422, 'ncb-de'],
        ['from-proxy', 'GET', '/service/data/BSI', 400, 'ncb-de'],
      ],
    );
    assert.equal(await metric(gateway.as('consumer'), 'sdmx_gateway_transmissions_total{status="rejected"}'), 1);
    assert.doesNotMatch(gateway.logged.join() + (await ncb.get('/metrics')).text, new RegExp(`${token}|987654321`));
    assert.deepEqual(
      [(await gateway.as('public').get('/metrics')).status, (await gateway.as('public').get('/readyz')).status],
      [401, 200],
    );
  });

  it('the server goes on where its log cannot be written, and stops though a connection has sent nothing', async () => {
    const program = ['sh', '-c', 'exec "$@" 2</dev/null', 'sh', process.execPath, MAIN];
    const server = await aServer(['serve', '--db', aSqliteFile()], { program });
    const silent = connect(new URL(server.url).port, '127.0.0.1').on('error', () => undefined);
    await once(silent, 'connect');
    for (let count = 0; count < 3; count++) assert.equal((await fetch(`${server.url}/healthz`)).status, 200);
    assert.equal((await server.stop()).status, 0);
  });

  it('options that would fall back to something unsafe are refused', async () => {
    assert.equal((await run(['serve', '--tls-cert', '', '--tls-key', '', '--db', aSqliteFile()])).status, 2);
    const { status, stderr } = await run(['accounts', 'list', '--db', 'host=127.0.0.1 password=s3cret'], {
      cwd: aFolder(),
    });
    assert.deepEqual([status, /is no URL/.test(stderr), stderr.includes('s3cret')], [1, true, false]);
  });

  it("a proxy's word for the client's address counts only where that proxy is trusted", async () => {
    for (const [trustProxy, address] of [
      [undefined, '127.0.0.1'],
      ['loopback', '192.0.2.7'],
    ]) {
      const gateway = await aGateway({ trustProxy });
      await gateway
        .as('public')
        .get('/service/dataflow', { Authorization: 'Bearer wrong', 'X-Forwarded-For': '192.0.2.99, 192.0.2.7' });
      assert.equal(
        (await gateway.as('compiler').get('/api/audit')).body.events.find(({ action }) => action === 'sign-in-refused')
          .actor,
        address,
      );
    }
  });
});
