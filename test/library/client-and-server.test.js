import assert from 'node:assert/strict';
import { getEventListeners, once } from 'node:events';
import { createServer } from 'node:http';
import { get as getOverTls } from 'node:https';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { send } from 'sdmx-gateway/client';
import { serve } from 'sdmx-gateway/server';
import { generate } from 'selfsigned';
import { aFile, afterTest } from '../support/cleanup.js';
import { run } from '../support/command.js';
import { aDatabase } from '../support/database.js';
import { loans, rulesOf, shares } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { bytesOf } from './programs.js';

const FILE = bytesOf(loans('DE', { '2024-01': 1.5 }));
const refusal = (kind, message) => ({ name: 'GatewayError', kind, message });

/** Starts a server that stands in for a gateway, and returns its address. */
async function aStandIn(handle) {
  const server = createServer(handle).listen(0, '127.0.0.1');
  await once(server, 'listening');
  afterTest(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

async function aLibraryServer(options) {
  const server = await serve({ db: options?.db ?? (await aDatabase()), port: 0, ...options });
  afterTest(server.close);
  return server;
}

describe('send, as a function,', () => {
  it('returns the receipt of an accepted, a rejected and a held transmission, and of a dry run', async () => {
    const gateway = await aGateway({ stored: shares('DE', { 2019: 30, 2025: 31 }) });
    const options = { url: gateway.url, token: await gateway.tokenOf('ncb-de') };
    const dryRun = await send(FILE, { ...options, dryRun: true });
    assert.deepEqual([dryRun.status, dryRun.id], ['accepted', undefined]);
    const accepted = await send({ path: aFile(FILE) }, { ...options, note: 'a & b', dryRun: false });
    assert.deepEqual([accepted.status, accepted.note, accepted.counts.new], ['accepted', 'a & b', 1]);
    const rejected = await send(bytesOf(loans('FR', { '2024-01': 1 })), { ...options, url: new URL(gateway.url) });
    assert.deepEqual([rejected.status, rulesOf(rejected)], ['rejected', ['error out-of-scope']]);
    const held = await send(() => Readable.from([bytesOf(shares('DE', { 2019: 32 }))]), { ...options, note: 'Late' });
    assert.deepEqual([held.status, held.heldFor[0].until], ['held', 'approval']);
    assert.deepEqual(rulesOf(await send(Buffer.alloc(0), options)), ['error empty']);
  });

  it('throws a GatewayError of the fitting kind if no receipt comes', async () => {
    const { url, tokenOf } = await aGateway({ limits: { 'transmission-bytes': 10 } });
    await assert.rejects(send(FILE, { url, token: 'wrong' }), refusal('unauthenticated', /answers 401/));
    await assert.rejects(send(FILE, { url, token: await tokenOf('consumer') }), refusal('forbidden', /answers 403/));
    await assert.rejects(send(FILE, { url, token: await tokenOf('ncb-de') }), refusal('too-large', /answers 413/));
  });

  it('sends a stream again, whole and with the same Idempotency-Key, after a temporary failure', async () => {
    const attempts = [];
    const url = await aStandIn(async (request, response) => {
      attempts.push([request.headers['idempotency-key'], await buffer(request)]);
      if (attempts.length === 1) response.writeHead(503).end();
      else response.end(JSON.stringify({ sha256: '', status: 'accepted' }));
    });
    const stream = Readable.from([FILE]);
    const warnings = [];
    await send(() => stream, { url, token: 'secret', onWarning: (message) => warnings.push(message) });
    assert.deepEqual(attempts, [attempts[0], [attempts[0][0], FILE]]);
    assert.match(warnings.join('\n'), /^\S+ answers 503: .* Trying again.$/);
  });

  it('ends at an abort while it waits for an answer, and closes the connection', async () => {
    const controller = new AbortController();
    let closed;
    const url = await aStandIn((request) => {
      closed = new Promise((resolve) => request.resume().socket.once('close', resolve));
      controller.abort();
    });
    await assert.rejects(send(FILE, { url, token: 'secret', signal: controller.signal }), { name: 'AbortError' });
    await closed;
  });

  it('refuses wrong options before it sends anything, and repeats no token', async () => {
    const url = await aStandIn(() => assert.fail('Nothing may be sent.'));
    for (const [options, message] of [
      [undefined, /send needs the option url/],
      [{ url }, /send needs the option token/],
      [{ url: 'gateway', token: 'secret' }, /option url of send must be an address like/],
      [{ url, token: 'sec\nret' }, /^The option token of send must be the token of an account, as [^:]*$/],
      [{ url, token: 'secret', dryrun: true }, /send has no option "dryrun"/],
      [{ url, token: 'secret', dryRun: 'false' }, /must be true or false/],
    ])
      await assert.rejects(send(FILE, options), refusal('invalid', message));
  });
});

describe('serve, as a function,', () => {
  it('takes a transmission and serves it, to the public only if told so', async () => {
    const db = await aDatabase();
    const token = (await run(['accounts', 'add', 'ecb', '--role', 'compiler', '--db', db])).stdout.trim();
    const closed = await aLibraryServer({ db });
    assert.equal((await send(FILE, { url: closed.url, token })).status, 'accepted');
    assert.equal((await fetch(`${closed.url}/service/data/BSI`)).status, 401);
    const open = await aLibraryServer({ db, public: true });
    assert.match(await (await fetch(`${open.url}/service/data/BSI?format=csvdata`)).text(), /,2024-01,1.5,/);
  });

  it('takes CORS origins and limits', async () => {
    const origin = 'https://example.org';
    const { url } = await aLibraryServer({ cors: [`${origin}/`], limits: { 'url-bytes': 20 } });
    const { headers } = await fetch(`${url}/healthz`, { headers: { Origin: origin } });
    assert.equal(headers.get('access-control-allow-origin'), origin);
    assert.equal((await fetch(`${url}/healthz?${'x'.repeat(20)}`)).status, 414);
  });

  it('logs to the destination that it is given, with the address that a trusted proxy has forwarded', async () => {
    const lines = [];
    const log = { write: (line) => lines.push(JSON.parse(line)) };
    const { url, close } = await aLibraryServer({ log, trustProxy: ['loopback'] });
    await (await fetch(`${url}/healthz`, { headers: { 'X-Forwarded-For': '192.0.2.1' } })).text();
    await close();
    const { path, address } = lines.find(({ msg }) => msg === 'request');
    assert.deepEqual([path, address], ['/healthz', '192.0.2.1']);
  });

  it('serves HTTPS with a certificate and a key', async () => {
    const extensions = [{ name: 'subjectAltName', altNames: [{ type: 7, ip: '127.0.0.1' }] }];
    const { cert, private: key } = await generate(undefined, { keyType: 'ec', algorithm: 'sha256', extensions });
    const { url } = await aLibraryServer({ tls: { cert, key: Buffer.from(key) } });
    const [response] = await once(getOverTls(`${url}/healthz`, { ca: cert }), 'response');
    assert.equal(response.resume().statusCode, 200);
  });

  it('refuses a proxy or a certificate that cannot be read, as a wrong argument', async () => {
    await assert.rejects(aLibraryServer({ trustProxy: 'our proxy' }), refusal('invalid', /proxies.*our proxy/));
    await assert.rejects(aLibraryServer({ tls: { cert: 'cert.pem', key: 'key.pem' } }), refusal('invalid', /in PEM/));
  });

  it('frees its port when it is closed, however often, or when its signal is aborted', async () => {
    const controller = new AbortController();
    const first = await aLibraryServer({ signal: controller.signal });
    const port = Number(new URL(first.url).port);
    await assert.rejects(
      aLibraryServer({ port }),
      refusal('unavailable', /is in use. Give another with the "port" option/),
    );
    await Promise.all([first.close(), first.close()]);
    assert.equal(getEventListeners(controller.signal, 'abort').length, 0);

    await aLibraryServer({ port, signal: controller.signal });
    controller.abort();
    assert.equal((await aLibraryServer({ port })).url, first.url);
  });

  it('throws the reason of a signal that is aborted while it starts', async () => {
    const controller = new AbortController();
    const starting = serve({ db: await aDatabase(), port: 0, signal: controller.signal });
    controller.abort();
    await assert.rejects(starting, { name: 'AbortError' });
  });

  it('refuses wrong options', async () => {
    await assert.rejects(serve({ port: 0 }), refusal('invalid', /serve needs the option db/));
    for (const [options, message] of [
      [{ port: '0' }, /option port of serve must be a number from 0 to 65535/],
      [{ public: 'false' }, /option public of serve must be true or false/],
      [{ tls: { cert: 'x' } }, /option tls/],
      [{ cors: 'https://example.org/page' }, /An origin is/],
      [{ log: true }, /option log/],
    ])
      await assert.rejects(aLibraryServer(options), refusal('invalid', message));
  });
});
