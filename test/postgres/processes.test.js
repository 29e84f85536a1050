import assert from 'node:assert/strict';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { aFile, afterTest } from '../support/cleanup.js';
import { startCluster } from '../support/cluster.js';
import { aServer, run } from '../support/command.js';
import { assertSurvivesKills } from '../support/crashes.js';
import { aDatabase } from '../support/database.js';
import { eventually } from '../support/eventually.js';
import { loans, parseCsv, prices } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { aToken, bulk, callerOf } from '../support/live.js';
import { PRICES } from '../support/xml.js';

async function twoServers(given) {
  const db = given ?? (await aDatabase());
  assert.match(db, /^postgres:/);
  const servers = await Promise.all([1, 2].map(() => aServer(['serve', '--public', '--db', db])));
  const token = await aToken(db, 'desk', 'compiler');
  return { db, servers, token, compilers: servers.map((server) => callerOf(server, token)) };
}

describe('two gateway processes on one PostgreSQL database', () => {
  it('start at once on an empty one, and put concurrent transmissions to one series into one order', async () => {
    const { db, compilers } = await twoServers();
    const values = Array.from({ length: 20 }, (_, at) => at);
    const receipts = await Promise.all(
      values.map((value) =>
        compilers[value % 2].send(loans('DE', { '2020-01': value, [`${2000 + value}-06`]: value })),
      ),
    );
    const inOrder = values.toSorted((a, b) => receipts[a].id - receipts[b].id);
    assert.deepEqual(
      inOrder.map((value) => receipts[value].counts.new),
      [2, ...Array(19).fill(1)],
    );
    for (const compiler of compilers) {
      const history = await compiler.cells(loans('DE'), 'OBS_VALUE VALID_FROM', {
        includeHistory: true,
        startPeriod: '2020',
      });
      assert.deepEqual(
        history,
        inOrder.map((value) => `${value} ${receipts[value].committedAt}`),
      );
    }
    assert.equal((await run(['verify', '--db', db])).stdout, 'ok: 1 series, 21 observations, 20 files\n');
  });

  it('release a held transmission once', async () => {
    const past = await aGateway({ now: '2020-10-22T09:00:00Z', stored: loans('DE', { '2019-03': 1 }) });
    await past.loadCalendar('BSI,M,2020-09,2020-10-21,2099-01-01');
    await past.as('ncb-de').send(loans('DE', { '2019-03': 2 }), { note: 'why' });
    const { servers, compilers } = await twoServers(past.db);
    await past.loadCalendar('BSI,M,2020-09,2020-10-21,2020-10-27');
    await eventually(async () => assert.deepEqual(await compilers[0].values(loans('DE')), { '2019-03': 2 }));
    await Promise.all(servers.map((server) => server.stop()));
    const { events } = (await past.as('compiler').get('/api/audit')).body;
    assert.deepEqual(
      [
        events.filter(({ action }) => action === 'transmission-released').length,
        (await past.core.snapshot()).commit.id,
      ],
      [1, 2],
    );
  });

  it('give one receipt for a repeat that comes through the other', async () => {
    const { compilers } = await twoServers();
    const answers = await Promise.all(
      compilers.map((compiler) => compiler.post('/api/transmissions', bulk(50, 50, 1), { 'Idempotency-Key': 'k' })),
    );
    assert.deepEqual(answers[0].body, answers[1].body);
  });

  it('both know at once of a structure that is loaded, and of a token that is revoked', async () => {
    const { db, compilers } = await twoServers();
    const send = () =>
      Promise.all(
        compilers.map(
          async (compiler) => (await compiler.post('/api/transmissions', prices('DE', { '2020-01': 1 }))).status,
        ),
      );
    assert.deepEqual(await send(), [422, 422]);
    await run(['structures', 'load', aFile(PRICES), '--db', db]);
    assert.deepEqual(await send(), [201, 201]);
    for (const compiler of compilers) assert.deepEqual(await compiler.values(prices('DE')), { '2020-01': 1 });
    await run(['accounts', 'revoke', 'desk', '--db', db]);
    assert.deepEqual(await send(), [401, 401]);
  });

  it('let a mirror that polls both by X-As-Of miss nothing, and get nothing twice', async () => {
    const { compilers } = await twoServers();
    let writing = true;
    const writers = compilers.map(async (compiler, which) => {
      for (let year = 1950; year < 1990; year++)
        await compiler.send(loans('DE', { [`${year}-0${which + 1}`]: year * 2 + which }));
    });
    const written = Promise.all(writers).finally(() => (writing = false));
    const seen = [];
    for (let [turn, since, isLast] = [0, '2000-01-01T00:00:00Z', false]; !isLast; turn++) {
      isLast = !writing;
      const { text, headers } = await compilers[turn % 2].get(`/service/data/BSI?format=csvdata&updatedAfter=${since}`);
      seen.push(...parseCsv(text).map((row) => Number(row.OBS_VALUE)));
      since = headers['x-as-of'];
    }
    await written;
    assert.deepEqual(
      seen.sort((a, b) => a - b),
      Array.from({ length: 80 }, (_, at) => 3900 + at),
    );
  });

  it('answer 503 and are not ready while the database is away, and recover by themselves', async () => {
    const cluster = await startCluster();
    afterTest(cluster.remove);
    const { servers, compilers } = await twoServers(cluster.urlOf('postgres'));
    await compilers[0].send(bulk(1, 1, 1));
    const statuses = async (which) => {
      const [anyone, compiler] = [callerOf(servers[which]), compilers[which]];
      const answers = [
        anyone.get('/healthz'),
        anyone.get('/readyz'),
        anyone.get('/service/data/BSI'),
        compiler.post('/api/transmissions', bulk(1, 1, 2)),
      ];
      return (await Promise.all(answers)).map(({ status }) => status);
    };
    const interrupted = compilers[0].post('/api/transmissions', bulk(400, 300, 3));
    await eventually(async () => assert.match((await compilers[0].get('/metrics')).text, /under_way 1/));
    cluster.stop();
    assert.equal((await interrupted).status, 503);
    for (const which of [0, 1]) assert.deepEqual(await statuses(which), [200, 503, 503, 503]);
    cluster.start();
    for (const which of [0, 1])
      await eventually(async () => assert.deepEqual(await statuses(which), [200, 200, 200, 201]));
    assert.deepEqual(await compilers[1].cells({ flow: 'BSI' }, 'OBS_VALUE'), ['2']);
  });
});

