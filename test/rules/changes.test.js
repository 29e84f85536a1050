import assert from 'node:assert/strict';
import { classesOf, deleting, loans, prices, rates, rulesOf, series, shares } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { PRICES } from '../support/xml.js';

const UNIT = 'OBS_VALUE OBS_STATUS OBS_CONF OBS_PRE_BREAK OBS_COM';
const flagged = rates(
  'DE',
  { '2026-09': [1, { OBS_STATUS: 'B', OBS_CONF: 'C', OBS_PRE_BREAK: '2', OBS_COM: 'why' }] },
  { BREAKS: 'many' },
);

describe('what a transmission changes', () => {
  for (const ACTION of ['A', 'M', 'R', 'I', 'Replace']) {
    it(`${ACTION} overwrites what is listed and leaves the rest`, async () => {
      const ncb = (await aGateway({ stored: loans('DE', { '2026-07': 1, '2026-08': 2 }) })).as('ncb-de');
      await ncb.send(loans('DE', { '2026-08': 3, '2026-09': 4 }, { ACTION }));
      assert.deepEqual(await ncb.values(loans('DE')), { '2026-07': 1, '2026-08': 3, '2026-09': 4 });
    });
  }

  it('a value replaces its three flags, and leaves comments and higher attributes', async () => {
    const ncb = (await aGateway({ stored: flagged })).as('ncb-de');
    assert.deepEqual(rulesOf(await ncb.send(rates('DE', { '2026-09': 1.1 }))), ['warning confidentiality-lowered']);
    assert.deepEqual(await ncb.cells(rates('DE'), `${UNIT} BREAKS`), ['1.1 A F - why many']);
  });

  it("a compiler's value without OBS_CONF keeps the stored flag, also over a deletion", async () => {
    const compiler = (await aGateway({ stored: flagged })).as('compiler');
    assert.deepEqual((await compiler.send(rates('DE', { '2026-09': 1.1 }))).findings, []);
    assert.deepEqual(await compiler.cells(rates('DE'), UNIT), ['1.1 A C - why']);
    await compiler.send(deleting(rates('DE')));
    await compiler.send(rates('DE', { '2026-09': 1.2 }));
    assert.deepEqual(await compiler.cells(rates('DE'), UNIT), ['1.2 A C - -']);
  });

  it('a missing value is never zero, and a status can say it alone', async () => {
    const gateway = await aGateway({
      stored: loans('DE', { '2026-06': 0, '2026-07': '-', '2026-08': NaN, '2026-09': ['', { OBS_STATUS: 'L' }] }),
    });
    assert.deepEqual(await gateway.as('public').cells(loans('DE'), 'OBS_VALUE OBS_STATUS'), [
      '0 A',
      '- M',
      '- M',
      '- L',
    ]);
  });

  it('a blank cell sends nothing', async () => {
    const ncb = (await aGateway({ stored: flagged })).as('ncb-de');
    await ncb.send(rates('DE', { '2026-09': 1.1 }, { OBS_COM: ' ', BREAKS: ' ' }));
    assert.deepEqual(await ncb.cells(rates('DE'), 'OBS_COM BREAKS'), ['why many']);
  });

  it('a comment can come alone', async () => {
    const ncb = (await aGateway({ stored: flagged })).as('ncb-de');
    assert.deepEqual(classesOf(await ncb.send(rates('DE', { '2026-09': ['', { OBS_COM: 'because' }] }))), {
      reflagged: 1,
    });
    assert.deepEqual(await ncb.cells(rates('DE'), UNIT), ['1 B C 2 because']);
  });

  it('a masked observation cannot replace the value behind it', async () => {
    const gateway = await aGateway({ stored: flagged });
    const { text } = await gateway.as('public').get('/service/data/MIR?format=csvdata');
    assert.deepEqual(rulesOf(await gateway.as('compiler').send(text)), ['error masked-value']);
    assert.deepEqual(await gateway.as('compiler').values(rates('DE')), { '2026-09': 1 });
  });

  it('a flow without a family file gets no defaults, and merges as the standard says', async () => {
    const gateway = await aGateway({
      structures: PRICES,
      stored: prices('DE', { '2020-01': [1, { OBS_STATUS: 'F', OBS_CONF: 'N' }], '2020-02': 2 }),
    });
    const ncb = gateway.as('ncb-de', { role: 'reporter', areas: ['DE'], flows: ['PRICES'] });
    const receipt = await ncb.send(prices('DE', { '2020-01': 500, '2020-02': ['', { OBS_STATUS: 'U' }] }));
    assert.deepEqual(receipt.findings, []);
    assert.deepEqual(await ncb.cells(prices('DE'), 'OBS_VALUE OBS_STATUS OBS_CONF'), ['500 F N', '2 U -']);
  });
});

