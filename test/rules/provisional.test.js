import assert from 'node:assert/strict';
import { withStatus } from '../support/derived.js';
import { classesOf, deleting, loans, rulesOf } from '../support/files.js';
import { aGateway } from '../support/gateway.js';

const NOTE = { note: 'late bank report' };
const DURING_CYCLE = '2026-10-22T09:00:00Z';

/** The file that gives March 2025, the series' latest period, a version such as `100 A`, or that deletes it. */
function march(version) {
  if (version === 'delete') return deleting(loans('DE', { '2025-03': '' }));
  const [value, status] = version.split(' ');
  return loans('DE', { '2025-03': withStatus(value, status) });
}

/** A gateway to which the German reporter has sent some versions of March, each with a note. */
async function aGatewayAfter(versions) {
  const gateway = await aGateway();
  for (const version of versions)
    assert.equal((await gateway.as('ncb-de').send(march(version), NOTE)).status, 'accepted', version);
  return gateway;
}

describe('another value for a provisional one', () => {
  for (const versions of [['100 P'], ['100 P', '101 P'], ['NaN L', '100 P'], ['100 P', 'delete', '101 P']]) {
    it(`is finalised without a note after ${versions.join(', ')}`, async () => {
      const gateway = await aGatewayAfter(versions);
      const receipt = await gateway.as('ncb-de').send(march('104 A'));
      assert.deepEqual([receipt.status, classesOf(receipt)], ['accepted', { finalised: 1 }]);
    });
  }

  for (const versions of [
    ['100 A', '100 P'],
    ['100 E', '100 P'],
    ['100 A', '101 P'],
    ['100 A', '101 P', '102 P'],
    ['100 P', '100 A', '100 P'],
    ['100 A', 'delete', '100 P'],
    ['100 A', 'NaN L', '101 P'],
  ]) {
    it(`is an extraordinary revision after ${versions.join(', ')}`, async () => {
      const gateway = await aGatewayAfter(versions);
      for (const version of ['104 A', '104 P']) {
        const receipt = await gateway.as('ncb-de').send(march(version));
        assert.deepEqual([rulesOf(receipt), classesOf(receipt)], [['error note-required'], { extraordinary: 1 }]);
      }
      assert.deepEqual(classesOf(await gateway.as('compiler').send(march('104 A'))), { extraordinary: 1 });
    });
  }

  it('is an ordinary revision in the current period, if the value was final once', async () => {
    const gateway = await aGateway({ stored: loans('DE', { '2026-09': 100 }) });
    await gateway.as('ncb-de').send(loans('DE', { '2026-09': withStatus(100, 'P') }));
    const receipt = await gateway.as('ncb-de').send(loans('DE', { '2026-09': 300 }));
    assert.deepEqual([rulesOf(receipt), classesOf(receipt)], [['warning significant-revision'], { ordinary: 1 }]);
  });

  it('is judged by its own period, and not by the others of its series', async () => {
    const gateway = await aGateway({ stored: loans('DE', { '2025-02': 90, '2025-03': withStatus(100, 'P') }) });
    assert.deepEqual(classesOf(await gateway.as('ncb-de').send(march('104 A'))), { finalised: 1 });
  });

  it('is held like any extraordinary revision, and counts as one on its release', async () => {
    const gateway = await aGatewayAfter(['100 A', '100 P']);
    gateway.setTime(DURING_CYCLE);
    const { id, status } = await gateway.as('ncb-de').send(march('104 A'), NOTE);
    assert.equal(status, 'held');
    const { body } = await gateway.as('compiler').post(`/api/transmissions/${id}/approve`);
    assert.deepEqual(classesOf(body), { extraordinary: 1 });
  });

  it('is an extraordinary revision if a held file has made the value provisional', async () => {
    const gateway = await aGatewayAfter(['100 A']);
    gateway.setTime(DURING_CYCLE);
    const { id } = await gateway.as('ncb-de').send(march('101 P'), NOTE);
    await gateway.as('compiler').post(`/api/transmissions/${id}/approve`);
    assert.deepEqual(rulesOf(await gateway.as('ncb-de').send(march('104 A'))), ['error note-required']);
  });
});
