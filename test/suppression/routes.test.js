// Each test has a less obvious route to a hidden value, which the gateway must close or report.
import assert from 'node:assert/strict';
import { verify } from '#src/gateway/admin/verify.js';
import { compiled, flagged, FOUNDERS, index, reclassified, stocks, withStatus } from '../support/derived.js';
import { familiesWith } from '../support/families.js';
import { deleting, series } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { publish, setMode, store } from '../support/publications.js';
import { assertSafe, auditOf, maturities, maturity } from '../support/suppression.js';

const [MAY, JUNE] = ['2000-05', '2000-06'];
const secret = (value) => flagged(value, 'C');
const table = (F, period = JUNE) => maturities('MT', period, { A: 1000, F, I: 263, J: 600 });
const newBusiness = (area, type, value) => series('MIR', `M.${area}.B.A2A.A.${type}.A.2240.EUR.N`, { [JUNE]: value });
const publicCells = (gateway, rows, parameters) => gateway.as('public').cells(rows, 'OBS_VALUE OBS_CONF', parameters);

describe('an average', () => {
  it('is hidden where its digits would give away the sum of the volumes, and so a hidden volume', async () => {
    const gateway = await aGateway({
      stored: FOUNDERS.flatMap((area, position) => [
        newBusiness(area, 'R', ['AT', 'BE', 'LU'].includes(area) ? secret(2.13 + position) : 2.13 + position),
        newBusiness(area, 'B', area === 'LU' ? secret(1373) : 1000 + position * 113),
      ]),
    });
    await compiled(gateway, 'MIR');
    assert.deepEqual(await publicCells(gateway, newBusiness('U2', 'R')), ['- D']);
  });

  it('is hidden where its rates differ from those of another average by the same amount for all but one member', async () => {
    const gateway = await aGateway({
      stored: FOUNDERS.flatMap((area, position) => [
        newBusiness(area, 'B', ['AT', 'BE', 'IE', 'LU', 'PT'].includes(area) ? secret(11 + position) : 100),
        newBusiness(area, 'R', 2 + position / 4),
        newBusiness(area, 'C', 2 + position / 4 + (area === 'LU' ? 1 : 0.5)),
      ]),
    });
    await compiled(gateway, 'MIR');
    const flags = await gateway.as('public').cells({ flow: 'MIR', key: 'M.U2....R+C' }, 'OBS_CONF');
    assert.deepEqual(flags.sort(), ['D', 'F']);
  });
});

describe('an adjustment', () => {
  it('is hidden where the absent adjustments of the other parts leave it equal to a hidden one', async () => {
    const adjustment = (code, value) => maturity('MT', code, { [JUNE]: value }, {}, { type: '5' });
    const gateway = await aGateway({
      stored: [table(137, MAY), table(137), adjustment('A', 31), adjustment('F', secret(31))],
    });
    assert.deepEqual(await publicCells(gateway, adjustment('A')), ['- D']);
  });

  it("of the euro area is hidden where it would give away a member's", async () => {
    const gateway = await aGateway({
      stored: FOUNDERS.map((area) => reclassified(area, JUNE, [area === 'LU' ? secret(17) : 1])),
    });
    await store(gateway, reclassified('U2', JUNE, [27]));
    assert.deepEqual(await publicCells(gateway, reclassified('U2')), ['- D']);
  });
});

describe('a sent index', () => {
  it('is hidden where it gives a stock that is not stored, and that stock a hidden one', async () => {
    const gateway = await aGateway({ stored: [table(137, '2026-05'), table(secret(137), '2026-06')] });
    const ofK = maturity('MT', 'K', { '2026-05': 100, '2026-06': 100 }, {}, { type: 'I' });
    await store(gateway, ofK);
    assert.deepEqual(await publicCells(gateway, ofK), ['100 F', '- D']);
  });

  it('keeps its mark when the hidden stock is revised to a free value', async () => {
    const gateway = await aGateway({
      stored: [stocks('MT', '2026-05', [100, secret(137)]), index('MT', '2026-05', [100, 137])],
    });
    await store(gateway, stocks('MT', '2026-06', [flagged(150, 'F')]));
    await gateway.tick();
    assert.deepEqual(await publicCells(gateway, index('MT')), ['100 F', '- D']);
  });

  it('is hidden up to a hidden stock that lies before its base, which leaves that stock safe', async () => {
    const gateway = await aGateway({
      stored: [stocks('MT', '2009-05', [100, secret(137), 150, 160]), index('MT', '2009-05', [50, 68.5, 75, 80])],
    });
    assert.deepEqual(await publicCells(gateway, index('MT')), ['- D', '- D', '75 F', '80 F']);
    await assertSafe(gateway);
  });
});

