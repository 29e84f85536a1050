import assert from 'node:assert/strict';
import { gunzipSync } from 'node:zlib';
import { aFile } from '../support/cleanup.js';
import { tamper } from '../support/database.js';
import { compiled, flagged, FOUNDERS, stocks } from '../support/derived.js';
import { familiesWith } from '../support/families.js';
import { aGateway } from '../support/gateway.js';
import { callerOf } from '../support/live.js';
import { outstanding, publish, setMode, store, weights } from '../support/publications.js';
import { seeded } from '../support/random.js';
import { readFixture } from '../support/released-store.js';
import { assertSafe, auditOf, masked, maskedFor, maturities, maturity } from '../support/suppression.js';

const PERIOD = '2000-06';
const secret = (value) => flagged(value, 'C');
const findingsOf = async (gateway) =>
  (await gateway.as('compiler').get('/api/findings')).body.findings.map(({ rule }) => rule);

describe('secondary suppression in a scheduled flow', () => {
  async function aLateFlag(prepare) {
    const gateway = await aGateway();
    await prepare?.(gateway);
    await setMode(gateway, 'BSI', 'scheduled');
    await store(gateway, maturities('MT', PERIOD, { A: 1000, I: 263, J: 600 }));
    await store(gateway, maturities('MT', PERIOD, { F: secret(137) }));
    await publish(gateway, 'BSI');
    assert.deepEqual(
      await gateway.as('public').cells(maturity('MT', 'I'), 'OBS_VALUE OBS_CONF', { includeHistory: true }),
      ['- D'],
    );
    return gateway;
  }

  it('is in time for a flag that comes before the publication', async () => {
    const gateway = await aLateFlag();
    await assertSafe(gateway);
    assert.deepEqual(await findingsOf(gateway), []);
  });

  it('comes too late for a consumer who reads early', async () => {
    const gateway = await aLateFlag(({ tokenOf }) => tokenOf('early', { role: 'consumer', early: true }));
    assert.deepEqual(
      (await auditOf(gateway)).rows.map(({ reader, kind }) => `${reader} ${kind}`),
      ['consumer already-disclosed'],
    );
    assert.deepEqual(await findingsOf(gateway), ['already-disclosed']);
  });

  it('keeps the total that the family file names, although the countries were sent before it', async () => {
    const gateway = await aGateway({
      families: familiesWith('bsi', (file) => (file.suppression = { keep: [{ REF_AREA: 'U2' }] })),
    });
    await setMode(gateway, 'BSI', 'scheduled');
    for (const area of FOUNDERS) await store(gateway, stocks(area, PERIOD, [area === 'LU' ? secret(7) : 100]));
    await store(gateway, stocks('U2', PERIOD, [1007]));
    await publish(gateway, 'BSI');
    assert.deepEqual(await gateway.as('public').values(stocks('U2')), { [PERIOD]: 1007 });
    await assertSafe(gateway);
  });
});

describe('secondary suppression across flows', () => {
  it("hides the euro area's sent rate where it would give away a stock that weights it", async () => {
    const gateway = await aGateway({
      stored: FOUNDERS.flatMap((area, position) => [
        outstanding(area, { [PERIOD]: 2 + position / 10 }),
        weights(area, { [PERIOD]: area === 'LU' ? secret(7) : 100 }),
      ]),
    });
    await store(gateway, outstanding('U2', { [PERIOD]: 2.46 }));
    assert.deepEqual(await maskedFor(gateway, 'public', 'MIR'), [masked(outstanding('U2'), PERIOD, 'D')]);
    await assertSafe(gateway);
  });
});

describe('the pattern of secondary cells', () => {
  it('is the same in two stores that differ only in hidden values, month after month', async () => {
    const histories = [];
    for (const seed of [1, 2]) {
      const hidden = seeded(seed);
      const gateway = await aGateway();
      // Only J is served as a part, so the others may share the rest in any way. J is the largest in the first month.
      await store(
        gateway,
        FOUNDERS.flatMap((area) => maturities(area, '2000-01', { A: 1000, F: 100, I: 200, J: 700 })),
      );
      for (const period of ['2000-02', '2000-03', '2000-04']) {
        for (const area of FOUNDERS) {
          const isFlagged = ['AT', 'LU'].includes(area);
          const F = isFlagged ? 1 + hidden.below(898) : 100;
          await store(gateway, maturities(area, period, { A: 1000, F: isFlagged ? secret(F) : F, I: 900 - F, J: 100 }));
        }
        await compiled(gateway);
      }
      histories.push({
        compiler: await gateway.as('compiler').rows({ flow: 'BSI' }),
        others: await Promise.all(
          ['public', 'ncb-de'].map((name) => gateway.as(name).rows({ flow: 'BSI' }, { includeHistory: true })),
        ),
      });
    }
    assert.notDeepEqual(histories[1].compiler, histories[0].compiler);
    assert.deepEqual(histories[1].others, histories[0].others);
  });
});

describe('a store of release 0.1.0', () => {
  it('has its flagged series and its compilation listed when it is opened, and its old cells count as served', async () => {
    const db = aFile(gunzipSync(readFixture('store-0.1.0.db.gz')), 'old.db');
    const gateway = await aGateway({ db });
    const compiler = callerOf(gateway, JSON.parse(readFixture('store-0.1.0.tokens.json')).compiler);
    const { flaggedKeys, compilations } = await tamper(db, async (connection) => ({
      flaggedKeys: await connection('flagged_series').pluck('key'),
      compilations: await connection('compilations').pluck('flow'),
    }));
    assert.ok(flaggedKeys.includes(stocks('DE').key), flaggedKeys.join());
    assert.deepEqual(compilations, ['ECB:BSI(1.0)']);
    const { summary } = (await compiler.get('/api/flows/BSI/disclosure')).body;
    assert.deepEqual(
      summary.map(({ area, primary, secondary }) => [area, primary, secondary]),
      [['DE', 1, 0]],
    );
  });

  it('keeps serving an open route, which the audit lists, until a transmission touches it', async () => {
    const off = await aGateway({
      families: familiesWith('bsi', (file) => (file.suppression = 'off')),
      stored: maturities('MT', PERIOD, { A: 1000, F: secret(137), I: 263, J: 600 }),
    });
    const token = await off.tokenOf('compiler');
    const gateway = await aGateway({ db: off.db });
    const compiler = callerOf(gateway, token);
    const kinds = async () => (await compiler.get('/api/flows/BSI/disclosure')).body.rows.map(({ kind }) => kind);
    await compiler.send(maturities('MT', '2000-07', { A: 1 }));
    assert.deepEqual(
      [await kinds(), await gateway.as('public').values(maturity('MT', 'I'))],
      [['value'], { [PERIOD]: 263 }],
    );
    await compiler.send(maturities('MT', PERIOD, { F: secret(138) }));
    assert.deepEqual(await kinds(), ['already-disclosed', 'already-disclosed']);
  });
});
