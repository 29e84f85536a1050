import assert from 'node:assert/strict';
import { deleting, loans, rates, rulesOf, series, shares } from '../support/files.js';
import { familiesWith } from '../support/families.js';
import { aGateway } from '../support/gateway.js';
import { months } from '../support/months.js';
import { read } from '../support/reading.js';

const SEPTEMBER = '2026-09';
/** Germany's loans in September, for each code of one dimension. */
const by = (dimension, values, more = {}) =>
  Object.entries(values).map(([code, value]) => loans('DE', { [SEPTEMBER]: value }, { [dimension]: code, ...more }));
const maturities = (values, more) => by('MATURITY_ORIG', values, more);
const missing = (OBS_STATUS) => [NaN, { OBS_STATUS }];
const [LINEAR, OUTLIER, IMPLAUSIBLE] = ['linear', 'outlier', 'implausible'].map((rule) => [`warning ${rule}`]);

describe('the linear checks', () => {
  const aggregates = (M20) =>
    [
      ['M10', 'X', 60],
      ['L2A', 'M', 30],
      ['M20', 'X', M20],
    ].map(([BS_ITEM, MATURITY_ORIG, value]) => loans('DE', { [SEPTEMBER]: value }, { BS_ITEM, MATURITY_ORIG }));
  const branches = (count, assets) => [
    series('SSI', 'A.DE.122C.N10.1.U2.Z0Z.Z', { 2025: count }),
    series('SSI', 'A.DE.122C.T11.1.U2.Z01.E', { 2025: assets }),
  ];
  for (const [what, file, rules] of [
    ['maturities that add up', maturities({ A: 100, F: 20, I: 30, J: 50 }), []],
    ['a gap of half a unit for each of four terms', maturities({ A: 102, F: 20, I: 30, J: 50 }), []],
    ['a wider gap', maturities({ A: 102.1, F: 20, I: 30, J: 50 }), LINEAR],
    ['a gap of 0.3 in series with one decimal', maturities({ A: 100.3, F: 20, I: 30, J: 50 }, { DECIMALS: 1 }), LINEAR],
    ['a term that is not sent', maturities({ A: 100, F: 20, I: 30 }), []],
    ['a term that is not collected', maturities({ A: 100, F: 20, I: 30, J: missing('L') }), []],
    ['a term that cannot exist, and is needed', maturities({ A: 100, F: 20, I: 30, J: missing('M') }), LINEAR],
    ['a term that cannot exist, and is zero', maturities({ A: 50, F: 20, I: 30, J: missing('M') }), []],
    [
      'terms on different scales',
      [maturities({ A: 100_000 }, { UNIT_MULT: 3 }), maturities({ F: 20, I: 30, J: 50 })].flat(),
      [],
    ],
    ['areas', by('COUNT_AREA', { U2: 100, U6: 80, U5: 10 }), LINEAR],
    ['sectors', by('BS_COUNT_SECTOR', { 2000: 100, 2100: 80, 2200: 10 }), LINEAR],
    ['deposits by kind', by('BS_ITEM', { L20: 100, L21: 10, L22: 10, L23: 10, L24: 10 }), LINEAR],
    ['assets against liabilities', by('BS_ITEM', { TMA: 90, A70: 10, TML: 80, L70: 10 }), LINEAR],
    ['monetary aggregates that add up', aggregates(90), []],
    ['monetary aggregates that do not', aggregates(95), LINEAR],
    ['an "of which" within its whole', by('BS_ITEM', { A20: 100, A22: 101 }), []],
    ['an "of which" beyond it', by('BS_ITEM', { A20: 100, A22: 102 }), LINEAR],
    ['an "of which" among adjustments', by('BS_ITEM', { A20: 1, A22: 9 }, { DATA_TYPE: 5 }), []],
    ['a net item that is larger in one currency', by('CURRENCY_TRANS', { Z01: 100, EUR: 300 }, { BS_ITEM: 'A80' }), []],
    ['assets of branches where there are some', branches(2, 500), []],
    ['no branches and no assets', branches(0, 0), []],
    ['assets of no branches', branches(0, 500), LINEAR],
  ]) {
    it(`find ${rules.length > 0 ? 'a fault' : 'nothing'} in ${what}, without a store`, async () => {
      assert.deepEqual(rulesOf(await read(file)), rules);
    });
  }

  it("show the equation, its terms' values and the gap, at the line that the file has", async () => {
    const ncb = (await aGateway({ stored: maturities({ A: 100.3, F: 20.1, I: 30 }) })).as('ncb-de');
    const { status, findings } = await ncb.send(
      [loans('DE', { [SEPTEMBER]: 5 }, { BS_ITEM: 'L10' }), ...maturities({ J: 40 })],
      { dryRun: true },
    );
    assert.deepEqual(
      [status, findings],
      [
        'accepted',
        [
          {
            severity: 'warning',
            rule: 'linear',
            line: 3,
            period: SEPTEMBER,
            key: loans('DE').key,
            message:
              'MATURITY_ORIG A = F + I + J does not hold: A is 100.3, F is 20.1, I is 30, J is 40. The gap is 10.2, and rounding explains 2.',
          },
        ],
      ],
    );
  });

  it('pass over the periods that a file does not touch, and a file with faulty rows', async () => {
    const ncb = (await aGateway({ stored: maturities({ A: 200, F: 20, I: 30, J: 50 }) })).as('ncb-de');
    assert.deepEqual(rulesOf(await ncb.send(loans('DE', { '2026-01': 200 }))), []);
    assert.deepEqual(rulesOf(await ncb.send(maturities({ A: 200, F: '12O' }))), ['error bad-value']);
  });

  it('find each fault once in a file of many areas and batches', async () => {
    const file = ['AT', 'BE', 'DE'].flatMap((area) =>
      'AT BE CH DK ES FI FR GB IE IT JP LU NL NO PT SE US'
        .split(' ')
        .flatMap((COUNT_AREA) =>
          ['1000', '2110', '2240', '2253'].flatMap((BS_COUNT_SECTOR) =>
            maturities({ A: 110, F: 20, I: 30, J: 50 }, { REF_AREA: area, COUNT_AREA, BS_COUNT_SECTOR }),
          ),
        ),
    );
    const { findings } = await (await aGateway()).as('compiler').send(file);
    assert.deepEqual([findings.length, new Set(findings.map(({ key }) => key)).size], [3 * 17 * 4, 3 * 17 * 4]);
  });

  it("take an operator's equation, which may be an error for reporters and is a warning for the compiler", async () => {
    const families = familiesWith('bsi', ({ checks }) =>
      checks.linear.push({ over: 'BS_ITEM', severity: 'error', equations: ['A20 - A30 <= L20'] }),
    );
    const [gateway, file] = [await aGateway({ families }), by('BS_ITEM', { A20: 100, A30: 10, L20: 80 })];
    assert.deepEqual(rulesOf(await gateway.as('ncb-de').send(file)), ['error linear']);
    await gateway.as('compiler').assertAbsent({ flow: 'BSI' });
    assert.deepEqual(rulesOf(await gateway.as('compiler').send(file)), LINEAR);
  });

  it('tell a reporter nothing of an equation over areas', async () => {
    const families = familiesWith('bsi', ({ checks }) =>
      checks.linear.push({ over: 'REF_AREA', severity: 'error', equations: ['DE <= FR'] }),
    );
    const gateway = await aGateway({ families, stored: loans('FR', { [SEPTEMBER]: [7, { OBS_CONF: 'C' }] }) });
    assert.deepEqual((await gateway.as('ncb-de').send(loans('DE', { [SEPTEMBER]: 100 }))).findings, []);
    const totals = ['ncb-de', 'compiler'].map(async (name) => (await gateway.as(name).get('/api/findings')).body.total);
    assert.deepEqual(await Promise.all(totals), [0, 1]);
  });
});

