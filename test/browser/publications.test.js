import assert from 'node:assert/strict';
import { loans } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { store } from '../support/publications.js';
import { aTab } from './browser.js';

describe('a publication', () => {
  it('is added and cancelled at the desk, announced on the start page, and opened after a confirmation', async () => {
    const gateway = await aGateway({ stored: loans('DE', { '2026-08': 100 }) });
    const desk = await aTab(gateway, '/status', { as: 'compiler', width: 400 });
    await desk.page.getByLabel('Flow to publish').selectOption('BSI');
    await desk.button('Publish BSI by hand').click();
    await desk.sees('BSI is scheduled');
    await store(gateway, loans('DE', { '2026-09': 110 }));
    await desk.page.getByLabel('Time in Frankfurt').fill('2026-10-27T10:00');
    await desk.button('Publish at that time').click();
    assert.match((await desk.rows('Publications'))[0], /^BSI\|27 Oct 2026, 10:00\|coming\|.*\|compiler\|Cancel$/);
    await desk.sees('has data that are not published yet');
    await desk.assertAccessible();

    const visitor = await aTab(gateway, '/');
    assert.match((await visitor.rows('Coming publications'))[0], /^27 Oct 2026, 10:00\|BSI /);
    await visitor.assertAccessible();

    await desk.button('Cancel publication 1').click();
    await desk.sees('cancelled');
    await desk.button('Publish now').click();
    await desk.sees('That cannot be taken back.');
    assert.deepEqual(await gateway.as('public').values(loans('DE')), { '2026-08': 100 });
    await desk.button('Yes, publish BSI now').click();
    await desk.sees('has no unpublished data');
    assert.deepEqual(await gateway.as('public').values(loans('DE')), { '2026-08': 100, '2026-09': 110 });
    for (const tab of [desk, visitor]) tab.assertQuiet();
  });
});