describe('a new series', () => {
  for (const [flow, key, expected] of [
    ['BSI', 'M.DE.N.A.A20.A.1.U2.2240.Z01.E', 'EUR 6 0 E P1M'],
    ['BSI', 'Q.DE.N.A.A20.A.5.U2.2240.Z01.E', 'EUR 6 0 S P3M'],
    ['BSI', 'M.DE.N.A.A20.A.I.U2.2240.Z01.E', 'EUR 0 5 E P1M'],
    ['BSI', 'M.DE.N.A.A20.A.I.U2.2240.Z01.A', 'PCCH 0 1 E P1M'],
    ['BSI', 'M.DK.N.A.A20.A.1.U2.2240.Z01.N', '- 6 0 E P1M'],
    ['MIR', 'M.DE.B.A20.A.R.A.2240.EUR.O', 'PCPA 0 4 E P1M'],
    ['MIR', 'M.DE.B.A2A.A.R.A.2240.EUR.N', 'PCPA 0 4 A P1M'],
    ['MIR', 'M.DE.B.A20.A.B.A.2240.EUR.O', 'EUR 6 0 E P1M'],
    ['MIR', 'M.DE.B.A2A.A.B.A.2240.EUR.N', 'EUR 6 0 S P1M'],
    ['SSI', 'A.DE.122C.T10.1.U6.Z01.E', 'EUR 6 0 E P1Y'],
    ['SSI', 'A.DE.122C.N30.1.A1.Z0Z.Z', 'UNITS 0 0 E P1Y'],
    ['SSI', 'A.DE.122C.S10.X.U6.Z0Z.Z', 'PC 0 4 E P1Y'],
    ['SSI', 'A.DE.122C.H10.X.U6.Z0Z.Z', 'UNITS 0 4 E P1Y'],
  ]) {
    it(`${flow} ${key} gets ${expected}`, async () => {
      const gateway = await aGateway({
        stored: series(flow, key, { [{ A: '2025', Q: '2026-Q1', M: '2026-01' }[key[0]]]: 1.23456789 }),
      });
      const columns = 'UNIT UNIT_MULT DECIMALS COLLECTION TIME_FORMAT AVAILABILITY OBS_VALUE';
      assert.deepEqual(await gateway.as('public').cells({ flow }, columns), [`${expected} A 1.23456789`]);
    });
  }

  it("gets the names of its codes as its title, and shares its sibling group's attributes", async () => {
    const gateway = await aGateway({ stored: shares('DE', { 2025: 30 }, { NAT_TITLE: 'Anteil', BREAKS: 'own' }) });
    await gateway.as('ncb-de').send(shares('DE', { '2026-Q1': 31 }, { FREQ: 'Q' }));
    assert.deepEqual(await gateway.as('public').cells({ flow: 'SSI' }, 'FREQ NAT_TITLE BREAKS'), [
      'A Anteil own',
      'Q Anteil -',
    ]);
    assert.match(
      (await gateway.as('public').rows({ flow: 'SSI' }))[0].TITLE_COMPL,
      /^Germany, Credit Institutions .*, Share of the 5 largest/,
    );
  });
});

