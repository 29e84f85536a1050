import assert from 'node:assert/strict';
import { loadFamilies } from '#src/gateway/families/load.js';
import {
  assertClose,
  compiled,
  flows,
  FOUNDERS,
  growth,
  index,
  reclassified,
  revalued,
  notDerivedIn,
  stocks,
  withStatus,
} from '../support/derived.js';
import { familiesWith } from '../support/families.js';
import { classesOf, deleting, rates, series } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { months } from '../support/months.js';

async function after(stored, flow) {
  const gateway = await aGateway({ stored });
  return { gateway, compiler: gateway.as('compiler'), receipt: await compiled(gateway, flow) };
}

const [NOT_COLLECTED, CANNOT_EXIST] = [withStatus(NaN, 'L'), withStatus(NaN, 'M')];

describe("a country's flow", () => {
  it('is the change in its stock, less the adjustments', async () => {
    const { compiler } = await after([
      stocks('DE', '2024-01', [1000, 1100.1, 1150.3, 1140, 1200, withStatus(1210, 'P')]),
      reclassified('DE', '2024-02', [30, undefined, CANNOT_EXIST, NOT_COLLECTED]),
      revalued('DE', '2024-02', [-5]),
    ]);
    assert.deepEqual(await compiler.cells(flows('DE'), 'TIME_PERIOD OBS_VALUE OBS_STATUS UNIT_MULT COLLECTION'), [
      '2024-02 75.1 A 6 S',
      '2024-03 50.2 A 6 S',
      '2024-04 -10.3 A 6 S',
      '2024-05 60 E 6 S',
      '2024-06 10 P 6 S',
    ]);
  });

  it('is an estimate without any adjustment series, missing with its stock, and absent after a gap', async () => {
    const { compiler, receipt } = await after(
      stocks('DE', '2024-01', [10, 12, NOT_COLLECTED, undefined, CANNOT_EXIST, CANNOT_EXIST, 4]),
    );
    assert.deepEqual(await compiler.cells(flows('DE'), 'TIME_PERIOD OBS_VALUE OBS_STATUS'), [
      '2024-02 2 E',
      '2024-03 - L',
      '2024-06 - M',
      '2024-07 4 E',
    ]);
    assert.deepEqual(notDerivedIn(receipt, flows('DE')), [
      '2024-03 Its stock, or the one before, is missing.',
      '2024-05 There is no stock for the period before.',
    ]);
  });

  it('has the scale of its stock, and is not derived from series on different ones', async () => {
    const national = (DATA_TYPE, periods, more) =>
      series('BSI', `M.SE.N.A.A20.A.${DATA_TYPE}.U2.2240.Z01.N`, periods, more);
    const { compiler, receipt } = await after([
      national(1, { '2024-01': 1, '2024-02': 3 }, { UNIT: 'SEK', UNIT_MULT: 9 }),
      stocks('DE', '2024-01', [1, 3]),
      reclassified('DE', '2024-02', [1000], { UNIT_MULT: 3 }),
    ]);
    assert.deepEqual(await compiler.cells(national(4), 'OBS_VALUE UNIT UNIT_MULT'), ['2 SEK 9']);
    await compiler.assertAbsent(flows('DE'));
    assert.match(
      notDerivedIn(receipt, flows('DE'))[0],
      /different scales: UNIT EUR, UNIT_MULT 6; UNIT EUR, UNIT_MULT 3/,
    );
  });
});

