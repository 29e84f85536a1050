import assert from 'node:assert/strict';
import { compiled, flagged, flows, reclassified, stocks } from '../support/derived.js';
import { bsiWithEmbargo, embargoed } from '../support/embargoes.js';
import { aGateway } from '../support/gateway.js';
import { outstanding, publish, ratesAndWeights, setMode, store, weights } from '../support/publications.js';

const END = '2026-10-13T10:00:00Z';
const AFTER_END = '2026-10-13T11:00:00Z';
const LATER_END = '2026-11-01T10:00:00Z';
const MONTH = '2000-01';

const weight = (version) => weights('DE', { [MONTH]: version });

/** Returns a gateway in which Germany's weight and the average are published, and in which BSI is then scheduled. */
async function aGatewayWith(publishedWeight) {
  const gateway = await aGateway({ families: await bsiWithEmbargo(), stored: ratesAndWeights(MONTH) });
  await store(gateway, weight(publishedWeight));
  await compiled(gateway, 'MIR');
  await setMode(gateway, 'BSI', 'scheduled');
  return gateway;
}

/** Returns Germany's weight and the euro area's average. The weight 100 gives the average 7.5, and 120 gives 8. */
async function seen(gateway, reader = 'public') {
  const valueOf = async (series) => (await gateway.as(reader).values(series))[MONTH];
  return [await valueOf(weights('DE')), await valueOf(outstanding('U2'))];
}

describe('the end of an embargo in a scheduled flow', () => {
  it('frees a value of an immediate flow together with its published input', async () => {
    const gateway = await aGatewayWith(embargoed(120, END));
    assert.deepEqual(await seen(gateway), [NaN, NaN]);
    gateway.setTime(AFTER_END);
    assert.deepEqual(await seen(gateway), [120, 8]);
  });

  it('keeps that value masked until the change that brought the end forward is published', async () => {
    const gateway = await aGatewayWith(embargoed(120, LATER_END));
    await store(gateway, weight(embargoed(120, END)));
    gateway.setTime(AFTER_END);
    assert.deepEqual(await seen(gateway), [NaN, NaN]);
    assert.deepEqual(await seen(gateway, 'compiler'), [120, 8]);
    await compiled(gateway, 'MIR');
    assert.deepEqual(await seen(gateway), [NaN, NaN]);
    await publish(gateway, 'BSI');
    assert.deepEqual(await seen(gateway), [120, 8]);
  });

  it('never frees that value if its input is replaced before anyone could see it', async () => {
    const gateway = await aGatewayWith(embargoed(120, LATER_END));
    await store(gateway, weight(embargoed(120, END)));
    gateway.setTime(AFTER_END);
    assert.deepEqual(await seen(gateway), [NaN, NaN]);
    await store(gateway, weight(flagged(100, 'F')));
    await publish(gateway, 'BSI');
    assert.deepEqual(await seen(gateway), [100, NaN]);
    await compiled(gateway, 'MIR');
    assert.deepEqual(await seen(gateway), [100, 7.5]);
  });

  it('frees the derived values of the scheduled flow itself only with the next publication', async () => {
    const gateway = await aGateway({ families: await bsiWithEmbargo(), stored: reclassified('DE', '2025-02', [0]) });
    await setMode(gateway, 'BSI', 'scheduled');
    await store(gateway, stocks('DE', '2025-01', [100, embargoed(110, END)]));
    await compiled(gateway);
    await publish(gateway, 'BSI');
    gateway.setTime(AFTER_END);
    assert.equal((await gateway.as('public').values(stocks('DE')))['2025-02'], 110);
    assert.deepEqual(await gateway.as('public').values(flows('DE')), { '2025-02': NaN });
    await publish(gateway, 'BSI');
    assert.deepEqual(await gateway.as('public').values(flows('DE')), { '2025-02': 10 });
  });
});
