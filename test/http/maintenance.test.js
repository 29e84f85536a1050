import assert from 'node:assert/strict';
import { prices } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { codelist, EXTRAS, PRICES, structureMessage } from '../support/xml.js';

const ROOT = '/sdmx/v2/structure';
const PRODUCTS = `${ROOT}/codelist/ECB/CL_PRODUCT/1.0`;
const products = (codes, version) => structureMessage(codelist('CL_PRODUCT', codes, version));
const csvOf = async (caller, headers) =>
  (await caller.get(`${PRODUCTS}?format=csv`, headers)).text.trim().split('\r\n').slice(1);

describe('structure maintenance', () => {
  it('adds with POST, merges with another, and replaces with PUT', async () => {
    const compiler = (await aGateway()).as('compiler');
    const added = await compiler.post(ROOT, PRICES);
    assert.equal(added.status, 201);
    assert.match(added.text, /action="Append".*Dataflow=ECB:PRICES\(1.0\).*status="Success"/);
    assert.equal((await compiler.post(`${ROOT}/codelist`, products({ EGGS: 'Eggs' }))).status, 200);
    assert.deepEqual(await csvOf(compiler), ['BREAD,Bread,', 'MILK,Milk,', 'EGGS,Eggs,']);
    assert.equal((await compiler.request('put', PRODUCTS, { body: products({ MILK: 'Cream' }) })).status, 200);
    assert.deepEqual(await csvOf(compiler), ['MILK,Cream,']);
    await compiler.request('put', PRODUCTS, {
      body: products({ EGGS: 'Eggs' }).replace('id="CL_PRODUCT"', '$& isPartial="true"'),
    });
    assert.deepEqual(await csvOf(compiler), ['MILK,Cream,', 'EGGS,Eggs,']);
    assert.equal((await compiler.get('/api/audit')).body.events[0].actor, 'compiler');
  });

  it('takes a codelist as the CSV that it serves', async () => {
    const compiler = (await aGateway()).as('compiler');
    const csv = 'code,name,parent\r\n0000,"All, of them",\r\nNA,\'=1+1,0000\r\n';
    assert.equal((await compiler.post(PRODUCTS, csv)).status, 201);
    assert.equal((await compiler.get(PRODUCTS, { Accept: 'text/csv' })).text, csv);
    assert.equal((await compiler.get(PRODUCTS)).body.data.codelists[0].codes[1].name, '=1+1');
    assert.match((await compiler.post(PRODUCTS, 'code,name\nA,a\nA,b\n')).text, /Line 3: A is listed twice/);
    assert.match((await compiler.post(PRODUCTS, 'code,name,parent\nA,a,B\nB,b,A\n')).text, /Line 2: .*circle/);
    assert.equal((await compiler.get(`${ROOT}/codelist?format=csv`)).status, 406);
  });

  it('refuses with 409 what would orphan data, naming the series, and changes nothing', async () => {
    const compiler = (await aGateway({ structures: PRICES, stored: prices('DE', { '2026-01': 1 }) })).as('compiler');
    for (const [method, path, body] of [
      ['put', PRODUCTS, products({ MILK: 'Milk' })],
      ['delete', `${PRODUCTS}/BREAD`],
      ['delete', `${ROOT}/dataflow/ECB/PRICES/1.0`],
      ['delete', `${ROOT}/datastructure/ECB/ECB_PRICES1/1.0`],
    ]) {
      const { status, text } = await compiler.request(method, path, { body });
      assert.deepEqual([status, text.includes('M.DE.BREAD')], [409, true], path);
    }
    assert.deepEqual(await compiler.values(prices('DE')), { '2026-01': 1 });
  });

  it('deletes an item or an artefact that nothing needs', async () => {
    const gateway = await aGateway({ structures: PRICES });
    await gateway.load(EXTRAS);
    const remove = async (path) => (await gateway.as('compiler').request('delete', `${ROOT}/${path}`)).status;
    const steps = [
      ['codelist/ECB/CL_PRODUCT/1.0', 409],
      ['codelist/ECB/CL_FREQ/1.0', 409],
      ['codelist/ECB/CL_PRODUCT/1.0/1', 200],
      ['codelist/ECB/CL_PRODUCT/1.0/1', 404],
      ['codelist/ECB/*/1.0', 400],
      ['categoryscheme/ECB/TOPICS/1.0/01', 409],
      ['categorisation/ECB/FILED/1.0', 200],
      ['categorisation/ECB/FILED/1.0', 404],
      ['categoryscheme/ECB/TOPICS/1.0/01', 200],
    ];
    for (const [path, status] of steps) assert.equal(await remove(path), status, path);
    assert.deepEqual(await csvOf(gateway.as('public')), ['BREAD,Bread,', 'MILK,Milk,']);
    assert.deepEqual(
      (await gateway.as('public').get(`${ROOT}/categoryscheme/ECB/TOPICS`)).body.data.categorySchemes[0].categories.map(
        ({ id }) => id,
      ),
      ['02'],
    );
  });

  it('is for compilers, and for what the path names', async () => {
    const gateway = await aGateway({ structures: PRICES });
    const body = products({ BREAD: 'Bread' });
    for (const [method, path] of [
      ['post', ROOT],
      ['put', PRODUCTS],
      ['delete', PRODUCTS],
    ])
      for (const [name, status] of [
        ['public', 401],
        ['consumer', 403],
        ['ncb-de', 403],
      ])
        assert.equal((await gateway.as(name).request(method, path, { body })).status, status);
    const compiler = gateway.as('compiler');
    assert.equal((await compiler.post(`${ROOT}/dataflow`, body)).status, 422);
    assert.equal((await compiler.request('put', `${ROOT}/codelist/ECB/CL_FREQ/1.0`, { body })).status, 422);
    assert.equal(
      (await compiler.request('put', `${ROOT}/codelist/ECB/CL_PRODUCT/2.0`, { body: products({ A: 'a' }, '2.0') }))
        .status,
      404,
    );
    assert.equal((await compiler.request('patch', PRODUCTS)).headers.allow, 'GET, POST, PUT, DELETE');
  });
});

