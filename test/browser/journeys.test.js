import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { fileOf, loans, parseCsv, series, shares } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { aTab, fileNamed } from './browser.js';

const houses = (area, periods) => series('BSI', `M.${area}.N.A.A22.A.1.U2.2250.Z01.E`, periods);
const MARKED = {
  '2026-01': 1000.5,
  '2026-02': [1010, { OBS_STATUS: 'E' }],
  '2026-03': [1020, { OBS_STATUS: 'B', OBS_PRE_BREAK: '1015' }],
  '2026-04': NaN,
  '2026-05': [1, { OBS_CONF: 'C' }],
  '2026-08': 1050,
  '2026-09': [1060, { OBS_STATUS: 'P' }],
};

/** For each twentieth of the chart's width, whether the first line's colour is in the plot there. */
const inkOf = (page) =>
  page.locator('.plot').evaluate((plot) => {
    const [canvas, over] = [plot.querySelector('canvas'), plot.querySelector('.u-over')];
    const step = Math.floor(over.clientWidth / 20);
    return Array.from({ length: 20 }, (_, at) => {
      const { data } = canvas
        .getContext('2d')
        .getImageData(over.offsetLeft + at * step, over.offsetTop, step, over.clientHeight);
      return data.some((red, index) => index % 4 === 0 && red < 60 && data[index + 2] > 140 && data[index + 3] > 200)
        ? '#'
        : '.';
    }).join('');
  });

describe('a statistician', () => {
  it('finds a code, charts its series, takes the data away, and goes back', async () => {
    const gateway = await aGateway({
      stored: [houses('DE', MARKED), houses('FR', { '2026-09': 7 }), loans('DE', { '2026-09': 1 })],
    });
    const tab = await aTab(gateway, '/');
    const { page } = tab;
    await page.getByRole('searchbox').pressSequentially('HOUSE pürchase');
    // The results for the first letters may show already, and their rows move when those for the whole text arrive.
    await page.waitForURL((url) => url.searchParams.get('q') === 'HOUSE pürchase');
    await page.locator('[aria-busy="false"] > .found').waitFor();
    await tab.link(/^Lending for house purchase$/).click();
    await tab.link(/^2 series in BSI with A22$/).click();
    assert.equal((await tab.rows('Values'))[0], '2026-09|1 060.0p|7');

    await page.getByText('Reference area').first().click();
    assert.deepEqual(await page.getByRole('group', { name: 'Reference area' }).locator('label').allTextContents(), [
      'DE Germany1 series',
      'FR France1 series',
    ]);
    await page.getByRole('checkbox', { name: /Germany/ }).check();
    await tab.sees('1 series, 7 observations');
    assert.deepEqual(
      (await tab.rows('Values')).map((row) => row.split('|').slice(0, 2).join(' ')),
      [
        '2026-09 1 060.0p',
        '2026-08 1 050.0',
        '2026-05 maskedc',
        '2026-04 missing',
        '2026-03 1 020.0b',
        '2026-02 1 010.0e',
        '2026-01 1 000.5',
      ],
    );
    assert.equal(await page.getByRole('list', { name: 'Marks' }).getByRole('listitem').count(), 5);
    assert.equal(await page.locator('figcaption').innerText(), 'Euro, millions');
    assert.match(await inkOf(page), /^#{5,6}\.{11,12}#{3}$/);

    const [saved] = await Promise.all([page.waitForEvent('download'), tab.button('Download').click()]);
    assert.equal(parseCsv(readFileSync(await saved.path(), 'utf8'))[0].OBS_VALUE, '1000.5');
    assert.equal(parseCsv(await (await fetch(await page.locator('pre').innerText())).text()).length, 7);

    const shared = await aTab(gateway, page.url());
    assert.deepEqual(await shared.rows('Values'), await tab.rows('Values'));
    await page.goBack();
    await tab.sees('2 series, 8 observations');
    await page.goBack();
    await page.goBack();
    await tab.link(/^Lending for house purchase$/).waitFor();
    assert.equal(await page.getByRole('searchbox').inputValue(), 'HOUSE pürchase');
    tab.assertQuiet();
  });

  it('pastes a key, sees it decoded, and gets to its data by keyboard alone', async () => {
    const tab = await aTab(await aGateway({ stored: loans('DE', { '2026-09': 1 }) }), '/');
    const press = async (...keys) => {
      for (const key of keys) await tab.page.keyboard.press(key);
    };
    await press('Tab', 'Enter', 'Tab');
    await tab.page.keyboard.insertText(`BSI.${loans('DE').key}`);
    assert.deepEqual((await tab.rows('The key in BSI')).slice(0, 2), [
      'Frequency FREQ|M|Monthly',
      'Reference area REF_AREA|DE|Germany',
    ]);
    await press('Tab', 'Enter');
    assert.match((await tab.rows('Values'))[0], /^2026-09\|1\|/);
    assert.equal(await tab.page.evaluate(() => document.activeElement.tagName), 'H1');
    tab.assertQuiet();
  });

  it("reads a family's rules in plain words", async () => {
    const tab = await aTab(await aGateway(), '/flows/SSI');
    await tab.sees('At any other time, it needs a note, and is then held until a compiler approves.');
    await tab.sees('Where SSI_INDICATOR is N30, a year is due on 31 May after its end.');
    assert.ok((await tab.rows('Attributes of a sibling group')).includes('UNIT|Unit mandatory|Compiler|CL_UNIT'));
    tab.assertQuiet();
  });
});

describe('a reporter', () => {
  it('says that a suspect column does not matter, and sends the file under an embargo', async () => {
    const gateway = await aGateway();
    const tab = await aTab(gateway, '/transmit', { as: 'ncb-de' });
    const { page } = tab;
    const file = fileOf(loans('DE', { '2026-09': [102, { 'Desk, "east"': 'C' }] }));
    await page.locator('input[type=file]').setInputFiles(fileNamed('loans.csv', file));
    assert.match((await tab.rows('Findings'))[0], /error unread-flags/);
    await page.getByLabel('Ignore “Desk, "east"”').check();
    await tab.sees('This file would be accepted');

    // Half a time is no embargo, so the file must not go yet.
    const embargo = page.getByLabel('Embargo until');
    await embargo.pressSequentially('10');
    await embargo.blur();
    assert.ok(await tab.button('Send').isDisabled());
    await embargo.fill('2026-10-27T10:00');
    await embargo.blur();
    await tab.sees('it would wait for the end of its embargo on 27 Oct 2026, 10:00 Frankfurt time');
    await tab.assertAccessible();
    await tab.button('Send').click();
    await tab.sees('No query shows its data yet');
    await tab.open('/status');
    await tab.sees('under embargo until 27 Oct 2026, 10:00');

    gateway.setTime('2026-10-27T09:00:00Z');
    await gateway.tick();
    assert.deepEqual(await gateway.as('public').values(loans('DE')), { '2026-09': 102 });
    tab.assertQuiet();
  });

  it('sends a faulty file, mends it, and sends it again', async () => {
    const gateway = await aGateway({ stored: loans('DE', { '2025-01': 100 }) });
    const tab = await aTab(gateway, '/transmit', { as: 'ncb-de' });
    const { page } = tab;
    await page
      .locator('input[type=file]')
      .setInputFiles(fileNamed('loans.csv', fileOf(loans('DE', { '2025-01': 101, '2026-09': 'many' }))));
    assert.match((await tab.rows('Findings')).join('\n'), /^3\|error bad-value\|OBS_VALUE "many" is not a number/m);
    assert.ok(await tab.button('Send').isDisabled());

    const dataTransfer = await page.evaluateHandle(
      (text) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([text], 'loans.csv'));
        return transfer;
      },
      fileOf(loans('DE', { '2025-01': 101, '2026-09': 102 })),
    );
    await page.locator('.drop').dispatchEvent('drop', { dataTransfer });
    await tab.sees('Give the reason in a note, and you can send it');
    assert.ok(await tab.button('Send').isDisabled());
    assert.deepEqual(await gateway.as('public').values(loans('DE')), { '2025-01': 100 });

    await page.getByLabel('Note').fill('One bank reported late');
    await tab.sees('This file would be accepted');
    let letThrough;
    const waiting = new Promise((resolve) => (letThrough = resolve));
    await page.route('**/api/transmissions', (route) => waiting.then(() => route.continue()));
    await tab.button('Send').click();
    await page.getByRole('progressbar').waitFor();
    letThrough();
    await tab.sees('Accepted.');
    await tab.sees('One bank reported late');
    assert.deepEqual(await gateway.as('public').values(loans('DE')), { '2025-01': 101, '2026-09': 102 });

    await tab.link('Desk').click();
    await page.getByRole('link', { name: 'BSI monthly' }).waitFor();
    assert.match((await tab.rows('Reporters against periods'))[0], /^ncb-de\|complete\|overdue/);
    assert.equal((await tab.rows('Next deadlines'))[0], '21 Oct 2026|BSI 2026-09');
    tab.assertQuiet();
  });
});

