import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { loadFamilies } from '#src/gateway/families/load.js';
import { aFile, aFolder } from '../support/cleanup.js';
import { loans, prices, rulesOf } from '../support/files.js';
import { aGateway } from '../support/gateway.js';

const FAMILY = `flow: { agency: ECB, id: PRICES, version: '1.0', name: Prices }
structure: { id: ECB_PRICES1, name: Prices }
dimensions:
  - { id: FREQ, codelist: CL_FREQ }
  - { id: REF_AREA, codelist: CL_AREA_EE }
  - { id: PRODUCT, codelist: CL_PRODUCT, name: Product }
attributes:
  - { id: OBS_STATUS, level: observation, setBy: reporter, codelist: CL_OBS_STATUS }
  - { id: UNIT, level: siblings, setBy: compiler, codelist: CL_UNIT }
defaults:
  - { when: { REF_AREA: NO }, set: { UNIT: NOK } }
statuses: [A, M]
policy:
  - { withoutNote: accept, withNote: accept }
`;

function folderWith(family, codes = 'code,name,parent\nBREAD,Bread,\n') {
  const folder = aFolder();
  aFile(family, 'prices.yaml', folder);
  aFile(codes, 'CL_PRODUCT.csv', folder);
  return folder;
}

describe('the shipped codelists', () => {
  let lists;
  before(
    async () => (lists = [...(await loadFamilies()).artefacts.values()].filter(({ type }) => type === 'codelist')),
  );

  it('are whole', () => {
    const sizes = Object.fromEntries(lists.map(({ id, items }) => [id, items.length]));
    assert.deepEqual([sizes.CL_BS_ITEM, sizes.CL_AREA_EE, sizes.CL_ORGANISATION], [420, 531, 1031]);
  });

  it('have parents that lead to a root', () => {
    for (const { id, items } of lists) {
      const parents = new Map(items.map((item) => [item.id, item.parent]));
      const depthOf = (code, depth = 0) =>
        code === undefined || depth > 10 ? depth : depthOf(parents.get(code), depth + 1);
      for (const item of items) assert.ok(depthOf(item.id) <= 10, `${id} ${item.id}`);
    }
  });
});

describe("an operator's family file", () => {
  it('adds a family without any code', async () => {
    const ncb = (await aGateway({ families: folderWith(FAMILY) })).as('ncb-no');
    assert.deepEqual(rulesOf(await ncb.send(prices('NO', { '2026-09': 1 }))), []);
    assert.deepEqual(await ncb.cells(prices('NO'), 'OBS_STATUS UNIT'), ['A NOK']);
    assert.deepEqual(rulesOf(await ncb.send(prices('NO', { '2026-09': 1 }, { PRODUCT: 'MILK' }))), [
      'error unknown-code',
    ]);
  });

  it('takes the place of the shipped one for the same flow', async () => {
    const shipped = readFileSync(new URL('../../families/bsi.yaml', import.meta.url), 'utf8');
    const gateway = await aGateway({ families: folderWith(shipped.replace('[A, M, L, E, P]', '[A, M]')) });
    assert.deepEqual(rulesOf(await gateway.as('ncb-de').send(loans('DE', { '2026-09': 1 }, { OBS_STATUS: 'E' }))), [
      'error bad-status',
    ]);
  });

  for (const [from, to, message] of [
    ['statuses:', 'statusses:', /prices.yaml:12: statusses: Unrecognized key/],
    ['level: siblings', 'level: group', /prices.yaml:9: attributes\[1\].level: .*"siblings"/],
    ['REF_AREA: NO', 'AREA: NO', /prices.yaml:11: defaults\[0\].when.AREA: AREA is not one of the dimensions/],
    ['UNIT: NOK', 'UNIT: NOKK', /prices.yaml:11: defaults\[0\].set.UNIT: .*Did you mean "NOK"/],
    ['id: UNIT,', 'id: FREQ,', /prices.yaml:9: attributes\[1\].id: FREQ is already a component/],
    ['[A, M]', '[A, M', /prices.yaml:13: /],
    [
      '{ withoutNote',
      '{ with: { change: new, periods: [current] }, withoutNote',
      /prices.yaml:14: policy\[0\]: the last row/,
    ],
  ]) {
    it(`stops the start for "${to}", naming the file, the place and the fault`, async () => {
      await assert.rejects(loadFamilies(folderWith(FAMILY.replace(from, to))), message);
    });
  }

  it('is decoded like any other file', async () => {
    const [codes, utf16] = ['code,name,parent\nBREAD,Brötchen,\n', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')];
    const { artefacts } = await loadFamilies(folderWith(utf16(FAMILY), utf16(codes)));
    assert.equal(artefacts.get('codelist ECB:CL_PRODUCT(1.0)').items[0].name.en, 'Brötchen');
    const legacy = await loadFamilies(folderWith(FAMILY, Buffer.from(codes, 'latin1')));
    assert.equal(legacy.artefacts.get('codelist ECB:CL_PRODUCT(1.0)').items[0].name.en, 'Brötchen');
  });

  it('stops the start for a faulty codelist', async () => {
    await assert.rejects(
      loadFamilies(folderWith(FAMILY, 'code,name,parent\nBREAD,Bread,FOOD\n')),
      /CL_PRODUCT.csv:2: The parent "FOOD"/,
    );
  });
});
