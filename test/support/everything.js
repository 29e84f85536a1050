import assert from 'node:assert/strict';
import { revokeAccount } from '#src/gateway/admin/accounts.js';
import { loadExpected } from '#src/gateway/reporting/expected.js';
import { callerWithRole } from '#src/model/access/caller.js';
import { flows } from './derived.js';
import { deleting, loans, prices, shares, sourceOf } from './files.js';
import { aGateway } from './gateway.js';
import { PRICES } from './xml.js';

/** A gateway with something in every table of its store. */
export async function aFullGateway(options) {
  const gateway = await aGateway({ structures: PRICES, now: '2026-10-01T09:00:00Z', ...options });
  const compiler = gateway.as('compiler');
  const ncb = gateway.as('ncb-de');
  await compiler.send([
    loans(
      'DE',
      { '2026-06': 1, '2026-07': [2.5, { OBS_CONF: 'C', OBS_COM: 'größer' }], '2026-08': [3, { OBS_STATUS: 'P' }] },
      { NAT_TITLE: 'Kredite' },
    ),
    shares('DE', { 2018: 0.3, 2019: 30, 2020: NaN }),
    prices('FR', { '2026-01': 0.1 }, { TITLE: 'Pain', SOURCE_AGENCY: 'all' }),
  ]);
  gateway.setTime('2026-10-02T09:00:00Z');
  assert.equal((await ncb.send(shares('DE', { 2019: 31, 2020: 32 }), { note: 'a merger' })).status, 'held');
  await ncb.post('/api/transmissions', loans('DE', { '2026-08': 4, '2026-09': 5 }), { 'Idempotency-Key': 'september' });
  gateway.setTime('2026-10-03T09:00:00Z');
  await compiler.send([deleting(loans('DE', { '2026-06': '' })), shares('DE', { 2019: 30 })]);
  await ncb.send('junk');
  await gateway.loadCalendar('BSI,M,2026-09,2026-10-23,2026-10-28');
  await loadExpected(
    gateway.core,
    callerWithRole('compiler'),
    sourceOf(`flow,key\nBSI,${loans('DE').key}\nBSI,M.DE.N.A.A21.A.1.U2.2250.Z01.E\n`),
  );
  await ncb.post('/api/findings/1/explain', 'reason=as published');
  await compiler.post('/api/flows/BSI/compile');
  await gateway.tokenOf('consumer');
  await revokeAccount(gateway.core, 'consumer');
  return gateway;
}

/** The text of every answer that a compiler can get about the contents of `aFullGateway`. */
export async function everythingIn(compiler) {
  const paths = [
    ...['BSI', 'SSI', 'PRICES'].map((flow) => `/service/data/${flow}?format=csvdata&includeHistory=true`),
    ...[
      'transmissions',
      'transmissions/1/file',
      'transmissions/5/file',
      'transmissions/2/changes',
      'calendar',
      'status',
      'findings',
      `flows/BSI/formula?key=${flows('DE').key}&period=2026-09`,
    ].map((path) => `/api/${path}`),
  ];
  // The audit trail is read first, because the other requests add their confidential reads to it.
  const trail = await compiler.get('/api/audit');
  const answers = [trail, ...(await Promise.all(paths.map((path) => compiler.get(path))))];
  assert.deepEqual(
    answers.map(({ status }) => status),
    answers.map(() => 200),
  );
  return answers.map(({ text }) => text);
}
