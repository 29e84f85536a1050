import assert from 'node:assert/strict';
import { verify } from '#src/gateway/admin/verify.js';
import {
  compiled,
  flagged,
  flows,
  FOUNDERS,
  growth,
  index,
  reclassified,
  revalued,
  stocks,
  withStatus,
} from '../support/derived.js';
import { classesOf, deleting, rates } from '../support/files.js';
import { familiesWith } from '../support/families.js';
import { aGateway } from '../support/gateway.js';
import { seeded } from '../support/random.js';
import { runCount } from '../support/run-count.js';

const flagsOf = async (gateway, series) => (await gateway.as('compiler').cells(series, 'OBS_CONF')).join('');
const members = (flags, period = '2000-01') =>
  FOUNDERS.map((area, at) => stocks(area, period, [flagged(10, flags[at] ?? 'F')]));
/** Every value that a reader gets of a series, in any vintage. */
const everSeen = async (reader, series) =>
  (await reader.rows(series, { includeHistory: true })).map((row) => row.OBS_VALUE).filter(Boolean);

/** Settings for a test of inherited flags in which secondary suppression would hide the value that the test looks at. */
const withoutSuppression = () => ({ families: familiesWith('bsi', (file) => (file.suppression = 'off')) });

async function aCompiledGateway(stored, settings) {
  const gateway = await aGateway({ stored, ...settings });
  for (const flow of ['BSI', 'MIR']) await compiled(gateway, flow);
  return gateway;
}

describe('the flag of a derived value', () => {
  it("is the strictest of its inputs', down the chain of the index", async () => {
    const gateway = await aCompiledGateway([
      stocks('DE', '2024-01', [1, 2, flagged(3, 'N'), 4, 5, 6]),
      reclassified('DE', '2024-06', [flagged(1, 'D')]),
    ]);
    assert.deepEqual([await flagsOf(gateway, flows('DE')), await flagsOf(gateway, index('DE'))], ['FNNFC', 'FFNNNC']);
  });

  it("counts an input's AVAILABILITY", async () => {
    const gateway = await aCompiledGateway([
      stocks('DE', '2024-01', [1, 2], { AVAILABILITY: 'D' }),
      stocks('FR', '2024-01', [1, 2], { AVAILABILITY: 'E' }),
    ]);
    assert.equal(await flagsOf(gateway, flows('DE+FR')), 'NC');
  });

  for (const [flags, expected] of Object.entries({
    F: 'F',
    C: 'C',
    CC: 'C',
    CCC: 'F',
    N: 'N',
    NN: 'N',
    NNN: 'F',
    CNN: 'C',
    CCCN: 'F',
  })) {
    it(`is ${expected} in the euro area where members have ${flags}`, async () => {
      assert.equal(await flagsOf(await aCompiledGateway(members(flags)), stocks('U2')), expected);
    });
  }

  it('does not count a missing value among the hidden members', async () => {
    const none = stocks('PT', '2000-01', [[NaN, { OBS_STATUS: 'M', OBS_CONF: 'C' }]]);
    assert.equal(await flagsOf(await aCompiledGateway([...members('CC').slice(0, -1), none]), stocks('U2')), 'C');
  });

  it('does not count a rate without weight among them', async () => {
    const stored = FOUNDERS.flatMap((area, at) => [
      rates(area, { '2000-01': flagged(2, at < 3 ? 'C' : 'F') }),
      stocks(area, '2000-01', [at === 0 ? 0 : 10]),
    ]);
    assert.equal(await flagsOf(await aCompiledGateway(stored), rates('U2')), 'C');
  });

  it('is provisional in the euro area if one member is', async () => {
    const gateway = await aCompiledGateway([...members('').slice(1), stocks('AT', '2000-01', [withStatus(1, 'P')])]);
    assert.deepEqual(await gateway.as('public').cells(stocks('U2'), 'OBS_VALUE OBS_STATUS'), ['101 P']);
  });
});