describe('the plausibility checks', () => {
  const history = (step, length = 12) => Array.from({ length }, (_, at) => 10_000 + (at % 2) * step);
  const periodsOf = async (rows) => (await read(rows)).findings.map(({ rule, period }) => `${rule} ${period}`);
  for (const [what, values, expected] of [
    ['a jump in a calm series', [...history(10), 13_000], ['outlier 2025-01']],
    ['the same jump in a lively one', [...history(2000), 15_000], []],
    ['a tenth, in a lively one too', [...history(500), 1050], ['outlier 2025-01']],
    ['a small step in a series that never moves', [...history(0), 10_500], []],
    ['a jump without a history', [10_000, 10_010, 100_000], []],
    ['a spike, and not the way back', [...history(10), 100_000, 10_000], ['outlier 2025-01']],
    [
      'a second spike after a first',
      [...history(10), 100_000, 10_000, 10_010, 10_000, 50_000],
      ['outlier 2025-01', 'outlier 2025-05'],
    ],
    ['a new level, once', [...history(10), 20_000, 20_010], ['outlier 2025-01']],
    ['a jump that is marked as a break', [...history(10), [20_000, { OBS_STATUS: 'B' }]], []],
    ['a stock that turns zero', [500, 0, 0], ['implausible 2024-02']],
    ['a stock that turns negative', [500, -1], ['implausible 2024-02']],
    ['a negative stock after a missing one', [missing('M'), -1, -2], ['implausible 2024-02']],
    ['a stock that turns missing', [500, missing('L'), 500], ['implausible 2024-02']],
  ]) {
    it(`find ${expected.length} in ${what}`, async () => {
      assert.deepEqual(await periodsOf(loans('DE', months('2024-01', values))), expected);
    });
  }

  it('measure a rate in points, since it may be near zero', async () => {
    const low = Array.from({ length: 12 }, (_, at) => 0.01 * (at % 2));
    assert.deepEqual(await periodsOf(rates('DE', months('2024-01', [...low, -0.2, 0.2, 25]))), ['outlier 2025-03']);
  });

  it('use the stored history, and say what is usual', async () => {
    const ncb = (await aGateway({ stored: loans('DE', months('2025-09', history(10))) })).as('ncb-de');
    const receipt = await ncb.send(loans('DE', { [SEPTEMBER]: 100_100 }));
    assert.deepEqual(rulesOf(receipt), OUTLIER);
    assert.match(
      receipt.findings[0].message,
      /^100100 follows 10010: a change of \+90090 \(\+900 %\), where this series usually moves by 10\./,
    );
  });

  it('take a deleted stock for no missing one', async () => {
    const ncb = (await aGateway({ stored: loans('DE', { '2026-08': 5, [SEPTEMBER]: 6 }) })).as('ncb-de');
    assert.deepEqual(rulesOf(await ncb.send(deleting(loans('DE', { [SEPTEMBER]: '' })))), []);
  });

  for (const [SSI_INDICATOR, value, rules] of [
    ['S10', 72.4296, []],
    ['S10', 100, []],
    ['S10', 0.7243, IMPLAUSIBLE],
    ['S10', 101, IMPLAUSIBLE],
    ['H10', 0.125, []],
    ['H10', 1250, IMPLAUSIBLE],
  ]) {
    it(`${rules.length > 0 ? 'doubt' : 'take'} ${value} for the indicator ${SSI_INDICATOR}`, async () => {
      assert.deepEqual(rulesOf(await read(shares('DE', { 2025: value }, { SSI_INDICATOR }))), rules);
    });
  }
});