describe('the index of notional stocks', () => {
  it('is chained both ways from December 2010, by flows and not by stocks', async () => {
    const { compiler } = await after([
      stocks('DE', '2010-10', [80, 100, 200, 220]),
      reclassified('DE', '2010-12', [75]),
    ]);
    assertClose(await compiler.values(index('DE')), { '2010-10': 64, '2010-11': 80, '2010-12': 100, '2011-01': 110 });
    assert.equal((await compiler.cells(index('DE'), 'UNIT_INDEX_BASE UNIT_MULT'))[0], 'Dec10 = 100 0');
  });

  it('begins with data that begin later, and says so, until earlier ones come', async () => {
    const { gateway, compiler } = await after(stocks('DE', '2011-01', [200, 220]));
    assert.deepEqual((await compiler.cells(index('DE'), 'OBS_VALUE UNIT_INDEX_BASE'))[0], '100 Jan11 = 100');
    await compiler.send(stocks('DE', '2010-12', [100]));
    await compiled(gateway);
    assertClose(await compiler.values(index('DE')), months('2010-12', [100, 200, 220]));
  });

  for (const UNIT_INDEX_BASE of ['Index Dec01=100', 'December 2001 = 100', '2001-12 = 100']) {
    it(`takes its base from "${UNIT_INDEX_BASE}"`, async () => {
      const { gateway, compiler } = await after([
        stocks('DE', '2001-11', [50, 200, 220]),
        index('DE', undefined, undefined, { UNIT_INDEX_BASE }),
      ]);
      assert.deepEqual(classesOf(await compiled(gateway)), { unchanged: 5 });
      assertClose(await compiler.values(index('DE')), months('2001-11', [25, 100, 110]));
      assert.equal((await compiler.rows(index('DE')))[0].UNIT_INDEX_BASE, UNIT_INDEX_BASE);
    });
  }

  it('is carried forward from each loaded value', async () => {
    const { compiler } = await after([
      stocks('DE', '2024-01', [50, 100, 110, 121, 242]),
      index('DE', '2024-02', [150, undefined, 10]),
    ]);
    assertClose(await compiler.values(index('DE')), months('2024-02', [150, 165, 10, 20]));
  });

  it('stops at a gap, and says so', async () => {
    const { compiler, receipt } = await after(stocks('DE', '2024-01', [100, 110, undefined, 120, 130]));
    assertClose(await compiler.values(index('DE')), months('2024-01', [100, 110]));
    assert.deepEqual(notDerivedIn(receipt, index('DE')), [
      '2024-03 The index stops at a gap: there is no flow for 2024-03.',
    ]);
  });

  for (const [what, stock, expected] of [
    ['zero', 0, [100, 0, NaN, NaN]],
    ['missing', NOT_COLLECTED, [100, NaN, NaN, NaN]],
  ]) {
    it(`is missing after a stock that is ${what}, with a finding`, async () => {
      const { compiler, receipt } = await after(stocks('DE', '2024-01', [100, stock, 50, 60]));
      assertClose(await compiler.values(index('DE')), months('2024-01', expected));
      assert.match(
        notDerivedIn(receipt, index('DE')).join(),
        /^2024-0[23] A stock is zero or missing[^,]*, [^,]*, so the index is missing from here on\.$/,
      );
    });
  }

  it('gives the annual growth rate, in which a reclassification has no part', async () => {
    const values = [...Array(12).fill(100), 210, 210];
    const { compiler } = await after([stocks('DE', '2024-01', values), reclassified('DE', '2025-01', [105])]);
    assertClose(await compiler.values(growth('DE')), months('2025-01', [5, 5]));
    assert.equal((await compiler.rows(growth('DE')))[0].UNIT, 'PCCH');
  });

  it('gives it for quarters too', async () => {
    const quarterly = (type, suffix, periods) => series('BSI', `Q.DE.N.A.A20.A.${type}.U2.2240.Z01.${suffix}`, periods);
    const { compiler } = await after(
      quarterly(1, 'E', { '2024-Q1': 100, '2024-Q2': 1, '2024-Q3': 2, '2024-Q4': 3, '2025-Q1': 120 }),
    );
    assertClose(await compiler.values(quarterly('I', 'A')), { '2025-Q1': 20 });
  });
});

