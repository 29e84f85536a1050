import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { fileOf, loans, rates, rulesOf } from '../support/files.js';
import { aGateway } from '../support/gateway.js';

const PATH = '/api/transmissions';
const FILE = fileOf(loans('DE', { '2026-09': 1 }));

async function postForm(gateway, fill) {
  const body = new FormData();
  fill(body);
  const response = await fetch(gateway.url + PATH, {
    method: 'POST',
    body,
    headers: { Authorization: `Bearer ${await gateway.tokenOf('ncb-de')}` },
  });
  return { status: response.status, body: await response.json() };
}

describe('a transmission', () => {
  it('is answered with its receipt, which can be read again, as can the file', async () => {
    const ncb = (await aGateway()).as('ncb-de');
    const { status, headers, body } = await ncb.post(`${PATH}?note=a+%3Cb%3E`, FILE, {
      'Content-Type': 'image/png',
    });
    assert.deepEqual([status, headers.location], [201, `${PATH}/1`]);
    assert.deepEqual(body, {
      id: 1,
      status: 'accepted',
      flows: ['BSI'],
      sender: 'ncb-de',
      note: 'a <b>',
      receivedAt: '2026-10-12T09:00:00.000Z',
      committedAt: '2026-10-12T09:00:00.000Z',
      sha256: createHash('sha256').update(FILE).digest('hex'),
      counts: {
        series: 1,
        observations: 1,
        new: 1,
        unchanged: 0,
        reflagged: 0,
        finalised: 0,
        ordinary: 0,
        extraordinary: 0,
        deleted: 0,
      },
      findings: [],
    });
    assert.deepEqual((await ncb.get(`${PATH}/1`)).body, body);
    assert.equal((await ncb.get(`${PATH}/1/file`)).text, FILE);
  });

  it('stores nothing in a dry run, which answers 200 whatever its status', async () => {
    const ncb = (await aGateway()).as('ncb-de');
    const runs = [await ncb.post(`${PATH}?dryRun=TRUE`, FILE), await ncb.post(`${PATH}?dryRun=true`, 'junk')];
    assert.deepEqual(
      runs.map(({ status, body }) => [status, body.status, 'id' in body]),
      [
        [200, 'accepted', false],
        [200, 'rejected', false],
      ],
    );
    assert.deepEqual((await ncb.get(PATH)).body.transmissions, []);
    await ncb.assertAbsent({ flow: 'BSI' });
  });

  for (const [what, file, rule] of [
    ['binary junk', Buffer.from(Array.from({ length: 3_000_000 }, (_, at) => (at * 7919) % 256)), 'unreadable'],
    ['a PDF', '%PDF-1.7', 'unreadable'],
    ['prose', 'Dear colleagues,\n', 'unreadable'],
    ['nothing', '', 'empty'],
  ]) {
    it(`of ${what} gets 422 and a receipt, and is kept whole`, async () => {
      const ncb = (await aGateway()).as('ncb-de');
      const { status, body } = await ncb.post(PATH, file);
      assert.deepEqual([status, rulesOf(body)], [422, [`error ${rule}`]]);
      assert.ok((await ncb.get(`${PATH}/1/file`)).bytes.equals(Buffer.from(file)));
    });
  }

  it('may be compressed, and is refused where that is broken or unknown', async () => {
    const ncb = (await aGateway()).as('ncb-de');
    const statusOf = async (bytes, encoding) => (await ncb.post(PATH, bytes, { 'Content-Encoding': encoding })).status;
    assert.deepEqual(
      [
        await statusOf(gzipSync(FILE), 'gzip'),
        await statusOf(gzipSync(FILE).subarray(0, -9), 'gzip'),
        await statusOf(FILE, 'gzip'),
        await statusOf(FILE, 'lzma'),
      ],
      [201, 400, 400, 415],
    );
    assert.equal((await ncb.get(`${PATH}/1/file`)).text, FILE);
  });

  it('may be a form with a file and a note, and nothing else', async () => {
    const gateway = await aGateway();
    const withFile = (name, value) => (form) => [form.set('file', new Blob([FILE])), form.set(name, value)];
    const { status, body } = await postForm(gateway, withFile('note', 'für März'));
    assert.deepEqual([status, body.note, body.counts.new], [201, 'für März', 1]);
    assert.equal((await postForm(gateway, withFile('dryRun', 'true'))).status, 400);
    assert.equal((await postForm(gateway, (form) => form.set('note', 'no file'))).status, 400);
    const cut = '--b\r\nContent-Disposition: form-data; name="file"; filename="f"\r\n\r\nKEY,';
    assert.equal(
      (await gateway.as('ncb-de').post(PATH, cut, { 'Content-Type': 'multipart/form-data; boundary=b' })).status,
      400,
    );
  });

  it('is refused, naming the limit, where it is too large once unpacked', async () => {
    const ncb = (await aGateway({ limits: { 'transmission-bytes': 1000 } })).as('ncb-de');
    for (const response of [
      await ncb.post(PATH, 'x'.repeat(1001)),
      await ncb.post(PATH, 'x'.repeat(200_000), { 'Content-Type': 'multipart/form-data; boundary=b' }),
      await ncb.post(PATH, gzipSync('x'.repeat(99_999)), { 'Content-Encoding': 'gzip' }),
    ]) {
      assert.deepEqual([response.status, response.headers['content-type']], [413, 'application/problem+json']);
      assert.match(response.body.detail, /transmission-bytes=1000/);
    }
  });

  it('is refused where an option is mistyped, so that a dry run cannot turn real', async () => {
    const ncb = (await aGateway()).as('ncb-de');
    for (const query of ['dryrun=true', 'dryRun', 'dryRun=yes'])
      assert.equal((await ncb.post(`${PATH}?${query}`, FILE)).status, 400, query);
  });

  it('gets its first receipt when it is repeated with its Idempotency-Key', async () => {
    const gateway = await aGateway();
    const post = (sender, file, query = '') => gateway.as(sender).post(PATH + query, file, { 'Idempotency-Key': 'k' });
    await post('ncb-de', 'a dry run uses no key up', '?dryRun=true');
    const [first, second] = await Promise.all([post('ncb-de', FILE), post('ncb-de', FILE)]);
    assert.deepEqual([second.status, second.body], [201, first.body]);
    assert.equal((await post('ncb-de', `${FILE}\n`)).status, 422);
    assert.equal((await post('compiler', FILE)).body.id, 2);
  });
});