describe('a gateway on PostgreSQL', () => {
  it('that is killed at 6 points of a transmission has it whole or not at all', async function () {
    this.timeout(600_000);
    await assertSurvivesKills(await aDatabase(), 6, 2);
  });

  it('replaces a connection that falls silent', async () => {
    const url = new URL(await aDatabase());
    const [port, links] = [url.port, []];
    const relay = createServer((client) => {
      const database = connect(port, '127.0.0.1');
      for (const socket of [client, database]) afterTest(() => socket.on('error', () => undefined).destroy());
      links.push(client.on('error', () => undefined));
      client.pipe(database).pipe(client);
    });
    await once(relay.listen(0, '127.0.0.1'), 'listening');
    afterTest(() => relay.close());
    url.port = relay.address().port;
    const anyone = callerOf(await aServer(['serve', '--db', url.href]));
    assert.equal((await anyone.get('/service/dataflow')).status, 200);
    for (const client of links) client.unpipe();
    assert.equal((await anyone.get('/readyz')).status, 503);
    await eventually(async () => assert.equal((await anyone.get('/service/dataflow')).status, 200));
  });

  it('names a database that it cannot open, without the password', async () => {
    const { status, stderr } = await run([
      'verify',
      '--db',
      process.env.TEST_POSTGRES.replace('gateway@', 'gateway:s3cret@').replace(/postgres$/, 'absent?password=s3cret'),
    ]);
    assert.deepEqual(
      [status, /127\.0\.0\.1:\d+\/absent cannot be opened.*does not exist/.test(stderr), stderr.includes('s3cret')],
      [1, true, false],
    );
  });
});
