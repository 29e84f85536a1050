import assert from 'node:assert/strict';
import { verify } from '#src/gateway/admin/verify.js';
import { liftMarks } from '#src/gateway/suppression/lift-marks.js';
import { DATA_FORMATS } from '#src/formats/data-formats.js';
import {
  compiled,
  flagged,
  flows,
  FOUNDERS,
  growth,
  index,
  reclassified,
  stocks,
  withStatus,
} from '../support/derived.js';
import { familiesWith } from '../support/families.js';
import { classesOf, deleting, rulesOf, series } from '../support/files.js';
import { aGateway, NOW } from '../support/gateway.js';
import { assertSafe, auditOf, masked, maskedFor, maturities, maturity } from '../support/suppression.js';

const [JULY, AUGUST, SEPTEMBER] = ['2026-07', '2026-08', '2026-09'];
const secret = (value) => flagged(value, 'C');
const TABLE = { A: 1000, F: secret(137), I: 263, J: 600 };
const I = maturity('MT', 'I');
const aMarkedGateway = () => aGateway({ stored: maturities('MT', SEPTEMBER, TABLE) });
const secondaryFor = async (...parameters) => (await maskedFor(...parameters)).filter((line) => / D$/.test(line));

describe('a secondary cell', () => {
  it('is masked with OBS_CONF D, and served whole with D to its owner and the compiler', async () => {
    const gateway = await aMarkedGateway();
    const seen = {};
    for (const name of ['public', 'consumer', 'ncb-de', 'ncb-mt', 'compiler'])
      [seen[name]] = await gateway.as(name).cells(I, 'OBS_VALUE OBS_STATUS OBS_CONF');
    assert.deepEqual(seen, {
      public: '- Q D',
      consumer: '- Q D',
      'ncb-de': '- Q D',
      'ncb-mt': '263 A D',
      compiler: '263 A D',
    });
  });

  it('was never served in any vintage, and shows no internal attribute in any format', async () => {
    const gateway = await aMarkedGateway();
    assert.deepEqual(await gateway.as('public').cells(I, 'OBS_VALUE OBS_CONF', { includeHistory: true }), ['- D']);
    for (const { names } of DATA_FORMATS) {
      const { status, text } = await gateway.as('compiler').query(I, { format: names[0] });
      assert.deepEqual([names[0], status, text.includes('SECONDARY')], [names[0], 200, false]);
    }
  });

  it('stays hidden when it is sent as free again, which changes nothing', async () => {
    const gateway = await aMarkedGateway();
    const receipt = await gateway.as('ncb-mt').send(maturities('MT', SEPTEMBER, { I: flagged(263, 'F') }));
    assert.deepEqual([classesOf(receipt), rulesOf(receipt)], [{ unchanged: 1 }, []]);
    assert.deepEqual(await secondaryFor(gateway, 'public'), [masked(I, SEPTEMBER, 'D')]);
  });

  it('passes its mark on to a revision, even across a deletion', async () => {
    const gateway = await aMarkedGateway();
    const reporter = gateway.as('ncb-mt');
    await reporter.send(maturities('MT', SEPTEMBER, { A: 1001, I: 264 }));
    await reporter.send(deleting(maturities('MT', SEPTEMBER, { I: '' })));
    await reporter.send(maturities('MT', SEPTEMBER, { A: 1002, I: 265 }));
    const values = await gateway.as('public').cells(I, 'OBS_VALUE', { includeHistory: true });
    assert.deepEqual(new Set(values), new Set(['-']));
    await assertSafe(gateway);
    assert.deepEqual((await verify(gateway.core.store)).faults, []);
  });

  it('is only hidden from the public, as N, if the primary cell is N', async () => {
    const gateway = await aGateway({ stored: maturities('MT', SEPTEMBER, { ...TABLE, F: flagged(137, 'N') }) });
    assert.deepEqual(await gateway.as('public').cells(I, 'OBS_VALUE OBS_CONF'), ['- N']);
    assert.deepEqual(await gateway.as('consumer').cells(I, 'OBS_VALUE OBS_CONF'), ['263 N']);
  });

  it('hides what is derived from it, in the same commit', async () => {
    const gateway = await aGateway({
      stored: [AUGUST, SEPTEMBER].map((period) => maturities('MT', period, { A: 1000, I: 263, J: 600 })).flat(),
    });
    await compiled(gateway);
    await gateway.as('ncb-mt').send(maturities('MT', SEPTEMBER, { F: secret(137) }));
    const transactions = maturity('MT', 'I', undefined, {}, { type: '4' });
    assert.deepEqual(await gateway.as('public').cells(transactions, 'OBS_VALUE OBS_CONF'), ['- C']);
  });

  it('does not keep a compiler from dropping a code that no data use', async () => {
    const gateway = await aMarkedGateway();
    const { status, text } = await gateway
      .as('compiler')
      .request('delete', '/sdmx/v2/structure/codelist/ECB/CL_MATURITY_ORIG/1.0/Q');
    assert.ok(status < 300, text);
  });
});