describe('receipts', () => {
  it('are listed newest first, filtered and in pages', async () => {
    const ncb = (await aGateway()).as('ncb-de');
    for (const file of [FILE, rates('DE', { '2026-09': 1 }), 'junk', FILE]) await ncb.send(file);
    const page = async (path) => (await ncb.get(path)).body;
    const ids = async (path) => (await page(path)).transmissions.map(({ id }) => id);
    assert.deepEqual(
      [await ids(PATH), await ids(`${PATH}?status=rejected`), await ids(`${PATH}?flow=BSI`)],
      [[4, 3, 2, 1], [3], [4, 1]],
    );
    const { pathname, search } = new URL((await page(`${PATH}?status=accepted&limit=2`)).next);
    assert.deepEqual([await ids(pathname + search), (await page(pathname + search)).next], [[1], null]);
  });

  it('are for their sender and the compiler only', async () => {
    const gateway = await aGateway();
    await gateway.as('ncb-de').send(FILE);
    for (const [reader, status] of Object.entries({
      compiler: 200,
      'ncb-fr': 404,
      'ncb-de-2': 404,
      consumer: 404,
      public: 401,
    })) {
      for (const path of [`${PATH}/1`, `${PATH}/1/file`])
        assert.equal((await gateway.as(reader).get(path)).status, status, `${reader} ${path}`);
    }
    assert.deepEqual((await gateway.as('ncb-fr').get(PATH)).body, { transmissions: [], next: null });
  });
});
