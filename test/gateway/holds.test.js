import assert from 'node:assert/strict';
import { aServer, run } from '../support/command.js';
import { eventually } from '../support/eventually.js';
import { classesOf, deleting, funds, loans, rulesOf, series, shares } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { codelist, structureMessage } from '../support/xml.js';

const DURING_CYCLE = '2026-10-22T09:00:00.000Z';
const CYCLE_END = '2026-10-27T23:00:00.000Z';
const OLD = { '2025-03': 100, '2025-04': 200 };
const NEW = { '2025-03': 104, '2025-04': 204 };
const PATH = '/api/transmissions/2';

async function aHold({ file = loans('DE', NEW), stored = loans('DE', OLD), now = DURING_CYCLE } = {}) {
  const gateway = await aGateway({ now, stored });
  const { status, body } = await gateway.as('ncb-de').post('/api/transmissions?note=late+bank+report', file);
  assert.deepEqual([status, body.status, body.id, body.committedAt], [202, 'held', 2, null]);
  const compiler = gateway.as('compiler');
  return {
    gateway,
    compiler,
    receipt: async () => (await compiler.get(PATH)).body,
    approve: async () => (await compiler.post(`${PATH}/approve`)).body,
  };
}

describe('a held transmission', () => {
  it('shows in no query', async () => {
    const { compiler } = await aHold();
    assert.deepEqual(
      [await compiler.values(loans('DE')), await compiler.values(loans('DE'), { includeHistory: true })],
      [OLD, OLD],
    );
  });

  it('lists what it would change, for the compiler and its sender', async () => {
    const { gateway, compiler } = await aHold({
      file: [loans('DE', { '2025-03': 104 }, { BREAKS: 'b' }), deleting(loans('DE', { '2025-04': '' }))],
    });
    const { changes, total } = (await compiler.get(`${PATH}/changes`)).body;
    assert.deepEqual(
      changes.map(({ key, period, change, oldValue, newValue }) => [key, period, change, oldValue, newValue]),
      [
        [loans('DE').key, '2025-03', 'extraordinary', 100, 104],
        [loans('DE').key, '2025-04', 'deleted', 200, null],
        [loans('DE').key, null, 'attributes', null, null],
      ],
    );
    const page = (await gateway.as('ncb-de').get(`${PATH}/changes?limit=1&offset=1`)).body;
    assert.deepEqual([total, page.changes, new URL(page.next).search], [3, [changes[1]], '?limit=1&offset=2']);
    assert.equal((await gateway.as('ncb-fr').get(`${PATH}/changes`)).status, 404);
  });

  it('is applied on approval, with the time of release as its vintage', async () => {
    const { gateway, compiler, receipt } = await aHold();
    const at = '2026-10-23T10:00:00.000Z';
    gateway.setTime(at);
    const { status, body } = await compiler.post(`${PATH}/approve`, '{"reason": "confirmed"}');
    assert.deepEqual(
      [status, body.status, body.receivedAt, body.committedAt, classesOf(body)],
      [200, 'accepted', DURING_CYCLE, at, { extraordinary: 2 }],
    );
    assert.deepEqual(
      [body.decision, await receipt()],
      [{ outcome: 'approved', by: 'compiler', at, reason: 'confirmed' }, body],
    );
    assert.deepEqual(
      [await compiler.values(loans('DE')), await compiler.values(loans('DE'), { asOf: '2026-10-23T09:59:59Z' })],
      [NEW, OLD],
    );
  });

  it('changes nothing once rejected, and is decided once, by a compiler', async () => {
    const { gateway, compiler } = await aHold();
    assert.deepEqual(
      [
        (await gateway.as('ncb-de').post(`${PATH}/approve`)).status,
        (await compiler.post(`${PATH}/approve`, 'reson=x')).status,
      ],
      [403, 400],
    );
    const { body } = await compiler.post(`${PATH}/reject?reason=too+early`);
    assert.deepEqual([body.status, body.decision.reason], ['rejected', 'too early']);
    const statuses = ['2/approve', '2/reject', '1/approve', '3/approve'].map(
      async (path) => (await compiler.post(`/api/transmissions/${path}`)).status,
    );
    assert.deepEqual(await Promise.all(statuses), [409, 409, 409, 404]);
    gateway.setTime(CYCLE_END);
    await gateway.tick();
    assert.deepEqual(await compiler.values(loans('DE')), OLD);
  });

  it("is released at the cycle's end, and exactly once where two gateways share the store", async () => {
    const { gateway, compiler, receipt } = await aHold();
    gateway.setTime('2026-10-27T22:59:59Z');
    await gateway.tick();
    assert.equal((await receipt()).status, 'held');
    gateway.setTime(CYCLE_END);
    await Promise.all([gateway.tick(), (await aGateway({ db: gateway.db, now: CYCLE_END })).tick()]);
    assert.deepEqual((await receipt()).decision, {
      outcome: 'released',
      by: 'the gateway',
      at: CYCLE_END,
      reason: 'The production cycle has ended.',
    });
    assert.deepEqual([await compiler.values(loans('DE')), (await gateway.core.snapshot()).commit.id], [NEW, 2]);
  });

  it('waits by the calendar as it then stands', async () => {
    const { gateway, receipt } = await aHold();
    gateway.setTime(CYCLE_END);
    for (const [cycleEnd, status] of [
      ['2026-10-30', 'held'],
      ['2026-10-27T12:00:00Z', 'accepted'],
    ]) {
      await gateway.loadCalendar(`BSI,M,2026-09,2026-10-21,${cycleEnd}`);
      await gateway.tick();
      assert.equal((await receipt()).status, status);
    }
  });

  it('that needs approval is never released by time', async () => {
    const { gateway, receipt } = await aHold({ stored: shares('DE', { 2020: 1 }), file: shares('DE', { 2020: 2 }) });
    gateway.setTime('2040-01-01T00:00:00Z');
    await gateway.tick();
    assert.equal((await receipt()).status, 'held');
  });

  it('is released by a server that starts after the cycle, and by one that is running when it ends', async () => {
    const { gateway, compiler, receipt } = await aHold({
      now: '2020-10-22T09:00:00Z',
      stored: loans('DE', { '2019-03': 1 }),
      file: loans('DE', { '2019-03': 2 }),
    });
    gateway.setTime('2020-11-24T09:00:00Z');
    await gateway.loadCalendar('BSI,M,2020-10,2020-11-20,2099-01-01');
    const second = await gateway.as('ncb-de').send(loans('DE', { '2019-03': 3 }), { note: 'again' });
    await aServer(['serve', '--db', gateway.db]);
    await eventually(async () => assert.equal((await receipt()).status, 'accepted'));
    assert.deepEqual([second.status, await compiler.values(loans('DE'))], ['held', { '2019-03': 2 }]);
    await gateway.loadCalendar(`BSI,M,2020-10,2020-11-20,${new Date(Date.now() + 500).toISOString()}`);
    await eventually(async () => assert.deepEqual(await compiler.values(loans('DE')), { '2019-03': 3 }));
  });

  for (const [what, later, left] of [
    ['another value', loans('DE', { '2025-03': 111 }), { '2025-03': 111, '2025-04': 204 }],
    ['the old value, unchanged', loans('DE', { '2025-03': 100 }), { '2025-03': 100, '2025-04': 204 }],
    ['its deletion', deleting(loans('DE', { '2025-03': '' })), { '2025-04': 204 }],
    ['the deletion of a partial key', deleting(series('BSI', '.DE.........')), 'nothing'],
  ]) {
    it(`skips an observation for which a later transmission has sent ${what}`, async () => {
      const { compiler, approve } = await aHold();
      await compiler.send(later);
      const receipt = await approve();
      assert.deepEqual(
        [receipt.status, rulesOf(receipt)[0], receipt.findings[0].period],
        ['accepted', 'warning superseded', '2025-03'],
      );
      if (left === 'nothing') await compiler.assertAbsent({ flow: 'BSI' });
      else assert.deepEqual(await compiler.values(loans('DE')), left);
    });
  }

  it('is not superseded by a later one that is rejected or still held, and the order of receipt wins', async () => {
    for (const order of [
      [2, 3],
      [3, 2],
    ]) {
      const { gateway, compiler } = await aHold();
      await gateway.as('ncb-de').send(loans('DE', { '2025-03': 111 }), { note: 'again' });
      await gateway.as('ncb-de').send(loans('DE', { '2025-04': 999 }));
      for (const id of order) await compiler.post(`/api/transmissions/${id}/approve`);
      assert.deepEqual(await compiler.values(loans('DE')), { '2025-03': 111, '2025-04': 204 });
    }
  });

  it('is not superseded by rows that only set or delete comments', async () => {
    const { compiler, approve } = await aHold();
    await compiler.send([
      deleting(series('BSI', '.DE.........', undefined, { OBS_COM: '-' })),
      loans('DE', { '2025-03': ['', { OBS_COM: 'later' }] }),
    ]);
    assert.deepEqual(
      [rulesOf(await approve()), await compiler.cells(loans('DE'), 'OBS_VALUE OBS_COM')],
      [[], ['104 later', '204 -']],
    );
  });

  it('does not undo an AVAILABILITY that was sent later', async () => {
    const { gateway, approve } = await aHold({ file: loans('DE', NEW, { AVAILABILITY: 'A' }) });
    await gateway.as('ncb-de').send(loans('DE', undefined, { AVAILABILITY: 'E' }));
    assert.deepEqual(rulesOf(await approve()), ['warning superseded']);
    await gateway.assertHidden('public', loans('DE'));
  });

  it('is rejected on release where its values would be on another scale by then', async () => {
    const { compiler, approve } = await aHold({ file: loans('DE', NEW, { UNIT_MULT: '6' }) });
    await compiler.send(loans('DE', undefined, { UNIT_MULT: '3' }));
    assert.deepEqual([rulesOf(await approve()), await compiler.values(loans('DE'))], [['error unit-mismatch'], OLD]);
  });

  it('can be looked at and decided on the command line', async () => {
    const { gateway, compiler } = await aHold();
    const command = async (...args) => (await run(['transmissions', ...args, '--db', gateway.db])).stdout;
    assert.match(await command('list', '--status', 'held'), /\n2 +held .* ncb-de +BSI +2 +late bank report\n$/);
    assert.match(await command('show', '2'), /production cycle of 2026-09[^]*2025-03 +extraordinary +100 +104\n/);
    assert.match(
      await command('approve', '2', '--reason', 'fine'),
      /transmission 2 accepted[^]*approved by the command line at .*: fine/,
    );
    assert.deepEqual(await compiler.values(loans('DE')), NEW);
    assert.equal((await run(['transmissions', 'reject', '2', '--db', gateway.db])).status, 1);
  });
});

describe('OFI', () => {
  it('takes any item until an operator loads its codelist', async () => {
    const gateway = await aGateway({ now: '2026-08-01T09:00:00Z', stored: funds('DE', { '2026-Q1': 1 }) });
    const send = async () =>
      rulesOf(await gateway.as('ncb-de').send(funds('DE', { '2026-Q2': 1 }, { OFI_ITEM: 'XYZ' }), { dryRun: true }));
    assert.deepEqual(
      [await send(), await gateway.as('public').cells(funds('DE'), 'UNIT UNIT_MULT DECIMALS COLLECTION')],
      [[], ['EUR 6 3 E']],
    );
    await gateway.load(structureMessage(codelist('CL_OFI_ITEM', { A20: 'Loans' })));
    assert.deepEqual(await send(), ['error unknown-code']);
  });
});