describe('the choice of secondary cells', () => {
  const chosenAfter = async (history, table, families) => {
    const gateway = await aGateway({ families, stored: history });
    await gateway.as('compiler').send(maturities('MT', SEPTEMBER, table));
    await assertSafe(gateway);
    const lines = await secondaryFor(gateway, 'public');
    return lines.filter((line) => line.includes(SEPTEMBER)).map((line) => line.split('.')[5]);
  };

  it('hides the cell that was the smallest when it was last served, whatever it is now', async () => {
    const history = maturities('MT', AUGUST, { A: 1000, F: 100, I: 700, J: 200 });
    assert.deepEqual(await chosenAfter(history, TABLE), ['J']);
  });

  it('keeps the pattern of the period before', async () => {
    const history = [
      maturities('MT', JULY, { A: 1000, F: 100, I: 200, J: 700 }),
      maturities('MT', AUGUST, { A: 1000, F: secret(100), I: 200, J: flagged(700, 'D') }),
    ];
    assert.deepEqual(await chosenAfter(history, TABLE), ['J']);
  });

  it('takes no zero for cover, nor a series whose last served value was zero', async () => {
    assert.deepEqual(await chosenAfter(undefined, { A: 737, F: secret(137), I: 0, J: 600 }), ['J']);
    assert.deepEqual(await chosenAfter(maturities('MT', AUGUST, { A: 700, F: 100, I: 0, J: 600 }), TABLE), ['J']);
  });

  it('takes no cell that cannot exist for cover, even if that is flagged', async () => {
    const table = { A: 737, F: secret(137), I: ['NaN', { OBS_STATUS: 'M', OBS_CONF: 'C' }], J: 600 };
    assert.deepEqual(await chosenAfter(undefined, table), ['J']);
  });

  it('hides nothing where a term is not reported, or not collected', async () => {
    assert.deepEqual(await chosenAfter(undefined, { A: 1000, F: secret(137), I: 263 }), []);
    assert.deepEqual(await chosenAfter(undefined, { ...TABLE, J: withStatus('NaN', 'L') }), []);
  });

  it('follows equations through terms that are not stored', async () => {
    // A = F + I + J, and J = O + P. Of the three parts, I is itself a total, and so is published before O and P.
    assert.deepEqual(await chosenAfter(undefined, { A: 1000, F: secret(137), I: 263, O: 200, P: 400 }), ['O']);
  });

  it('follows an equation that holds for some sectors only', async () => {
    const loans = (item, sector, value) =>
      series('BSI', `M.MT.N.A.${item}.A.1.U2.${sector}.Z01.E`, { [SEPTEMBER]: value });
    const byPurpose = (sector) => [
      loans('A20', sector, 60),
      loans('A21', sector, secret(10)),
      loans('A22', sector, 20),
      loans('A23', sector, 30),
    ];
    const gateway = await aGateway({ stored: [...byPurpose('2240'), ...byPurpose('2250')] });
    assert.deepEqual(await secondaryFor(gateway, 'public'), [masked(loans('A22', '2250'), SEPTEMBER, 'D')]);
  });

  it('protects no cell that is flagged D or S, or that was stored without its value', async () => {
    for (const F of [flagged(137, 'D'), flagged(137, 'S'), ['NaN', { OBS_STATUS: 'Q', OBS_CONF: 'C' }]]) {
      const gateway = await aGateway({ stored: maturities('MT', SEPTEMBER, { ...TABLE, F }) });
      assert.deepEqual(await gateway.as('public').values(I), { [SEPTEMBER]: 263 });
    }
  });

  it('protects a series that AVAILABILITY hides', async () => {
    const gateway = await aGateway({
      stored: [
        maturities('MT', SEPTEMBER, { A: 1000, I: 263, J: 600 }),
        maturity('MT', 'F', { [SEPTEMBER]: 137 }, { AVAILABILITY: 'E' }),
      ],
    });
    assert.deepEqual(await secondaryFor(gateway, 'public'), [masked(I, SEPTEMBER, 'D')]);
  });

  it('protects a confidential adjustment, even where the adjustments of the parts are absent', async () => {
    const gateway = await aGateway({
      stored: [
        ...[AUGUST, SEPTEMBER].map((period) => maturities('MT', period, { A: 1000, F: 137, I: 263, J: 600 })),
        reclassified('MT', SEPTEMBER, [secret(5)]),
      ],
    });
    await gateway.as('compiler').send(flows('MT', SEPTEMBER, [-5]));
    assert.deepEqual(await secondaryFor(gateway, 'public'), [masked(flows('MT'), SEPTEMBER, 'D')]);
  });

  it("adds up a quarter's transactions from its months", async () => {
    const quarter = maturity('MT', 'A', { '2026-Q3': 6 }, {}, { type: '4', freq: 'Q' });
    const gateway = await aGateway({ stored: [flows('MT', JULY, [1, secret(2), 3]), quarter] });
    assert.deepEqual(await secondaryFor(gateway, 'public'), [masked(quarter, '2026-Q3', 'D')]);
  });

  it('hides a sent index from the hidden stock on, away from its base', async () => {
    const gateway = await aGateway({
      stored: [stocks('MT', '2026-06', [100, 100, secret(110), 120]), index('MT', '2026-06', [100, 100, 110, 120])],
    });
    assert.deepEqual(
      await secondaryFor(gateway, 'public'),
      [AUGUST, SEPTEMBER].map((period) => masked(index('MT'), period, 'D')),
    );
  });

  it("hides the euro area's sent growth rate where its stock is not stored, and a member's is hidden", async () => {
    const gateway = await aGateway({ stored: [stocks('MT', SEPTEMBER, [secret(110)]), growth('U2', AUGUST, [1, 2])] });
    assert.deepEqual(await secondaryFor(gateway, 'public'), [masked(growth('U2'), SEPTEMBER, 'D')]);
  });
});

