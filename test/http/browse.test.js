import assert from 'node:assert/strict';
import { rates, loans, series } from '../support/files.js';
import { aGateway } from '../support/gateway.js';

const HOUSES = 'M.FR.N.A.A22.A.1.U2.2250.Z01.E';
const STORED = [
  loans('DE', { '2025-12': 1, '2026-01': 2 }, { NAT_TITLE: 'Kredite für Großunternehmen' }),
  loans('FR', { '2026-01': 3 }),
  series('BSI', HOUSES, { '2026-03': 5 }),
  loans('IT', { '2020-01': 6 }, { AVAILABILITY: 'E' }),
];
const aReader = async (options) => (await aGateway({ stored: STORED, ...options })).as('public');
const ask = async (reader, path) => (await reader.get(`/api/${path}`)).body;

describe('browsing', () => {
  it('lists the flows with the size that the reader sees, and without it where data need a token', async () => {
    const [{ size, updatedAt }, mir] = (await ask(await aReader(), 'flows')).flows;
    assert.deepEqual(
      [size, updatedAt],
      [{ series: 3, observations: 4, first: '2025-12', last: '2026-03' }, '2026-10-12T09:00:00.000Z'],
    );
    assert.deepEqual([mir.size.series, mir.updatedAt], [0, null]);
    const closed = await aReader({ isPublic: false });
    assert.deepEqual(
      (await ask(closed, 'flows')).flows.map((flow) => flow.size ?? flow.updatedAt),
      [null, null, null, null],
    );
    assert.deepEqual(
      [
        (await ask(closed, 'search?q=germany')).series,
        (await ask(closed, 'codelists/CL_FREQ?q=monthly')).codes[0].series,
      ],
      [[], []],
    );
    assert.equal((await closed.get('/api/flows/BSI/series')).status, 401);
  });

  it('offers in each dimension the codes that would find data, with their counts', async () => {
    const page = await ask(await aReader(), 'flows/BSI/series?key=M.DE+ES...A20');
    const choices = (id) =>
      page.dimensions
        .find((one) => one.id === id)
        .choices.map((one) => `${one.id} ${one.series}${one.chosen ? '*' : ''}`);
    assert.deepEqual([choices('REF_AREA'), choices('BS_ITEM')], [['DE 1*', 'ES 0*', 'FR 1'], ['A20 1*']]);
    assert.deepEqual([page.total, page.observations, page.series[0].names[1]], [1, 2, 'Germany']);
  });

  it('gives a codelist as a tree, in pages, with branches closed or searched', async () => {
    const compiler = (await aGateway()).as('compiler');
    await compiler.post(
      '/sdmx/v2/structure/codelist/ECB/CL_T/1.0',
      'code,name,parent\nC,Côte,B\nA,All,\nD,Straße,A\nB,Some,A\nE,Else,\n',
    );
    const rows = async (query) =>
      (await ask(compiler, `codelists/CL_T?${query}`)).codes
        .map(({ id, depth, fits }) => `${id}${depth}${fits ? '' : '?'}`)
        .join(' ');
    assert.deepEqual(
      [
        await rows(''),
        await rows('offset=1&limit=2'),
        await rows('closed=B'),
        await rows('q=COTE&closed=A'),
        await rows('q=strasse'),
      ],
      ['A0 D1 B1 C2 E0', 'D1 B1', 'A0 D1 B1 E0', 'A0? B1? C2', 'A0? D1'],
    );
  });

  it('links a code to its series in each dimension that uses it', async () => {
    const { codes, usedBy } = await ask(await aReader(), 'codelists/CL_AREA_EE?q=france&limit=500');
    assert.deepEqual(codes.find(({ id }) => id === 'FR').series, [
      { flow: 'BSI', dimension: 'REF_AREA', key: '.FR', count: 2 },
    ]);
    assert.deepEqual(
      usedBy.filter(({ flow }) => flow === 'BSI').map(({ component }) => component),
      ['REF_AREA', 'COUNT_AREA'],
    );
  });

  it('finds series by names, codes and titles, and none that is hidden', async () => {
    const gateway = await aGateway({ stored: STORED });
    const reader = gateway.as('public');
    const keys = async (q, caller = reader) =>
      (await ask(caller, `search?${new URLSearchParams({ q })}`)).series.map(({ key }) => key);
    assert.deepEqual(await keys('italy', gateway.as('compiler')), [loans('IT').key]);
    assert.deepEqual(
      [await keys('House PURCHASE fr'), await keys('fur grossunt'), await keys('A22.A.1'), await keys('italy')],
      [[HOUSES], [loans('DE').key], [HOUSES], []],
    );
    assert.equal((await ask(reader, 'search?q=a22')).codes[0].name, 'Lending for house purchase');
  });

  it("finds series by their flow's name, and by whole words first", async () => {
    const households = { BS_COUNT_SECTOR: '2250' };
    const stored = ['A21', 'A22'].map((BS_ITEM) => loans('DE', { '2026-09': 1 }, { ...households, BS_ITEM }));
    const reader = (await aGateway({ stored: [...stored, rates('DE', { '2026-09': 1 })] })).as('consumer');
    const items = async (q) =>
      (await ask(reader, `search?q=${q}`)).series.map(({ flow, key }) => `${flow} ${/A2\d/.exec(key)}`);
    assert.deepEqual(
      [await items('house+germany'), await items('interest+rates+germany')],
      [['BSI A22', 'BSI A21'], ['MIR A20']],
    );
  });

  it('counts the series and observations within some periods', async () => {
    const stored = [
      loans('DE', { '2025-01': 1, '2025-02': 1, '2025-06': 1, '2026-01': 1 }),
      loans('FR', { '2024-12': 1, '2026-01': 1 }),
    ];
    const page = await ask(
      (await aGateway({ stored })).as('consumer'),
      'flows/BSI/series?startPeriod=2025-02&endPeriod=2025',
    );
    assert.deepEqual(
      page.series.map(({ key, observations, first, last }) => [key, observations, first, last]),
      [[loans('DE').key, 2, '2025-02', '2025-06']],
    );
  });

  it('decodes a key with or without its flow, and shows which code is not known', async () => {
    const reader = await aReader();
    for (const q of [HOUSES, `bsi.${HOUSES.toLowerCase()}`])
      assert.deepEqual(
        (await ask(reader, `search?q=${q}`)).keys.map(({ flow, key, series: count }) => [flow, key, count]),
        [['BSI', HOUSES, 1]],
      );
    const [{ parts }] = (await ask(reader, `search?q=${HOUSES.replace('FR', 'XYZ')}`)).keys;
    assert.deepEqual(
      parts.slice(0, 2).map(({ codes }) => codes),
      [[{ id: 'M', name: 'Monthly' }], [{ id: 'XYZ', name: null }]],
    );
  });
});
