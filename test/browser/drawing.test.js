import assert from 'node:assert/strict';
import { loans } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { months } from '../support/months.js';
import { aTab } from './browser.js';

describe('the figures of a page', () => {
  it('leave a gap in one line where another has values', async () => {
    const gap = [10, 10, ...Array(5).fill(undefined), 90, 90];
    const tab = await aTab(
      await aGateway({
        stored: [loans('AT', months('2025-01', Array(9).fill(0))), loans('BE', months('2025-01', gap))],
      }),
      '/data/BSI',
    );
    await tab.rows('Values');
    const coloured = await tab.page.locator('canvas').evaluate((canvas) => {
      const { width, height } = canvas;
      const { data } = canvas.getContext('2d').getImageData(0.4 * width, 0, 0.3 * width, 0.7 * height);
      return data.filter((red, at) => at % 4 === 0 && data[at + 3] > 200 && Math.abs(red - data[at + 2]) > 60).length;
    });
    assert.equal(coloured, 0);
  });

  it('give no revision across a change of unit, and a percentage to its first decimal', async () => {
    const gateway = await aGateway({ stored: loans('DE', { '2026-09': 1000 }) });
    await gateway.as('compiler').send(loans('DE', { '2026-09': 2049 }));
    await gateway.as('compiler').send(loans('DE', { '2026-09': 2.049 }, { UNIT_MULT: 9 }));
    const rows = await (await aTab(gateway, `/data/BSI/${loans('DE').key}?view=vintages`)).rows('Revisions');
    assert.deepEqual(
      rows.map((row) => row.split('|').slice(2).join('|')),
      ['2 049 Euro, millions|2.049 Euro, billions||', '1 000|2 049|+1 049|+104.9 %'],
    );
  });

  it('round a long value, say so, and give all its digits on request', async () => {
    const stored = loans('DE', { '2026-08': 1.5, '2026-09': 3.676016961517272 });
    const tab = await aTab(await aGateway({ stored }), `/data/BSI/${loans('DE').key}`);
    const values = async () => (await tab.rows('Values')).map((row) => row.split('|')[1]);
    assert.deepEqual(await values(), ['3.67602', '1.50000']);
    await tab.sees('rounded on this page');
    await tab.link('Show all digits').click();
    await tab.link('Round long values').waitFor();
    assert.equal((await values())[0], '3.676016961517272');
  });

  it('are as of a time in Frankfurt where the address gives no zone', async () => {
    const tab = await aTab(
      await aGateway({ stored: loans('DE', { '2026-09': 1 }) }),
      '/data/BSI?asOf=2026-10-12T11:30:00',
    );
    assert.match(await tab.page.locator('.notice').innerText(), /12 Oct 2026, 11:30/);
  });
});

describe('the keyboard', () => {
  it('stays in the field that has changed the periods, which follows Back', async () => {
    const tab = await aTab(await aGateway({ stored: loans('DE', { '2025-09': 1, '2026-09': 2 }) }), '/data/BSI');
    const field = tab.page.getByLabel('From');
    await field.fill('2026');
    await field.press('Enter');
    await tab.sees('1 series, 1 observation');
    assert.deepEqual(
      [await field.evaluate((own) => own === document.activeElement), await field.inputValue()],
      [true, '2026'],
    );
    await tab.page.goBack();
    await tab.sees('1 series, 2 observations');
    assert.equal(await field.inputValue(), '');
  });
});

describe('an address that leads nowhere', () => {
  it('gets a page that says so', async () => {
    assert.equal(await (await aTab(await aGateway(), '/nope')).page.locator('h1').innerText(), 'No such page');
  });
});