describe("the euro area's total", () => {
  const PERIOD = '2000-06';
  const members = (hidden) => FOUNDERS.map((area) => stocks(area, PERIOD, [hidden.includes(area) ? secret(7) : 100]));
  const total = stocks('U2', PERIOD, [900]);

  it('is hidden for two confidential members, as each knows its own value, and served for three', async () => {
    const two = await aGateway({ stored: [...members(['AT', 'BE']), total] });
    assert.deepEqual(await secondaryFor(two, 'public'), [masked(total, PERIOD, 'D')]);
    const three = await aGateway({ stored: [...members(['AT', 'BE', 'LU']), total] });
    assert.deepEqual(await secondaryFor(three, 'public'), []);
  });

  it('is hidden for three if one account reports two of them', async () => {
    const gateway = await aGateway({ stored: members(['AT', 'BE', 'LU']) });
    await gateway.tokenOf('belux', { role: 'reporter', areas: ['BE', 'LU'] });
    await compiled(gateway);
    assert.deepEqual(await secondaryFor(gateway, 'public'), [masked(total, PERIOD, 'D')]);
  });

  it('is kept, at the cost of two more members, if the family file says so', async () => {
    const families = familiesWith('bsi', (file) => (file.suppression = { keep: [{ REF_AREA: 'U2' }] }));
    const gateway = await aGateway({ families, stored: [...members(['AT']), total] });
    const areas = (await secondaryFor(gateway, 'public')).map((line) => line.split('.')[1]);
    assert.deepEqual([areas.length, areas.includes('U2')], [2, false]);
    await assertSafe(gateway);
  });
});

