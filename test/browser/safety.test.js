import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import { loans, series, shares } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { codelist, structureMessage } from '../support/xml.js';
import { aTab, fileNamed } from './browser.js';

const MARKUP = '<img src=x onerror=alert(1)><b id=injected>bold</b>';
const SECRETS = /987.?654|876.?543|765.?432|a secret/;
const DE = `/data/BSI/${loans('DE').key}`;
const OPEN_PAGES = [
  '/',
  '/?q=loans',
  `/?q=${loans('IT').key}`,
  '/codelists',
  '/codelists/CL_BS_ITEM?q=A20',
  '/flows/BSI',
  '/data/BSI',
  DE,
  `${DE}?view=vintages`,
  `${DE}?asOf=2026-10-05`,
  '/data/BSI/M.IT',
  '/data/MIR',
];
const PAGES = [...OPEN_PAGES, '/transmit', '/transmissions', '/transmissions/3', '/status'];

/** Markup in a code's name, a comment and a note; a masked value that was once free; a hidden series; a held revision. */
async function aStore() {
  const gateway = await aGateway({
    now: '2026-10-01T09:00:00Z',
    structures: structureMessage(codelist('CL_BS_ITEM', { A20: `Loans ${MARKUP.replaceAll('<', '&lt;')}` })),
    stored: [
      loans('DE', { '2026-07': [1, { OBS_COM: MARKUP }], '2026-08': 876543 }),
      loans('FR', { '2026-08': 2 }),
      loans('IT', { '2026-08': 765432 }, { AVAILABILITY: 'E' }),
      shares('DE', { 2020: 30 }),
    ],
  });
  gateway.setTime('2026-10-12T09:00:00Z');
  await gateway.as('compiler').send(
    loans('DE', {
      '2026-07': 1.5,
      '2026-08': [987654, { OBS_CONF: 'C', OBS_COM: 'a secret' }],
      '2026-09': [3, { OBS_STATUS: 'P' }],
    }),
  );
  await gateway.as('ncb-de').send(shares('DE', { 2020: [31, { OBS_COM: MARKUP }] }), { note: MARKUP });
  return gateway;
}

