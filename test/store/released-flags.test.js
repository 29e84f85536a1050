import assert from 'node:assert/strict';
import { gunzipSync } from 'node:zlib';
import { aFile } from '../support/cleanup.js';
import { run } from '../support/command.js';
import { aDatabase } from '../support/database.js';
import { flows } from '../support/derived.js';
import { embargoed, pricesWithEmbargo } from '../support/embargoes.js';
import { classesOf, loans, prices, rulesOf } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { readFixture } from '../support/released-store.js';

/** The EMBARGO_TIME of the values in the fixture, which make-flags-store.js describes. */
const PAST = '2026-01-01T09:00:00Z';

async function aReleasedGateway() {
  const db = await aDatabase();
  const backup = aFile(gunzipSync(readFixture('store-0.1.0-flags.db.gz')), 'old.db');
  assert.equal((await run(['restore', backup, '--db', db])).status, 0);
  return aGateway({ db, now: '2027-06-10T09:00:00Z' });
}

describe('the flags in a store made by release 0.1.0', () => {
  it('keep an E masked after its time, until that very observation is sent again', async () => {
    const gateway = await aReleasedGateway();
    const values = () => gateway.as('consumer').values(prices('DE'));
    assert.deepEqual(await values(), { '2025-01': NaN, '2025-02': NaN });
    const withoutFlag = prices('DE', { '2025-01': 7.25, '2025-02': ['', { EMBARGO_TIME: PAST }] });
    assert.deepEqual(classesOf(await gateway.as('compiler').send(withoutFlag)), { unchanged: 2 });
    assert.deepEqual(await values(), { '2025-01': NaN, '2025-02': NaN });
    const again = await gateway.as('compiler').send(prices('DE', { '2025-01': embargoed(7.25, PAST) }));
    assert.deepEqual(rulesOf(again), ['warning confidentiality-lowered']);
    assert.deepEqual(await values(), { '2025-01': 7.25, '2025-02': NaN });
  });

  it('let a provisional value be finalised only if it has never been final', async () => {
    const gateway = await aReleasedGateway();
    const revise = (area) => gateway.as(`ncb-${area.toLowerCase()}`).send(loans(area, { '2025-03': 104 }));
    assert.deepEqual(rulesOf(await revise('FR')), ['error note-required']);
    assert.deepEqual(classesOf(await revise('IT')), { finalised: 1 });
  });

  it("show a vintage lock in a compiler's history", async () => {
    const gateway = await aReleasedGateway();
    const history = await gateway.as('compiler').cells(flows('DE'), 'OBS_VALUE OBS_CONF', { includeHistory: true });
    assert.deepEqual(history, ['7 C', '10 F']);
  });
});

describe('an embargo that ends while no server runs', () => {
  it('is ended by the next command, also in a backup', async () => {
    const stored = prices('DE', { '2019-12': embargoed(7.25, '2020-01-02T09:00:00Z') });
    const gateway = await aGateway({ now: '2020-01-01T09:00:00Z', structures: pricesWithEmbargo(), stored });
    const backup = `${aFile('', 'beside')}.db`;
    assert.equal((await run(['backup', backup, '--db', gateway.db])).status, 0);
    for (const db of [gateway.db, backup]) {
      const { stdout } = await run([
        'export',
        'PRICES',
        '--format',
        'csv',
        '--as-of',
        '2020-01-02T09:00:00Z',
        '--db',
        db,
      ]);
      assert.match(stdout, /,7\.25,/);
    }
  });
});