describe('the euro area', () => {
  const founders = FOUNDERS.map((area) => stocks(area, '2000-11', [10, 11, 12, 13]));

  it('sums the members of each period, and an enlargement is no flow', async () => {
    const { compiler } = await after([
      ...founders,
      stocks('GR', '2000-11', [500, 600, 605, 612]),
      stocks('SE', '2000-11', [1, 2, 3, 4]),
    ]);
    assert.deepEqual(await compiler.values(stocks('U2')), months('2000-11', [110, 121, 132 + 605, 143 + 612]));
    assert.deepEqual(await compiler.values(flows('U2')), months('2000-12', [11, 11 + 5, 11 + 7]));
    assertClose(
      await compiler.values(index('U2')),
      months('2000-11', [100, 110, (110 * 137) / 121, (((110 * 137) / 121) * 755) / 737]),
    );
  });

  for (const [what, before] of Object.entries({
    absent: undefined,
    'one that cannot exist': CANNOT_EXIST,
    'not collected': NOT_COLLECTED,
  })) {
    it(`has no flow of a new member whose earlier stock is ${what}`, async () => {
      const { compiler } = await after([...founders, stocks('GR', '2000-12', [before, 605, 612])]);
      assert.deepEqual(await compiler.values(flows('U2')), months('2000-12', [11, 11, 18]));
    });
  }

  it('counts what cannot exist as zero, and has no total where a member has sent L or nothing', async () => {
    const { compiler, receipt } = await after([
      ...founders.slice(1),
      stocks('AT', '2000-11', [CANNOT_EXIST, NOT_COLLECTED, 1, 1]),
    ]);
    assert.deepEqual(await compiler.values(stocks('U2')), { '2000-11': 100 });
    assert.deepEqual(notDerivedIn(receipt, stocks('U2')), [
      '2000-12 There is no total, as nothing is known for AT.',
      '2001-01 From 2001-01 to 2001-02: There is no total, as nothing is known for GR.',
    ]);
  });

  it('never takes the difference of its own stocks for a flow', async () => {
    const { compiler, receipt } = await after(stocks('U2', '2024-01', [100, 110]));
    await compiler.assertAbsent(flows('U2'));
    await compiler.assertAbsent(index('U2'));
    assert.deepEqual(notDerivedIn(receipt, index('U2')), ['all There are no flows for its stocks.']);
  });

  it('weights rates on new business by their volumes', async () => {
    const business = (area, type, value) =>
      series('MIR', `M.${area}.B.A2C.A.${type}.A.2250.EUR.N`, value && { '2000-01': value });
    const members = FOUNDERS.map(
      (area) => ({ DE: [2, 300], FR: [withStatus(6, 'P'), 100] })[area] ?? [CANNOT_EXIST, CANNOT_EXIST],
    );
    const { compiler } = await after(
      FOUNDERS.flatMap((area, at) => [business(area, 'R', members[at][0]), business(area, 'B', members[at][1])]),
      'MIR',
    );
    assert.deepEqual(await compiler.cells(business('U2', 'R+B'), 'OBS_VALUE OBS_STATUS UNIT'), [
      '400 A EUR',
      '3 P PCPA',
    ]);
  });

  it('weights rates on outstanding amounts by the balance sheet, in euro where that is reported', async () => {
    const { compiler, receipt } = await after(
      [
        ...FOUNDERS.flatMap((area) => [
          rates(area, months('2000-01', area === 'DE' ? [5, 5] : [1, 1])),
          stocks(area, '2000-01', area === 'FR' ? [10] : [10, 10]),
        ]),
        stocks('DE', '2000-01', [100], { CURRENCY_TRANS: 'EUR' }),
      ],
      'MIR',
    );
    assert.deepEqual(await compiler.values(rates('U2')), { '2000-01': 3 });
    assert.deepEqual(notDerivedIn(receipt, rates('U2')), [
      "2000-02 There is no average, as nothing is known for FR's volume.",
    ]);
  });

  it('has the same members in each family', async () => {
    const lists = (await loadFamilies()).derivations.flatMap(
      ({ parameters }) => parameters.members?.map(({ area, since }) => area + since.text).join() ?? [],
    );
    assert.deepEqual([lists.length, new Set(lists).size, lists[0].split(',').length], [5, 1, 21]);
  });
});

