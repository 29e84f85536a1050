import assert from 'node:assert/strict';
import { flagged } from '../support/derived.js';
import { embargoed, pricesWithEmbargo } from '../support/embargoes.js';
import { prices } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { setMode, store } from '../support/publications.js';

const PAST = '2026-10-01T08:00:00.000Z';
const END = '2026-10-13T08:00:00.000Z';
const LATER = '2026-10-14T08:00:00.000Z';
const BREAD = prices('DE');

const bread = (version, attributes) => prices('DE', { '2026-09': version }, attributes);
const aGatewayWith = (stored, level) => aGateway({ structures: pricesWithEmbargo(level), stored });
const asOfNow = async (reader) => (await reader.query(BREAD)).headers['x-as-of'];

async function replacedSince(reader, updatedAfter, query) {
  const rows = await reader.rowsIfAny(BREAD, { updatedAfter, ...query });
  return rows
    .filter((row) => row.ACTION === 'Replace' && row.TIME_PERIOD)
    .map((row) => `${parseFloat(row.OBS_VALUE)} ${row.OBS_CONF}`);
}

describe('a delta over a renewed embargo', () => {
  for (const level of ['observation', 'series']) {
    for (const mode of ['immediate', 'scheduled']) {
      it(`masks the value that a mirror has, revised or not (time of the ${level}, ${mode} flow)`, async () => {
        for (const value of [7, 8]) {
          const gateway = await aGatewayWith(bread(embargoed(7, PAST)), level);
          if (mode === 'scheduled') await setMode(gateway, 'PRICES', mode);
          const consumer = gateway.as('consumer');
          const since = await asOfNow(consumer);
          await store(gateway, bread(embargoed(value, END)));
          assert.deepEqual(await consumer.values(BREAD), { '2026-09': NaN });
          assert.deepEqual(await replacedSince(consumer, since), ['NaN E']);
          assert.deepEqual(await replacedSince(consumer, since, { includeHistory: true }), ['NaN E']);
          await consumer.assertNothingNew(BREAD, { updatedAfter: await asOfNow(consumer) });
        }
      });
    }
  }

  it('shows neither a revision nor a move of the time while the value stays masked', async () => {
    const gateway = await aGatewayWith(bread(embargoed(7, END)));
    const updatedAfter = await asOfNow(gateway.as('public'));
    await store(gateway, bread(embargoed(8, END)));
    await store(gateway, bread(embargoed(8, LATER)));
    await gateway.as('public').assertNothingNew(BREAD, { updatedAfter });
  });

  it('does not show a revision that renews the embargo of a value which its series hides anyway', async () => {
    const gateway = await aGatewayWith(bread(embargoed(7, PAST), { CONF_STATUS: 'C' }));
    const updatedAfter = await asOfNow(gateway.as('public'));
    await store(gateway, bread(flagged(8, 'E')));
    await gateway.as('public').assertNothingNew(BREAD, { updatedAfter });
  });
});
