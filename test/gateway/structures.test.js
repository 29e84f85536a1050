import assert from 'node:assert/strict';
import { deleting, DIMENSIONS, loans, prices, rulesOf, series } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import {
  codelist,
  dataflow,
  dataStructure,
  PRICE_ATTRIBUTES,
  PRICE_DIMENSIONS,
  PRICES,
  structureMessage,
} from '../support/xml.js';

const codesOf = async (gateway, id) =>
  [...(await gateway.as('public').get(`/service/codelist/ECB/${id}`)).text.matchAll(/<str:Code [^>]* id="(.*?)"/g)].map(
    ([, code]) => code,
  );
const sep = { '2026-09': 1 };

describe('loading structures', () => {
  it('merges a codelist into the one of the same identity, and drops codes only on request', async () => {
    const gateway = await aGateway({ structures: PRICES });
    const later = structureMessage(codelist('CL_PRODUCT', { MILK: 'Whole milk', '007': 'Tea' }));
    assert.deepEqual((await gateway.load(later)).artefacts, [
      { link: { type: 'codelist', agency: 'ECB', id: 'CL_PRODUCT', version: '1.0' }, outcome: 'updated', warnings: [] },
    ]);
    assert.deepEqual(await codesOf(gateway, 'CL_PRODUCT'), ['BREAD', 'MILK', '007']);
    await gateway.load(later, { replace: true });
    assert.deepEqual(await codesOf(gateway, 'CL_PRODUCT'), ['MILK', '007']);
  });

  it('extends a shipped codelist, and keeps its parents', async () => {
    const gateway = await aGateway({
      structures: structureMessage(codelist('CL_BS_ITEM', { A21: 'Consumer credit', A99: 'New' })),
    });
    assert.equal((await codesOf(gateway, 'CL_BS_ITEM')).length, 421);
    assert.match(
      (await gateway.as('public').get('/service/codelist/ECB/CL_BS_ITEM/latest/A21')).text,
      /Consumer credit.*<str:Parent><Ref id="A20"/,
    );
    assert.equal((await gateway.as('ncb-de').send(loans('DE', sep, { BS_ITEM: 'A99' }))).status, 'accepted');
  });

  for (const [what, list, message] of [
    ['drop a code in use', codelist('CL_PRODUCT', { MILK: 'Milk' }), /"BREAD" is not in CL_PRODUCT/],
    [
      'change the dimensions',
      dataStructure('ECB_PRICES1', { FREQ: 'CL_FREQ', PRODUCT: 'CL_PRODUCT' }, PRICE_ATTRIBUTES),
      /dimensions would change/,
    ],
    ['drop a flag in use', dataStructure('ECB_PRICES1', PRICE_DIMENSIONS, {}), /OBS_CONF would go/],
    ['leave the flow without a DSD', dataflow('PRICES', 'ABSENT'), /not loaded/],
  ]) {
    it(`is refused, naming the series, where it would ${what}`, async () => {
      const gateway = await aGateway({ structures: PRICES, stored: prices('DE', sep, { OBS_CONF: 'C' }) });
      const refusal = await gateway
        .load(structureMessage(list, codelist('CL_OTHER', { A: 'a' })), { replace: true })
        .catch((error) => error);
      assert.match(refusal.message, /PRICES M\.DE\.BREAD/);
      assert.match(refusal.message, message);
      assert.deepEqual(await codesOf(gateway, 'CL_OTHER'), []);
    });
  }

  it("is refused where it would take a code from a family's defaults", async () => {
    await assert.rejects(
      (await aGateway()).load(structureMessage(codelist('CL_UNIT', { USD: 'Dollar' })), { replace: true }),
      /family file.*"EUR"/,
    );
  });

  it('leaves codes unchecked, with a warning, until their codelist arrives', async () => {
    const gateway = await aGateway();
    const { artefacts } = await gateway.load(
      structureMessage(dataflow('PRICES', 'P'), dataStructure('P', PRICE_DIMENSIONS)),
    );
    assert.match(artefacts[1].warnings.join(), /CL_PRODUCT.*unchecked/);
    const [compiler, list] = [gateway.as('compiler'), structureMessage(codelist('CL_PRODUCT', { MILK: 'Milk' }))];
    assert.deepEqual(rulesOf(await compiler.send(prices('DE', sep))), []);
    assert.deepEqual(rulesOf(await compiler.send(prices('DE', sep, { PRODUCT: 'A.B' }))), ['error bad-key']);
    await assert.rejects(gateway.load(list), /orphan/);
    await compiler.send(deleting(prices('DE')));
    await gateway.load(list);
    assert.deepEqual(rulesOf(await compiler.send(prices('DE', sep))), ['error unknown-code']);
  });

  it("keeps a family's policy and extra attributes under a loaded DSD", async () => {
    const dimensions = Object.fromEntries(DIMENSIONS.BSI.map((id) => [id, undefined]));
    const structures = structureMessage(
      dataStructure('ECB_BSI1', dimensions, { OBS_STATUS: ['observation', 'CL_OBS_STATUS'] }),
    );
    const gateway = await aGateway({ structures, stored: loans('DE', { '2020-01': 1 }, { AVAILABILITY: 'D' }) });
    await gateway.assertHidden('public', loans('DE'));
    assert.deepEqual(rulesOf(await gateway.as('ncb-de').send(loans('DE', { '2020-01': 2 }))), ['error note-required']);
  });

  it("takes a DSD to mean its family's flow, and names another flow on it in full", async () => {
    const gateway = await aGateway({
      structures: structureMessage(dataflow('BSI_PUB', 'ECB_BSI1')),
      stored: [loans('DE', sep), loans('DE', sep, { STRUCTURE_ID: 'ECB:BSI_PUB(1.0)' })],
    });
    for (const flow of ['BSI', 'BSI_PUB']) {
      assert.deepEqual(
        (await gateway.as('compiler').send((await gateway.as('compiler').get(`/service/data/${flow}`)).text)).flows,
        [flow],
      );
    }
  });

  it('grants a flow without REF_AREA whole', async () => {
    const gateway = await aGateway({
      structures: structureMessage(
        dataflow('PRICES', 'P'),
        dataStructure('P', { FREQ: 'CL_FREQ', PRODUCT: undefined }, { OBS_CONF: ['observation'] }),
      ),
    });
    const sender = gateway.as('shop', { role: 'reporter', flows: ['PRICES'] });
    assert.deepEqual(rulesOf(await sender.send(series('PRICES', 'M', sep, { PRODUCT: 'TEA', OBS_CONF: 'C' }))), []);
    assert.deepEqual(
      [await sender.values({ flow: 'PRICES' }), await gateway.as('ncb-de').values({ flow: 'PRICES' })],
      [sep, { '2026-09': NaN }],
    );
  });

  it('keeps names as text', async () => {
    const gateway = await aGateway({
      structures: structureMessage(
        codelist('CL_X', { A: '&lt;b&gt; &amp;lt; &#233;&#x20AC; <![CDATA[&amp;]]>', B: '0010' }),
      ),
    });
    const { items } = (await gateway.core.snapshot()).catalogue.artefacts.get('codelist ECB:CL_X(1.0)');
    assert.deepEqual(
      items.map(({ name }) => name.en),
      ['<b> &lt; é€ &amp;', '0010'],
    );
    assert.match(
      (await gateway.as('public').get('/service/codelist/ECB/CL_X')).text,
      /&lt;b&gt; &amp;lt; é€ &amp;amp;/,
    );
  });

  it('skips other artefacts, with a notice', async () => {
    const process = '<s:Processes><s:Process agencyID="ECB" id="P" version="1.0"/></s:Processes>';
    assert.match(
      (await (await aGateway()).load(structureMessage(process, codelist('CL_X', { A: 'a' })))).notices.join(),
      /Process ECB:P\(1.0\) is skipped/,
    );
  });

  for (const [what, file, message] of [
    ['is cut short', PRICES.slice(0, -40), /cut short/],
    ['is empty', '', /not XML/],
    ['has a DOCTYPE', `<!DOCTYPE x>${PRICES}`, /DOCTYPE/],
    ['has a code with a dot', PRICES.replace('"MILK"', '"A.B"'), /CL_PRODUCT.*"A.B"/],
    ['has a code twice', PRICES.replace('"MILK"', '"BREAD"'), /BREAD is listed twice/],
    [
      'attaches an attribute to nothing',
      PRICES.replace('<Ref id="Sibling"/>', '<Ref id="Other"/>'),
      /TITLE refers to Other/,
    ],
  ]) {
    it(`says so where the file ${what}`, async () => assert.rejects((await aGateway()).load(file), message));
  }
});
