import assert from 'node:assert/strict';
import { flows, reclassified, stocks } from '../support/derived.js';
import { fileOf, loans } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { months } from '../support/months.js';
import { aTab, fileNamed } from './browser.js';

describe('a finding', () => {
  it('is drawn on the receipt and explained by its reporter, and accepted at the desk', async () => {
    const gateway = await aGateway({ stored: loans('DE', months('2025-09', Array(12).fill(1000))) });
    const reporter = await aTab(gateway, '/transmit', { as: 'ncb-de' });
    await reporter.page
      .locator('input[type=file]')
      .setInputFiles(fileNamed('loans.csv', fileOf(loans('DE', { '2026-09': 2000 }))));
    assert.match((await reporter.rows('Findings'))[0], /^2\|warning outlier\|2000 follows 1000/);
    await reporter.button('Send').click();
    await reporter.page.getByRole('img', { name: /A chart of 1 line/ }).waitFor();
    await reporter.page.getByLabel('Why the data are right').fill('<b>A bank has moved here</b>');
    await reporter.button('Explain').click();
    await reporter.sees(/Explained by ncb-de/);

    const desk = await aTab(gateway, '/status', { as: 'compiler', width: 400 });
    await desk.button('Details of finding 1').click();
    await desk.sees('<b>A bank has moved here</b>');
    await desk.settled();
    await desk.assertAccessible();
    await desk.button('Accept').click();
    await desk.sees('The quality checks have no open finding.');
    assert.equal((await gateway.as('compiler').get('/api/findings?status=accepted')).body.total, 1);
    for (const tab of [reporter, desk]) tab.assertQuiet();
  });
});

describe('a compilation', () => {
  it("is rehearsed and run from the desk, and a derived value's inputs are shown", async () => {
    const gateway = await aGateway({
      stored: [stocks('DE', '2026-08', [100, 130]), reclassified('DE', '2026-09', [5])],
    });
    const tab = await aTab(gateway, '/status', { as: 'compiler' });
    await tab.button('Dry run of BSI').click();
    assert.match((await tab.rows('Findings'))[0], /not-derived\|.*nothing is known for AT/);
    await gateway.as('compiler').assertAbsent(flows('DE'));
    await tab.button('Compile BSI').click();
    await tab.sees('Compilation of BSI');

    await tab.open(`/data/BSI/${flows('DE').key}`);
    await tab.link('Derived: the inputs of 2026-09').click();
    assert.deepEqual(
      (await tab.rows('Inputs')).map((row) => row.split('|').slice(0, 2).join(' ')),
      ['stock 130', 'previous stock 100', 'adjustment 5 5', 'adjustment 6 none', 'adjustment 7 none'],
    );
    await tab.assertAccessible();
    tab.assertQuiet();
  });
});