describe('a REST 2 structure query', () => {
  it('finds versions by their operators, and by lists', async () => {
    const gateway = await aGateway();
    for (const version of ['1.0', '1.9.1', '1.10.0', '2.0.0']) await gateway.load(products({ A: 'a' }, version));
    const expected = {
      '': '2.0.0',
      '+': '2.0.0',
      '~': '2.0.0',
      '*': '1.0 1.10.0 1.9.1 2.0.0',
      '1.0,2.0.0': '1.0 2.0.0',
      '1.+.0': '1.10.0',
      '1.9.0+': '1.9.1',
      '1.2*.0': '1.10.0 1.9.1',
    };
    for (const [query, versions] of Object.entries(expected)) {
      const { body } = await gateway.as('public').get(`${ROOT}/codelist/ECB,BIS/CL_PRODUCT,CL_NONE/${query}`);
      assert.equal(body.data.codelists.map(({ version }) => version).join(' '), versions, query);
    }
    assert.equal((await gateway.as('public').get(`${ROOT}/dataconstraint`)).status, 204);
  });

  it('gives names in the language that is asked for, and keeps descriptions and annotations', async () => {
    const gateway = await aGateway({ structures: PRICES, stored: prices('DE', { '2026-01': 1 }) });
    await gateway.load(EXTRAS);
    const [reader, german] = [gateway.as('public'), { 'Accept-Language': 'fi, de-AT;q=0.8, en;q=0.5' }];
    const [bread] = (await reader.get(`${PRODUCTS}/BREAD`, german)).body.data.codelists[0].codes;
    assert.deepEqual(
      [bread.name, bread.names.en, bread.description, bread.annotations[0].text],
      ['Brot, frisch', 'Bread', 'Baked', 'A <note>'],
    );
    const names = async (headers) =>
      (await reader.get(`${PRODUCTS}/BREAD?format=sdmx-ml-2.1`, headers)).text.match(/>(Bread|Brot)/g);
    assert.deepEqual([await names(), await names(german)], [['>Bread', '>Brot'], ['>Brot']]);
    assert.match(
      (await reader.get('/service/data/PRICES?format=sdmx-csv-2.1&labels=both', german)).text,
      /,"BREAD: Brot, frisch",/,
    );
    assert.match((await reader.get('/service/data/PRICES?format=jsondata', german)).text, /"name":"Brot, frisch"/);
    assert.notEqual((await reader.get(PRODUCTS)).headers.etag, (await reader.get(PRODUCTS, german)).headers.etag);
  });

  it("shows the families' categories, and the reporters' areas and flows without their accounts", async () => {
    const gateway = await aGateway();
    const ask = () => gateway.as('public').get(`${ROOT}/dataflow/ECB/MIR?references=all`);
    const before = await ask();
    await gateway.tokenOf('bundesbank', { role: 'reporter', areas: ['DE'], flows: ['MIR'] });
    await gateway.tokenOf('ncb-fr', { role: 'reporter', areas: ['FR'], flows: ['BSI'] });
    const {
      body: { data },
      text,
      headers,
    } = await ask();
    assert.deepEqual(
      data.provisionAgreements.map(({ id }) => id),
      ['MIR_DE'],
    );
    assert.deepEqual(
      data.dataProviderSchemes[0].dataProviders.map(({ id, name }) => `${id} ${name}`),
      ['FR France', 'DE Germany'],
    );
    assert.match(data.categorisations[0].target, /KEY_FAMILIES\(1.0\).RATES$/);
    assert.doesNotMatch(text, /bundesbank|ncb-fr/);
    assert.notEqual(headers.etag, before.headers.etag);
  });
});