describe('the web app', () => {
  it('shows markup in a name, a comment, a note, a file or the address as text', async () => {
    const tab = await aTab(await aStore(), '/', { as: 'compiler' });
    for (const path of [
      '/?q=onerror',
      '/codelists/CL_BS_ITEM?q=A20',
      DE,
      '/transmissions',
      '/transmissions/3',
      '/transmit',
    ]) {
      await tab.open(path);
      if (path === '/transmit')
        await tab.page
          .locator('input[type=file]')
          .setInputFiles(fileNamed(MARKUP, `KEY,TIME_PERIOD,OBS_VALUE\nBSI.${loans('DE').key},2026-01,${MARKUP}\n`));
      await tab.page.getByRole('cell', { name: MARKUP }).first().waitFor();
      assert.equal(await tab.page.locator('#injected, main img').count(), 0, path);
    }
    await tab.open(`/?q=${encodeURIComponent(MARKUP)}`);
    assert.equal(await tab.page.locator('#injected').count(), 0);
    tab.assertQuiet();
  });

  for (const as of [undefined, 'consumer', 'ncb-fr']) {
    it(`has no hidden value in any page or answer for ${as ?? 'the public'}`, async () => {
      const tab = await aTab(await aStore(), '/', { as });
      for (const path of PAGES.filter((one) => one !== '/transmissions/3')) {
        await tab.open(path);
        assert.doesNotMatch((await tab.page.content()) + (await tab.answers()), SECRETS, path);
      }
      assert.match(await tab.answers(), /\[1\.5,/);
      tab.assertQuiet();
    });
  }

  it('keeps the token for the tab and out of every URL, and forgets what it showed on signing out', async () => {
    const gateway = await aStore();
    const tab = await aTab(gateway, DE, { as: 'compiler' });
    const { page } = tab;
    const token = await gateway.tokenOf('compiler');
    await tab.open(DE);
    assert.match((await tab.rows('Values'))[1], /C 987 654.*a secret/);
    await tab.button('curl').click();
    assert.ok(
      ![...tab.urls, await page.content(), JSON.stringify(await page.context().storageState())].some((text) =>
        text.includes(token),
      ),
    );
    const other = await page.context().newPage();
    await other.goto('/');
    await other.getByRole('button', { name: 'Sign in' }).waitFor();
    await tab.button('Sign out').click();
    await tab.sees('masked');
    assert.doesNotMatch(await page.content(), SECRETS);
    tab.assertQuiet();
  });

  for (const [width, colorScheme] of [
    [1280, 'light'],
    [1280, 'dark'],
    [400, 'light'],
    [400, 'dark'],
  ]) {
    it(`has no serious violation of accessibility, and fits, at ${width} px in ${colorScheme}`, async () => {
      const tab = await aTab(await aStore(), '/status', { width, colorScheme });
      await tab.button('Sign in').click();
      await tab.assertAccessible();
      await tab.page.keyboard.press('Escape');
      await tab.signIn('compiler');
      for (const path of PAGES) {
        await tab.open(path);
        if (path === '/transmit')
          await tab.page
            .locator('input[type=file]')
            .setInputFiles(fileNamed('junk.csv', 'junk'))
            .then(() => tab.sees('would be rejected'));
        if (path === DE)
          await tab.page.locator('details').evaluateAll((all) => all.forEach((one) => (one.open = true)));
        await tab.assertAccessible();
        assert.ok((await tab.page.evaluate(() => document.documentElement.scrollWidth)) <= width, path);
      }
      tab.assertQuiet();
    });
  }

  it('says what to do when a token, an address or the gateway is wrong', async () => {
    const tab = await aTab(await aGateway({ isPublic: false }), '/data/BSI');
    await tab.sees('This page needs a token');
    await tab.button('Sign in').click();
    await tab.page.getByRole('dialog').getByLabel('Token').fill('wrong');
    await tab.button('Use this token').click();
    await tab.sees('The token is wrong, revoked or expired');
    await tab.open('/codelists/CL_NONE');
    await tab.sees(/There is no codelist "CL_NONE"/);
    await tab.page.route('**/api/flows', (route) => route.abort(), { times: 1 });
    await tab.open('/');
    await tab.sees('The gateway does not answer');
    await tab.button('Try again').click();
    await tab.link('Balance Sheet Items').waitFor();
  });

  it('asks only for what it shows of 10,000 codes and 40,000 series, and says that it cannot draw them all', async () => {
    const gateway = await aGateway();
    const ids = Array.from({ length: 10_000 }, (_, at) => `X${at}`);
    await gateway
      .as('compiler')
      .post(
        '/sdmx/v2/structure/codelist/ECB/CL_BS_ITEM/1.0',
        `code,name\n${ids.map((id) => `${id},Item ${id}`).join('\n')}`,
      );
    await gateway
      .as('compiler')
      .send(
        ['AT', 'BE', 'DE', 'FR'].flatMap((area) =>
          ids.map((id) => series('BSI', `M.${area}.N.A.${id}.A.1.U2.2240.Z01.E`, { '2026-01': 1 })),
        ),
      );
    const tab = await aTab(gateway, '/codelists/CL_BS_ITEM');
    assert.equal((await tab.rows('Codes')).length, 100);
    await tab.page.getByRole('searchbox').fill('item x9999');
    await tab.link('4 series in BSI with X9999').click();
    assert.deepEqual(await tab.rows('Values'), ['2026-01|1|1|1|1']);
    await tab.link('Clear the selection').click();
    await tab.sees('too large to draw');
    assert.equal((await tab.rows('Series')).length, 25);
    assert.ok((await tab.page.locator('*').count()) < 3000);
    assert.equal(tab.urls.filter((url) => url.includes('/data/dataflow/')).length, 1);
    tab.assertQuiet();
  });

  it('comes under a strict policy, with a script of under 150 kB gzipped', async () => {
    const reader = (await aGateway()).as('public');
    const policy = (await reader.get('/')).headers['content-security-policy'];
    assert.match(policy, /^default-src 'none';script-src 'self';style-src 'self';/);
    assert.doesNotMatch(policy, /unsafe|\*|https?:|data:/);
    assert.ok(gzipSync((await reader.get('/assets/app.js')).bytes).length < 150_000);
  });
});
