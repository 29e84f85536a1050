import assert from 'node:assert/strict';
import { assertClose, compiled, notDerivedIn } from '../support/derived.js';
import { classesOf, deleting, DIMENSIONS, parseCsv, series } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { seeded } from '../support/random.js';
import { real } from './shared.js';

const [LOANS, RATES] = ['bsi/loans-19-countries.csv', 'mir/rates-19-countries.csv'];

/** The values of a file, by key and period. */
function valuesIn(file, flow) {
  const all = {};
  for (const row of parseCsv(real(file)))
    (all[DIMENSIONS[flow].map((id) => row[id]).join('.')] ??= {})[row.TIME_PERIOD] = Number(row.OBS_VALUE);
  return all;
}

describe('the checks, on real loans', () => {
  it('have no linear finding, and take under 1 % of the observations for outliers', async () => {
    const { findings, counts, unlistedFindings } = await (await aGateway()).as('compiler').send(real(LOANS));
    console.log(`      ${findings.length} outliers in ${counts.observations} observations`);
    assert.deepEqual([findings.filter(({ rule }) => rule !== 'outlier'), unlistedFindings], [[], undefined]);
    assert.ok(findings.length < counts.observations / 100);
  });

  it('catch a value multiplied or divided by ten after a year of history, in 95 % of trials', async () => {
    const [compiler, { below, pick }, rounds] = [
      (await aGateway({ stored: real(LOANS) })).as('compiler'),
      seeded(2026),
      20,
    ];
    let [trials, caught] = [0, 0];
    for (let round = 0; round < rounds; round++) {
      const planted = Object.entries(valuesIn(LOANS, 'BSI')).map(([key, values]) => {
        const later = Object.entries(values).slice(12);
        const [period, value] = later[below(later.length)];
        return series('BSI', key, { [period]: value * pick(10, 0.1) });
      });
      const { findings } = await compiler.send(planted, { dryRun: true });
      trials += planted.length;
      caught += findings.filter(({ rule }) => rule === 'outlier').length;
    }
    console.log(`      ${caught} of ${trials} caught`);
    assert.ok(caught >= 0.95 * trials);
  });
});

describe('the compilation of real data', () => {
  it("rebuilds the ECB's index of M1, M2 and M3 from its stocks and flows, to within 0.0002", async () => {
    const gateway = await aGateway({ stored: real('bsi/money.json') });
    const compiler = gateway.as('compiler');
    const indexOf = (item, periods) => series('BSI', `M.U2.Y.V.${item}.X.I.U2.2300.Z01.E`, periods);
    const items = ['M10', 'M20', 'M30'];
    const published = await Promise.all(items.map((item) => compiler.values(indexOf(item))));
    assert.deepEqual(classesOf(await compiled(gateway)), {});
    await compiler.send(items.map((item) => deleting(indexOf(item, { '2026-07': '', '2026-08': '' }))));
    assert.deepEqual(classesOf(await compiled(gateway)), { new: 6 });
    for (const [at, item] of items.entries()) assertClose(await compiler.values(indexOf(item)), published[at], 0.0002);
  });

  it('gives euro-area loans and rates as a plain calculation does, with 18 members in 2014 and no total for 2023', async () => {
    const gateway = await aGateway({ stored: real(LOANS) });
    const compiler = gateway.as('compiler');
    await compiler.send(real(RATES));
    const [loans, rates, receipt] = [valuesIn(LOANS, 'BSI'), valuesIn(RATES, 'MIR'), await compiled(gateway)];
    await compiled(gateway, 'MIR');

    const eighteen = 'AT BE CY DE EE ES FI FR GR IE IT LU LV MT NL PT SI SK'.split(' ');
    const membersIn = (period) => (period < '2015' ? eighteen : [...eighteen, 'LT']);
    const sum = (period, term) => membersIn(period).reduce((total, area) => total + term(area), 0);
    const periods = Object.keys(Object.values(loans)[0]).filter((period) => period < '2023');
    const over = (list, value) =>
      Object.fromEntries(list.map((period, at) => [period, value(period, at)]).filter(([, one]) => !Number.isNaN(one)));
    assert.equal(periods.length, 108);
    for (const [item, maturity, sector] of [
      'A20 A 2240',
      'A20 F 2240',
      'A20 I 2240',
      'A20 J 2240',
      'A20 A 2250',
      'A22 A 2250',
    ].map((text) => text.split(' '))) {
      const loansOf = (area, type = 1) => series('BSI', `M.${area}.N.A.${item}.${maturity}.${type}.U2.${sector}.Z01.E`);
      const ratesOf = (area) => series('MIR', `M.${area}.B.${item}.${maturity}.R.A.${sector}.EUR.O`);
      const stock = (area, period) => loans[loansOf(area).key][period];
      const total = (period) => sum(period, (area) => stock(area, period));
      const flow = (period, at) =>
        sum(period, (area) => stock(area, period) - (stock(area, periods[at]) ?? stock(area, period)));
      const rate = (period) =>
        sum(period, (area) => rates[ratesOf(area).key][period] * stock(area, period)) / total(period);
      assertClose(await compiler.values(loansOf('U2')), over(periods, total), 1e-6);
      assertClose(await compiler.values(loansOf('U2', 4)), over(periods.slice(1), flow), 1e-6);
      assertClose(await compiler.values(ratesOf('U2')), over(periods, rate));
      assert.ok(Object.keys(over(periods, rate)).length >= 24);
      assert.deepEqual(notDerivedIn(receipt, loansOf('U2')), [
        '2023-01 From 2023-01 to 2023-02: There is no total, as nothing is known for HR.',
      ]);
    }
    const { body } = await compiler.get('/api/flows/BSI/formula?key=M.U2.N.A.A20.A.1.U2.2240.Z01.E&period=2014-06');
    assert.deepEqual(body.inputs.map(({ name }) => name).sort(), eighteen);
  });
});