describe('a derived value', () => {
  it('follows its inputs when they are revised or deleted, and keeps its comment', async () => {
    const { gateway, compiler } = await after([
      stocks('DE', '2024-01', [100, 110, 120]),
      stocks('FR', '2024-01', [1, 2]),
    ]);
    await compiler.send([
      stocks('DE', '2024-02', [115]),
      deleting([...stocks('DE', '2024-03', ['']), ...stocks('FR')]),
      flows('DE', '2024-02', [['', { OBS_COM: 'seen' }]]),
    ]);
    assert.deepEqual(classesOf(await compiled(gateway)), { unchanged: 1, extraordinary: 2, deleted: 5 });
    assert.deepEqual(await compiler.cells(flows('DE+FR'), 'REF_AREA OBS_VALUE OBS_COM'), ['DE 15 seen']);
    assert.deepEqual(classesOf(await compiled(gateway)), { unchanged: 3 });
  });

  it('gives way to a loaded one for good, which is then used as it is, until that is deleted', async () => {
    const { gateway, compiler } = await after([stocks('DE', '2024-01', [100, 110, 120]), flows('DE', '2024-02', [50])]);
    await compiler.send([flows('DE', '2024-03', [11]), stocks('DE', '2024-03', [130])]);
    await compiled(gateway);
    assert.deepEqual(await compiler.values(flows('DE')), months('2024-02', [50, 11]));
    assertClose(await compiler.values(index('DE')), months('2024-01', [100, 150, 165]));
    await compiler.send(deleting(flows('DE', '2024-03', [''])));
    await compiled(gateway);
    assert.deepEqual(await compiler.values(flows('DE')), months('2024-02', [50, 20]));
  });

  it('stays derived when an export is imported again', async () => {
    const { gateway, compiler } = await after(stocks('DE', '2024-01', [100, 110]));
    await compiler.send((await compiler.get('/service/data/BSI?format=csvdata')).bytes);
    await compiler.send(stocks('DE', '2024-02', [120]));
    await compiled(gateway);
    assert.deepEqual(await compiler.values(flows('DE')), { '2024-02': 20 });
  });

  it('gives way to a published index, also in the base period, where the two agree', async () => {
    const { gateway, compiler } = await after(stocks('DE', '2010-12', [1000, 1100, 1200]));
    await compiler.send(index('DE', '2010-12', [100, 101, 102]));
    await compiled(gateway);
    assert.deepEqual(await compiler.values(index('DE')), { '2010-12': 100, '2011-01': 101, '2011-02': 102 });
  });

  it("never changes the scale of a sibling's loaded values", async () => {
    const quarterly = (type, ...rest) => series('BSI', `Q.DE.N.A.A20.A.${type}.U2.2240.Z01.E`, ...rest);
    const { gateway, compiler } = await after([
      stocks('DE', '2024-01', [1000, 2000]),
      quarterly(4, { '2023-Q4': 500 }),
    ]);
    await compiler.send(stocks('DE', '2024-01', [1, 2], { UNIT_MULT: '9' }));
    assert.match(notDerivedIn(await compiled(gateway), flows('DE'))[0], /UNIT_MULT 6, and its inputs .* UNIT_MULT 9/);
    assert.deepEqual(await compiler.cells(quarterly(4), 'OBS_VALUE UNIT_MULT'), ['500 6']);
  });

  it("keeps the compiler's base while the index has no values", async () => {
    const data = stocks('DE', '2024-01', [500, 1000]);
    const { gateway, compiler } = await after([
      data,
      index('DE', undefined, undefined, { UNIT_INDEX_BASE: 'Feb24 = 100' }),
    ]);
    for (const file of [deleting(stocks('DE')), data]) {
      await compiler.send(file);
      await compiled(gateway);
    }
    assert.deepEqual(await compiler.values(index('DE')), { '2024-01': 50, '2024-02': 100 });
  });

  it('goes on reporting a base that cannot be read', async () => {
    const { gateway, compiler } = await after(stocks('DE', '2024-01', [500, 1000]));
    await compiler.send(index('DE', undefined, undefined, { UNIT_INDEX_BASE: 'Okt24 = 100' }));
    await compiled(gateway);
    const again = await compiled(gateway);
    assert.deepEqual(Object.keys(classesOf(again)), ['unchanged']);
    assert.match(notDerivedIn(again, index('DE'))[0], /"Okt24 = 100" names no period/);
  });

  it('is not checked against the rounding of its inputs', async () => {
    const parts = Object.entries({ A: [102, 98], F: [20, 20], I: [30, 30], J: [50, 50] });
    const { compiler, receipt } = await after(
      parts.map(([MATURITY_ORIG, values]) => stocks('DE', '2024-01', values, { MATURITY_ORIG })),
    );
    const again = await compiler.send((await compiler.get('/service/data/BSI?format=csvdata')).bytes);
    assert.deepEqual(
      [...receipt.findings, ...again.findings].filter(({ rule }) => rule === 'linear'),
      [],
    );
  });
});