describe('a Delete', () => {
  const stored = [
    loans('DE', { '2026-08': 1, '2026-09': [2, { OBS_COM: 'why' }] }, { BREAKS: 'many', NAT_TITLE: 'Kredite' }),
    loans('DE', { '2026-09': 3 }, { BS_ITEM: 'A21' }),
    loans('DE', { '2026-09': 4 }, { DATA_TYPE: '4' }),
    loans('FR', { '2026-09': 5 }),
  ];
  const germany = (...rest) => deleting(series('BSI', '.DE.........', ...rest));

  for (const [what, sender, file, left, classes] of [
    ['an observation', 'ncb-de', deleting(loans('DE', { '2026-08': '' })), '2 4 3 5', { deleted: 1 }],
    [
      'an observation whose value is marked',
      'ncb-de',
      deleting(loans('DE', { '2026-09': '-' })),
      '1 4 3 5',
      { deleted: 1 },
    ],
    ['a series', 'ncb-de', deleting(loans('DE')), '4 3 5', { deleted: 2 }],
    ['a partial key', 'compiler', germany(), '5', { deleted: 4 }],
    ["a partial key, but not the compiler's series in it", 'ncb-de', germany(), '4 5', { deleted: 3 }],
    ['one period under a partial key', 'compiler', germany({ '2026-09': '' }), '1 5', { deleted: 3 }],
    [
      'nothing where there is nothing',
      'ncb-de',
      deleting([...loans('DE', { '2001-01': '' }), ...loans('DE', undefined, { BS_ITEM: 'A22' })]),
      '1 2 4 3 5',
      {},
    ],
  ]) {
    it(`removes ${what}`, async () => {
      const gateway = await aGateway({ stored });
      const receipt = await gateway.as(sender).send(file);
      assert.deepEqual([receipt.status, receipt.findings, classesOf(receipt)], ['accepted', [], classes]);
      assert.equal((await gateway.as('compiler').cells({ flow: 'BSI' }, 'OBS_VALUE')).join(' '), left);
    });
  }

  for (const [what, file, left] of [
    ['a comment', deleting(loans('DE', { '2026-09': ['', { OBS_COM: '-' }] })), '2 - many Kredite'],
    ['all comments under a partial key', germany(undefined, { OBS_COM: '-' }), '2 - many Kredite'],
    ["a series' attribute", deleting(loans('DE', undefined, { BREAKS: '-' })), '2 why - Kredite'],
    ["a sibling group's attribute", deleting(loans('DE', undefined, { FREQ: '', NAT_TITLE: '-' })), '2 why many -'],
    ['attributes under a partial key', germany(undefined, { NAT_TITLE: '-', BREAKS: '-' }), '2 why - -'],
  ]) {
    it(`removes only ${what}`, async () => {
      const ncb = (await aGateway({ stored })).as('ncb-de');
      assert.deepEqual((await ncb.send(file)).findings, []);
      assert.deepEqual(await ncb.cells(loans('DE'), 'OBS_VALUE OBS_COM BREAKS NAT_TITLE', { startPeriod: '2026-09' }), [
        left,
      ]);
    });
  }

  it('takes the attributes with the series', async () => {
    const ncb = (await aGateway({ stored })).as('ncb-de');
    await ncb.send([germany(), loans('DE', { '2026-09': 2 })]);
    assert.deepEqual(await ncb.cells(loans('DE'), 'OBS_VALUE OBS_COM BREAKS NAT_TITLE UNIT COLLECTION'), [
      '2 - - - EUR E',
    ]);
  });

  it('cannot take a flag from its value', async () => {
    const ncb = (await aGateway({ stored })).as('ncb-de');
    assert.deepEqual(rulesOf(await ncb.send(deleting(loans('DE', { '2026-09': ['', { OBS_CONF: '-' }] })))), [
      'error value-required',
    ]);
  });

  it('is refused where a mistyped heading would make it reach further', async () => {
    const ncb = (await aGateway({ stored })).as('ncb-de');
    for (const cells of [{ REMARK: '-' }, { BRAKES: 'many' }])
      assert.equal((await ncb.send(deleting(loans('DE', undefined, cells)))).status, 'rejected');
    assert.equal((await ncb.send(deleting(loans('DE', undefined, { UPDATED: 'today' })))).counts.deleted, 2);
  });
});
