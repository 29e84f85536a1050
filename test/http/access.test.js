import assert from 'node:assert/strict';
import { revokeAccount } from '#src/gateway/admin/accounts.js';
import { tamper } from '../support/database.js';
import { loans } from '../support/files.js';
import { aGateway } from '../support/gateway.js';

const stored = loans('DE', { '2026-09': 1 });
const DATA = '/service/data/BSI';

describe('access', () => {
  it('to data needs a token, unless the gateway is public', async () => {
    const gateway = await aGateway({ stored, isPublic: false });
    const { status, headers, text } = await gateway.as('public').get(DATA);
    assert.deepEqual([status, /code="110"/.test(text), /Basic/.test(headers['www-authenticate'])], [401, true, true]);
    assert.equal((await gateway.as('consumer').get(DATA)).status, 200);
    assert.deepEqual((await gateway.as('public').get('/healthz')).body, { status: 'ok' });
  });

  it('takes the token as the password of Basic', async () => {
    const gateway = await aGateway({ stored, isPublic: false });
    const Authorization = `Basic ${btoa(`anyone:${await gateway.tokenOf('consumer')}`)}`;
    assert.equal((await gateway.as('public').get(DATA, { Authorization })).status, 200);
  });

  it('is refused for a wrong, revoked or expired token, and never falls back to the public view', async () => {
    const gateway = await aGateway({ stored });
    const brief = gateway.as('brief', { role: 'consumer', expiresAt: new Date('2026-10-13T00:00:00Z') });
    assert.deepEqual([(await brief.get(DATA)).status, (await gateway.as('consumer').get(DATA)).status], [200, 200]);
    gateway.setTime('2026-10-13T00:00:00Z');
    await revokeAccount(gateway.core, 'consumer');
    for (const path of [DATA, '/service/dataflow']) {
      assert.deepEqual([(await brief.get(path)).status, (await gateway.as('consumer').get(path)).status], [401, 401]);
      for (const Authorization of ['Bearer wrong', 'Bearer', 'Digest x', ''])
        assert.equal((await gateway.as('public').get(path, { Authorization })).status, 401);
    }
  });

  it('to transmit is for reporters and compilers', async () => {
    const gateway = await aGateway();
    assert.equal((await gateway.as('public').post('/api/transmissions', stored)).status, 401);
    assert.equal((await gateway.as('consumer').post('/api/transmissions', stored)).status, 403);
  });

  it('rests on tokens of 256 bits, which are not stored', async () => {
    const gateway = await aGateway();
    const token = await gateway.tokenOf('consumer');
    assert.match(token, /^[0-9a-f]{64}$/);
    assert.ok(!JSON.stringify(await tamper(gateway.db, (knex) => knex('accounts'))).includes(token));
  });

  it('to an unknown path or with another method gets a message', async () => {
    const reader = (await aGateway()).as('public');
    assert.equal((await reader.get('/api/nothing')).body.status, 404);
    const { status, headers } = await reader.request('delete', '/api/transmissions/1');
    assert.deepEqual([status, headers.allow], [405, 'GET']);
  });
});