describe("an operator's derivation", () => {
  it('needs no code, and may rest on one that the file has later', async () => {
    const families = familiesWith('bsi', ({ areas, derivations }) => {
      areas.U7 = { 2000: ['SE', 'U2'] };
      derivations.unshift({ make: 'total', when: { DATA_TYPE: '1' }, area: 'U7' });
    });
    const gateway = await aGateway({
      families,
      stored: [...FOUNDERS, 'SE'].map((area) => stocks(area, '2000-01', [10])),
    });
    await compiled(gateway);
    assert.deepEqual(await gateway.as('compiler').values(stocks('U7')), { '2000-01': 120 });
  });

  const linear =
    (row) =>
    ({ checks }) =>
      checks.linear.push({ over: 'BS_ITEM', ...row });
  const derivation =
    (row) =>
    ({ derivations }) =>
      derivations.push(row);
  for (const [what, edit, message] of [
    [
      'a cycle',
      derivation({ make: 'growth', result: { DATA_TYPE: '1' }, index: { DATA_TYPE: 'I' } }),
      /bsi.yaml:\d+: derivations\[0\]: these derivations are a cycle: BSI derivations\[0\] needs .*needs BSI derivations\[0\]$/,
    ],
    [
      'a result that is its own input',
      derivation({ make: 'growth', result: { DATA_TYPE: 'Z' }, index: { DATA_TYPE: 'Z' } }),
      /a cycle/,
    ],
    [
      'a key in no other family',
      derivation({ make: 'average', when: { DATA_TYPE: 'B' }, area: 'U2', weights: ['BSI.M'] }),
      /another family's flow and a whole key/,
    ],
    ['an area without members', derivation({ make: 'total', area: 'U7' }), /U7 under "areas"/],
    [
      'a code that is not known',
      linear({ equations: ['A20 = A21 + A99'] }),
      /checks.linear\[\d+\].equations\[0\]: BS_ITEM "A99" is not in/,
    ],
    ['an equation without spaces', linear({ equations: ['A20=A21+A22'] }), /with spaces round the signs/],
    [
      'a term with too few codes',
      linear({ over: ['BS_ITEM', 'MATURITY_ORIG'], equations: ['A20.A = A21'] }),
      /A21 must be a code for each/,
    ],
  ]) {
    it(`or equation is refused at the start for ${what}`, async () => {
      await assert.rejects(
        loadFamilies(familiesWith('bsi', edit)),
        ({ message: text }) => message.test(text) || assert.fail(text),
      );
    });
  }
});