describe('a deleted value', () => {
  it('counts as disclosed if it was served, and is then sent again as confidential', async () => {
    const gateway = await aGateway({ stored: table(137) });
    await store(gateway, deleting(maturities('MT', JUNE, { A: '', F: '', I: '', J: '' })));
    await store(gateway, table(secret(137)));
    assert.deepEqual(
      (await auditOf(gateway)).rows.map(({ key, kind }) => [key, kind]),
      [[maturity('MT', 'F').key, 'already-disclosed']],
    );
  });

  it('stays hidden in the history when AVAILABILITY opens its series, if it was the cover', async () => {
    const gateway = await aGateway({
      stored: [
        maturities('MT', JUNE, { A: 1000, F: secret(137), J: 600 }),
        maturity('MT', 'I', { [MAY]: 250, [JUNE]: 263 }, { AVAILABILITY: 'Z' }),
      ],
    });
    await store(gateway, deleting(maturity('MT', 'I', { [JUNE]: '' })));
    await store(gateway, maturity('MT', 'I', undefined, { AVAILABILITY: 'A' }));
    const values = await gateway.as('public').cells(maturity('MT', 'I'), 'OBS_VALUE', { includeHistory: true });
    assert.deepEqual(
      values.filter((value) => value !== '-'),
      ['250'],
    );
    await assertSafe(gateway);
    assert.deepEqual((await verify(gateway.core.store)).faults, []);
  });
});

describe('a scheduled flow', () => {
  async function aScheduledGateway(options) {
    const gateway = await aGateway(options);
    await setMode(gateway, 'BSI', 'scheduled');
    return gateway;
  }

  it('protects a value that is flagged after a publication was added, but before it opens', async () => {
    const gateway = await aScheduledGateway();
    await store(gateway, table(137));
    await publish(gateway, 'BSI', '2026-10-20T09:00:00Z');
    await store(gateway, maturities('MT', JUNE, { F: secret(137) }));
    gateway.setTime('2026-10-20T09:00:00Z');
    assert.deepEqual(await publicCells(gateway, maturity('MT', 'I')), ['- D']);
    await store(gateway, stocks('DE', JUNE, [1]));
    await assertSafe(gateway);
  });

  it('protects a value from the unpublished vintages that a consumer gets who is allowed to read early later on', async () => {
    const gateway = await aScheduledGateway();
    await store(gateway, maturities('MT', JUNE, { A: 863, F: withStatus('NaN', 'M'), I: 263, J: 600 }));
    await store(gateway, maturities('MT', JUNE, { A: 1000, F: secret(137) }));
    await publish(gateway, 'BSI');
    const press = gateway.as('press', { role: 'consumer', early: true });
    assert.deepEqual(
      new Set(await press.cells(maturity('MT', 'A'), 'OBS_VALUE', { includeHistory: true })),
      new Set(['-']),
    );
  });

  it('publishes a derived total that the family file keeps, after a second compilation', async () => {
    const gateway = await aScheduledGateway({
      families: familiesWith('bsi', (file) => (file.suppression = { keep: [{ REF_AREA: 'U2' }] })),
    });
    await store(
      gateway,
      FOUNDERS.map((area) => stocks(area, JUNE, [area === 'LU' ? secret(17) : 100])),
    );
    await compiled(gateway);
    await compiled(gateway);
    await publish(gateway, 'BSI');
    assert.deepEqual(await publicCells(gateway, stocks('U2')), ['1017 F']);
    await assertSafe(gateway);
  });
});
