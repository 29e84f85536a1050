import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { verify } from '#src/gateway/admin/verify.js';
import { flows } from './derived.js';
import { loans, prices, rulesOf, shares } from './files.js';
import { aGateway } from './gateway.js';
import { callerOf } from './live.js';

/** The time of the last transmission in the released stores. */
const NOW = '2026-10-03T09:00:00Z';

/** The bytes of a file in test/fixtures. */
export function readFixture(name) {
  return readFileSync(new URL(`../fixtures/${name}`, import.meta.url));
}

/** Checks that a store which release 0.1.0 filled with `aFullGateway` can still be read, and takes new commits. */
export async function assertOpensWhole(db, tokens) {
  const gateway = await aGateway({ db, now: NOW });
  const [compiler, ncb] = [callerOf(gateway, tokens.compiler), callerOf(gateway, tokens['ncb-de'])];
  assert.deepEqual(await verify(gateway.core.store), { series: 5, observations: 12, files: 6, faults: [] });
  assert.deepEqual(await compiler.cells(loans('DE'), 'TIME_PERIOD OBS_VALUE OBS_CONF OBS_COM NAT_TITLE'), [
    '2026-07 2.5 C größer Kredite',
    '2026-08 4 F - Kredite',
    '2026-09 5 F - Kredite',
  ]);
  assert.deepEqual(await gateway.as('public').values(loans('DE'), { asOf: '2026-10-01' }), {
    '2026-06': 1,
    '2026-07': NaN,
    '2026-08': 3,
  });
  assert.deepEqual(await compiler.cells(prices('FR'), 'OBS_VALUE TITLE SOURCE_AGENCY'), ['0.1 Pain all']);
  assert.deepEqual(
    (await compiler.get('/api/transmissions')).body.transmissions.map(({ status }) => status),
    ['accepted', 'rejected', 'accepted', 'accepted', 'held', 'accepted'],
  );
  assert.equal((await ncb.get('/api/transmissions/5/file')).text, 'junk');
  assert.equal(
    (await ncb.post('/api/transmissions', 'other', { 'Idempotency-Key': 'september' })).body.title,
    'Unprocessable Entity',
  );
  const [report] = (await ncb.get('/api/status?flow=BSI&period=2026-09')).body.reports;
  assert.deepEqual([report.deadline, report.missing], ['2026-10-23', ['M.DE.N.A.A21.A.1.U2.2250.Z01.E']]);
  // The store came with seven events. Since then, a confidential series and a rejected file have been read.
  const actions = (await compiler.get('/api/audit')).body.events.map(({ action }) => action);
  assert.deepEqual([actions.length, actions.lastIndexOf('confidential-read')], [7 + 2, 1]);
  assert.deepEqual(rulesOf((await compiler.post('/api/transmissions/2/approve')).body), ['warning superseded']);
  assert.deepEqual(await compiler.values(shares('DE')), { 2018: 0.3, 2019: 30, 2020: 32 });
  assert.equal((await ncb.get('/api/findings')).body.findings[0].explanation.text, 'as published');
  await compiler.send(loans('DE', { '2026-09': [5, { OBS_CONF: 'C' }] }));
  assert.deepEqual(await compiler.cells(flows('DE'), 'OBS_VALUE OBS_CONF'), ['1.5 C', '1 C']);
  assert.equal((await callerOf(gateway, tokens.consumer).get('/service/dataflow')).status, 401);
}
