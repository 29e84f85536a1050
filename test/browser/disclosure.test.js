import assert from 'node:assert/strict';
import { flagged } from '../support/derived.js';
import { aGateway } from '../support/gateway.js';
import { maturities, maturity } from '../support/suppression.js';
import { aTab } from './browser.js';

describe('the confidentiality audit', () => {
  it('is reached from the desk, and shows the route to a value that was disclosed', async () => {
    const gateway = await aGateway({ stored: maturities('MT', '2025-06', { A: 1000, I: 263, J: 600 }) });
    await gateway.as('compiler').send(maturities('MT', '2025-06', { F: flagged(137, 'C') }));
    const tab = await aTab(gateway, '/status', { as: 'compiler' });
    await tab.sees('already-disclosed');
    await tab.page.getByRole('link', { name: 'Audit of BSI' }).click();
    await tab.sees(/1 hidden value can be worked out/);
    const [row] = await tab.rows('What can be worked out');
    assert.ok(row.startsWith(`${maturity('MT', 'F').key}|2025-06|public|The value, from copies`), row);
    assert.match(row, /\+ BSI\.M\.MT\.N\.A\.A20\.A\..*− BSI\.M\.MT\.N\.A\.A20\.I\..*− BSI\.M\.MT\.N\.A\.A20\.J\./s);
    assert.deepEqual(await tab.rows('Hidden values by area'), ['MT|1|1|0']);
    await tab.settled();
    await tab.assertAccessible();
    tab.assertQuiet();
  });
});
