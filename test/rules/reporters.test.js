import assert from 'node:assert/strict';
import { classesOf, deleting, loans, prices, rates, rulesOf, series, shares } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { PRICES } from '../support/xml.js';

const sep = { '2026-09': 1 };

describe('the rules for reporters', () => {
  for (const [finding, what, file] of [
    ['error out-of-scope', "another country's series", loans('FR', sep, { NAT_TITLE: 'x' })],
    ['error out-of-scope', 'a flow, which the compiler derives', loans('DE', sep, { DATA_TYPE: '4' })],
    ['error out-of-scope', 'an exchange-rate adjustment', loans('DE', sep, { DATA_TYPE: '6' })],
    ['error out-of-scope', 'an index', loans('DE', sep, { DATA_TYPE: 'I' })],
    ['error out-of-scope', 'a Delete that names no area', deleting(series('BSI', 'M..N........'))],
    ['error bad-status', 'a break in a balance sheet', loans('DE', sep, { OBS_STATUS: 'B' })],
    ['error bad-status', 'L for a rate', rates('DE', { '2026-09': NaN }, { OBS_STATUS: 'L' })],
    ['error status-mismatch', 'M with a value', loans('DE', sep, { OBS_STATUS: 'M' })],
    ['error status-mismatch', 'A without one', loans('DE', { '2026-09': NaN }, { OBS_STATUS: 'A' })],
    ['warning pre-break-missing', 'a break without its old value', shares('DE', { 2020: 30 }, { OBS_STATUS: 'B' })],
    [
      'error provisional-not-latest',
      'P before the latest observation',
      loans('DE', { '2026-07': [1, { OBS_STATUS: 'P' }], '2026-09': 1 }),
    ],
    ['error future-period', 'a month that has not ended', loans('DE', { '2026-10': 1 })],
    ['error unit-mismatch', 'another unit', loans('DE', sep, { UNIT: 'USD' })],
    ['error unit-mismatch', 'another scale', loans('DE', sep, { UNIT_MULT: '3' })],
    ['warning reserved-attribute', "one of the compiler's attributes", loans('DE', sep, { DECIMALS: '2' })],
  ]) {
    it(`give ${finding} for ${what}, and do not bind the compiler`, async () => {
      const gateway = await aGateway();
      assert.deepEqual(rulesOf(await gateway.as('ncb-de').send(file, { dryRun: true })), [finding]);
      assert.deepEqual(rulesOf(await gateway.as('compiler').send(file)), []);
    });
  }

  it("tell nothing about another country's values, even in a dry run", async () => {
    const ncb = (await aGateway({ stored: loans('FR', { '2025-01': [100, { OBS_CONF: 'C' }] }) })).as('ncb-de');
    const [right, wrong] = [
      await ncb.send(loans('FR', { '2025-01': 100 }), { dryRun: true }),
      await ncb.send(loans('FR', { '2025-01': 9999 }), { dryRun: true }),
    ];
    assert.deepEqual({ ...right, sha256: '' }, { ...wrong, sha256: '' });
    assert.deepEqual(classesOf(right), {});
  });

  it('keep a reporter to its flows, and to the families unless a flow is granted by name', async () => {
    const gateway = await aGateway({ structures: PRICES });
    const narrow = gateway.as('narrow', { role: 'reporter', areas: ['DE', 'AT'], flows: ['MIR', 'PRICES'] });
    assert.deepEqual(rulesOf(await gateway.as('ncb-de').send(prices('DE', sep))), ['error out-of-scope']);
    assert.deepEqual(rulesOf(await narrow.send(loans('DE', sep))), ['error out-of-scope']);
    assert.deepEqual(rulesOf(await narrow.send([prices('DE', sep), rates('AT', sep)])), []);
    assert.deepEqual(rulesOf(await narrow.send(prices('DE', sep, { SOURCE_AGENCY: 'for all areas' }))), [
      'error out-of-scope',
    ]);
  });

  it('end a month at midnight in Frankfurt', async () => {
    const gateway = await aGateway({ now: '2026-09-30T21:59:59Z' });
    assert.deepEqual(rulesOf(await gateway.as('ncb-de').send(loans('DE', sep))), ['error future-period']);
    gateway.setTime('2026-09-30T22:00:00Z');
    assert.deepEqual(rulesOf(await gateway.as('ncb-de').send(loans('DE', sep))), []);
  });

  it('let an old P stand when it is sent again unchanged', async () => {
    const old = { '2026-08': [1, { OBS_STATUS: 'P' }] };
    const ncb = (await aGateway({ stored: loans('DE', old) })).as('ncb-de');
    assert.deepEqual((await ncb.send(loans('DE', { ...old, '2026-09': [2, { OBS_STATUS: 'P' }] }))).findings, []);
    assert.deepEqual(rulesOf(await ncb.send(loans('DE', { '2026-08': [5, { OBS_STATUS: 'P' }] }))), [
      'error provisional-not-latest',
    ]);
  });

  it("leave the compiler's attributes as they were, and say nothing where they agree", async () => {
    const ncb = (await aGateway({ stored: loans('DE', sep, { TITLE: 'Loans' }) })).as('ncb-de');
    assert.deepEqual((await ncb.send(loans('DE', sep, { TITLE: 'Loans', UNIT: 'EUR', COLLECTION: 'E' }))).findings, []);
    await ncb.send(loans('DE', sep, { TITLE: 'Mine' }));
    assert.deepEqual(rulesOf(await ncb.send(deleting(loans('DE', undefined, { TITLE: '-' })))), [
      'warning reserved-attribute',
    ]);
    assert.deepEqual(await ncb.cells(loans('DE'), 'TITLE'), ['Loans']);
  });

  it('take the first unit of a series in national currency, which only the compiler can then change', async () => {
    const gateway = await aGateway();
    const inUnit = (UNIT) => loans('DK', sep, { BS_SUFFIX: 'N', UNIT });
    assert.deepEqual(rulesOf(await gateway.as('ncb-dk').send(inUnit('DKK'))), []);
    assert.deepEqual(rulesOf(await gateway.as('ncb-dk').send(inUnit('SEK'))), ['error unit-mismatch']);
    assert.deepEqual(rulesOf(await gateway.as('compiler').send(inUnit('SEK'))), ['warning unit-mismatch']);
    assert.deepEqual(await gateway.as('public').cells({ flow: 'BSI' }, 'UNIT'), ['SEK']);
  });
});