describe('a compiler', () => {
  it('approves a held revision, and sees the new vintage', async () => {
    const gateway = await aGateway({ now: '2026-10-01T09:00:00Z', stored: shares('DE', { 2019: 30, 2020: 31.5 }) });
    gateway.setTime('2026-10-12T09:00:00Z');
    await gateway.as('ncb-de').send(shares('DE', { 2020: 32.7 }), { note: 'a merger' });
    const tab = await aTab(gateway, '/status', { as: 'compiler' });
    const { page } = tab;
    await tab.link('No. 2').click();
    await tab.sees(/Germany · .* · Percent/);
    assert.equal((await tab.rows('Changes'))[1], '2020|31.5|32.7|+1.2|+3.8 %|extraordinary');
    await page.getByLabel('Reason').fill('Confirmed');
    await tab.button('Approve').click();
    await tab.sees(/approved by compiler.*Confirmed/);

    await tab.link(`SSI.${shares('DE').key}`).click();
    await tab.link('Values').click();
    assert.match((await tab.rows('Values'))[0], /^2020\|32.7\|/);
    await tab.link('Vintages').click();
    assert.deepEqual(await tab.rows('Revisions'), ['12 Oct 2026, 11:00|2020|31.5|32.7|+1.2|+3.8 %']);
    assert.deepEqual(await page.locator('.readout .name').allInnerTexts(), [
      '12 Oct 2026, 11:00 (latest)',
      '1 Oct 2026, 11:00',
    ]);
    await tab.link('Values').click();
    await page.getByLabel('As of').fill('2026-10-05');
    await tab.button('Apply').click();
    await tab.sees('as they stood on 5 Oct 2026');
    assert.match((await tab.rows('Values'))[0], /^2020\|31.5\|/);

    await tab.link('Transmissions').click();
    await page.getByLabel('Status').selectOption('held');
    await tab.sees('No receipt fits');
    tab.assertQuiet();
  });
});