describe('a secondary mark', () => {
  it('is lifted in a commit of its own once the primary cell is freed', async () => {
    const gateway = await aMarkedGateway();
    await gateway.as('ncb-mt').send(maturities('MT', SEPTEMBER, { F: flagged(137, 'F') }));
    assert.deepEqual(await secondaryFor(gateway, 'public'), [masked(I, SEPTEMBER, 'D')]);
    gateway.setTime('2026-10-12T10:00:00Z');
    await gateway.tick();
    const receipt = (await gateway.as('compiler').get('/api/transmissions/3')).body;
    assert.deepEqual(
      [receipt.sender, receipt.status, classesOf(receipt)],
      ['the gateway', 'accepted', { reflagged: 1 }],
    );
    const delta = await gateway.as('public').cells(I, 'OBS_VALUE OBS_CONF', { updatedAfter: '2026-10-12T09:30:00Z' });
    assert.deepEqual(delta, ['263 F']);
    assert.deepEqual(await gateway.as('public').cells(I, 'OBS_VALUE OBS_CONF', { asOf: NOW }), ['- D']);
    assert.equal(await liftMarks(gateway.core), undefined);
  });

  it('is relaxed to N when the primary cell is', async () => {
    const gateway = await aMarkedGateway();
    await gateway.as('ncb-mt').send(maturities('MT', SEPTEMBER, { F: flagged(137, 'N') }));
    await gateway.tick();
    assert.deepEqual(await gateway.as('consumer').cells(I, 'OBS_VALUE OBS_CONF'), ['263 N']);
  });

  it('stays while another primary cell needs it', async () => {
    const gateway = await aGateway({ stored: maturities('MT', SEPTEMBER, { ...TABLE, R: secret(63), S: 200 }) });
    const before = await secondaryFor(gateway, 'public');
    await gateway.as('ncb-mt').send(maturities('MT', SEPTEMBER, { R: flagged(63, 'F') }));
    await gateway.tick();
    assert.ok(before.includes(masked(I, SEPTEMBER, 'D')));
    assert.ok((await secondaryFor(gateway, 'public')).includes(masked(I, SEPTEMBER, 'D')));
    await assertSafe(gateway);
  });

  it('stays where the primary cell is deleted, or replaced by a free value from which the old one would follow', async () => {
    for (const file of [
      deleting(maturities('MT', SEPTEMBER, { F: '' })),
      maturities('MT', SEPTEMBER, { A: 1003, F: 140 }),
    ]) {
      const gateway = await aMarkedGateway();
      await gateway.as('ncb-mt').send(file);
      await gateway.tick();
      assert.deepEqual(await gateway.as('public').cells(I, 'OBS_VALUE'), ['-']);
      assert.equal((await auditOf(gateway)).recoverable, 0);
    }
  });

  it('is lifted from a sent growth rate too', async () => {
    const gateway = await aGateway({ stored: [stocks('MT', SEPTEMBER, [secret(110)]), growth('MT', SEPTEMBER, [10])] });
    await gateway.as('ncb-mt').send(stocks('MT', SEPTEMBER, [flagged(110, 'F')]));
    await gateway.tick();
    assert.deepEqual(await gateway.as('public').values(growth('MT')), { [SEPTEMBER]: 10 });
  });
});