describe("a change of an input's flag", () => {
  const year = Array.from({ length: 14 }, (_, at) => 100 + at);

  it('hides what was derived from it in the same commit, in every vintage', async () => {
    const gateway = await aCompiledGateway(stocks('DE', '2024-01', year));
    const since = (await gateway.as('public').get('/service/data/BSI')).headers['x-as-of'];
    const receipt = await gateway.as('ncb-de').send(stocks('DE', '2025-01', [flagged(112, 'C')]));
    assert.deepEqual(classesOf(receipt), { reflagged: 1 });
    const delta = await gateway
      .as('public')
      .cells({ flow: 'BSI' }, 'DATA_TYPE BS_SUFFIX TIME_PERIOD OBS_VALUE VALID_FROM', { updatedAfter: since });
    const hidden = [
      '1 E 2025-01',
      '4 E 2025-01',
      '4 E 2025-02',
      'I A 2025-01',
      'I A 2025-02',
      'I E 2025-01',
      'I E 2025-02',
    ];
    assert.deepEqual(
      delta,
      hidden.map((name) => `${name} - ${receipt.committedAt}`),
    );
    assert.deepEqual(await everSeen(gateway.as('consumer'), growth('DE')), []);
    assert.deepEqual(
      [Object.keys(classesOf(await compiled(gateway))), (await verify(gateway.core.store)).faults],
      [['unchanged'], []],
    );
  });

  it('hides an index back from its base', async () => {
    const gateway = await aCompiledGateway(stocks('DE', '2010-08', [1, 2, 3, 4, 5, 6]));
    await gateway.as('compiler').send(stocks('DE', '2010-10', [flagged(3, 'C')]));
    assert.equal(await flagsOf(gateway, index('DE')), 'CCCFFF');
  });

  it('hides it by AVAILABILITY too, also what has since been deleted', async () => {
    const gateway = await aCompiledGateway(stocks('DE', '2024-01', [1, 2, 4]));
    await gateway.as('compiler').send(deleting(stocks('DE', '2024-03', [''])));
    await compiled(gateway);
    await gateway.as('ncb-de').send(stocks('DE', undefined, undefined, { AVAILABILITY: 'E' }));
    assert.deepEqual(
      [await everSeen(gateway.as('consumer'), { flow: 'BSI' }), (await verify(gateway.core.store)).faults],
      [[], []],
    );
  });

  it("hides the euro area's stock, and its rate in another flow", async () => {
    const gateway = await aCompiledGateway([...members(''), ...FOUNDERS.map((area) => rates(area, { '2000-01': 2 }))]);
    await gateway.as('ncb-de').send(stocks('DE', '2000-01', [flagged(10, 'C')]));
    assert.deepEqual([await flagsOf(gateway, stocks('U2')), await flagsOf(gateway, rates('U2'))], ['C', 'C']);
  });

  for (const [what, before, change, expected] of [
    ['one of three hidden members is freed', 'CCC', flagged(10, 'F'), 'C'],
    ['a hidden member is freed, which waits for the next compilation', 'C', flagged(10, 'F'), 'C'],
    ['a member is withdrawn as confidential', '', [NaN, { OBS_STATUS: 'L', OBS_CONF: 'C' }], 'C'],
    ['a fourth member is hidden', 'FCCC', flagged(10, 'C'), 'F'],
  ]) {
    it(`leaves the euro area at ${expected} where ${what}`, async () => {
      const gateway = await aCompiledGateway(members(before));
      await gateway.as('compiler').send(stocks('AT', '2000-01', [change]));
      assert.equal(await flagsOf(gateway, stocks('U2')), expected);
    });
  }

  const hide = (rows) => rows.map((row) => ({ ...row, OBS_CONF: 'C' }));
  const [adjustment, first] = [reclassified('DE', '2024-02', [37]), stocks('DE', '2024-01', [500])];
  for (const [what, stored, files, derived, period, now] of [
    [
      'an adjustment is flagged and deleted',
      [stocks('DE', '2024-01', [1000, 1100]), adjustment],
      [hide(adjustment), deleting(adjustment)],
      flows('DE'),
      '2024-02',
      '100',
    ],
    [
      'the first stock is flagged and deleted',
      [first, stocks('DE', '2024-02', [1000, 1100])],
      [hide(first), deleting(first)],
      index('DE'),
      '2024-02',
      '100',
    ],
    [
      'a member is withdrawn as confidential',
      members(''),
      [hide(stocks('AT', '2000-01', [withStatus(NaN, 'M')]))],
      stocks('U2'),
      '2000-01',
      '100',
    ],
    [
      'three hidden members are freed, one with another value',
      members('CCC'),
      [[...members('').slice(1), stocks('AT', '2000-01', [flagged(5, 'F')])]],
      stocks('U2'),
      '2000-01',
      '105',
    ],
  ]) {
    it(`keeps the old vintage hidden after the next compilation, where ${what}`, async () => {
      const gateway = await aCompiledGateway(stored, withoutSuppression());
      const [reader, only] = [gateway.as('public'), { startPeriod: period, endPeriod: period }];
      gateway.setTime('2026-10-13T09:00Z');
      for (const file of files) await gateway.as('compiler').send(file);
      await compiled(gateway);
      const seen = async (parameters) =>
        (await reader.rows(derived, { ...only, ...parameters })).map((row) => row.OBS_VALUE).filter(Boolean);
      assert.deepEqual(
        [
          await seen({ includeHistory: true }),
          await seen({ updatedAfter: '2026-01-01T00:00:00Z' }),
          await seen({ asOf: '2026-10-12T12:00:00Z' }),
        ],
        [[now], [now], []],
      );
    });
  }

  const [FIRST, founders] = [
    { asOf: '2026-10-12T12:00:00Z' },
    FOUNDERS.map((area) => stocks(area, '2000-01', [100, 110])),
  ];
  const secretAdjustments = (areas) => areas.map((area) => reclassified(area, '2000-02', [flagged(3, 'C')]));
  const hiddenFrance = stocks('FR', '2000-02', [flagged(110, 'C')]);
  const ofIndex = (what, file) => [
    what,
    [stocks('DE', '2024-01', [777, 1000, 1100, 1200])],
    file,
    stocks('DE', '2024-01', [flagged(777, 'C')]),
    index('DE'),
  ];
  for (const [what, stored, between, flag, derived] of [
    ofIndex('the index has got another base', index('DE', undefined, undefined, { UNIT_INDEX_BASE: 'Apr24 = 100' })),
    ofIndex('a gap has cut the chain', deleting(stocks('DE', '2024-02', ['']))),
    ofIndex('a loaded value has cut the chain', index('DE', '2024-02', [105])),
    [
      'another input has hidden the value, and both are then deleted',
      [stocks('DE', '2024-01', [1000, 1100]), adjustment],
      revalued('DE', '2024-02', [flagged(5, 'C')]),
      hide(adjustment),
      flows('DE'),
    ],
    [
      'two members are hidden by later adjustments',
      founders,
      secretAdjustments(['AT', 'BE']),
      hiddenFrance,
      flows('U2'),
    ],
    ['three are', founders, secretAdjustments(['AT', 'BE', 'DE']), hiddenFrance, flows('U2')],
    [
      'the total has been withdrawn',
      founders,
      [stocks('AT', '2000-02', [withStatus(NaN, 'L')]), ...secretAdjustments(['FR'])],
      hiddenFrance,
      flows('U2'),
    ],
  ]) {
    for (const compilesBetween of [true, false]) {
      it(`hides the first vintage where ${what}${compilesBetween ? ', after a compilation' : ''}`, async () => {
        const gateway = await aCompiledGateway(stored);
        const [compiler, seen] = [
          gateway.as('compiler'),
          async () => (await gateway.as('public').rows(derived, FIRST)).filter((row) => row.OBS_VALUE).length,
        ];
        assert.ok((await seen()) > 0);
        gateway.setTime('2026-10-13T09:00Z');
        await compiler.send(between);
        if (compilesBetween) await compiled(gateway);
        await compiler.send(flag);
        const atOnce = await seen();
        await compiler.send([deleting(adjustment), deleting(revalued('DE', '2024-02', ['']))]);
        await compiled(gateway);
        assert.deepEqual([atOnce, await seen(), (await verify(gateway.core.store)).faults], [0, 0, []]);
      });
    }
  }

  it('leaves the old vintages of periods that never rested on it', async () => {
    const gateway = await aCompiledGateway(stocks('DE', '2024-01', [100, 200, 300]));
    gateway.setTime('2026-10-13T09:00Z');
    await gateway.as('compiler').send(stocks('DE', '2024-02', [400]));
    await compiled(gateway);
    await gateway.as('compiler').send(stocks('DE', '2024-03', [flagged(300, 'C')]));
    assert.deepEqual(await gateway.as('public').cells(index('DE'), 'OBS_VALUE', FIRST), ['100', '200', '-']);
  });

  it('goes along with a change that the same file makes to the derived series', async () => {
    const gateway = await aCompiledGateway(stocks('DE', '2024-01', [1, 2, 4]), withoutSuppression());
    await gateway.as('compiler').send([stocks('DE', '2024-02', [flagged(2, 'C')]), flows('DE', '2024-03', [7])]);
    assert.deepEqual(await gateway.as('public').cells(flows('DE'), 'OBS_VALUE OBS_CONF'), ['- C', '7 F']);
    assert.deepEqual((await verify(gateway.core.store)).faults, []);
  });

  it('takes effect when a held file is released, and not in a dry run', async () => {
    const gateway = await aCompiledGateway(stocks('DE', '2024-01', [1, 2]));
    gateway.setTime('2026-10-22T09:00Z');
    const file = stocks('DE', '2024-02', [flagged(3, 'C')]);
    await gateway.as('compiler').send(file, { dryRun: true });
    const { id, status } = await gateway.as('ncb-de').send(file, { note: 'one bank' });
    assert.deepEqual([status, await flagsOf(gateway, flows('DE'))], ['held', 'F']);
    await gateway.as('compiler').post(`/api/transmissions/${id}/approve`);
    assert.equal(await flagsOf(gateway, flows('DE')), 'C');
  });

  it('never leaves a value more open than a compilation would, whatever the changes @seeded', async () => {
    const { pick, below } = seeded(8);
    const gateway = await aCompiledGateway(
      FOUNDERS.flatMap((area) => [stocks(area, '1999-01', year), rates(area, { '1999-02': 1, '1999-03': 2 })]),
    );
    const flags = async () =>
      [...(await flagsOf(gateway, { flow: 'BSI' })), ...(await flagsOf(gateway, { flow: 'MIR' }))].map((flag) =>
        'FNC'.indexOf(flag),
      );
    for (let round = 0; round < runCount({ short: 12, long: 60 }); round++) {
      const [area, month] = [pick(...FOUNDERS.slice(0, 4)), 1 + below(3)];
      await gateway.as('compiler').send(
        stocks(area, `1999-0${month}`, [flagged(99 + month, pick('F', 'N', 'C', 'C'))], {
          AVAILABILITY: pick('A', 'A', 'A', 'D'),
        }),
      );
      const atOnce = await flags();
      for (const flow of ['BSI', 'MIR']) await compiled(gateway, flow);
      assert.deepEqual(
        (await flags()).filter((flag, at) => flag > atOnce[at]),
        [],
        `round ${round}`,
      );
    }
  });
});

describe("a country's derived series", () => {
  it('look the same to a reader whatever the hidden value is: zero, missing or any other', async () => {
    const answers = [];
    for (const [value, OBS_STATUS] of [
      [5, 'A'],
      [0, 'A'],
      [NaN, 'L'],
      [NaN, 'M'],
      [-5, 'P'],
    ]) {
      const values = Array.from({ length: 16 }, (_, at) =>
        at === 1 || at === 4 ? [value, { OBS_STATUS, OBS_CONF: 'C' }] : 10 + at,
      );
      const gateway = await aCompiledGateway(stocks('DE', '2010-10', values));
      answers.push((await gateway.as('consumer').get('/service/data/BSI?format=csvdata')).text);
    }
    assert.equal(new Set(answers).size, 1);
    assert.match(answers[0], /A20,A,I,U2,2240,Z01,A,2012-01,,Q,C/);
  });
});
