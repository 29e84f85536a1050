import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import axe from 'axe-core';
import { chromium } from 'playwright-core';
import { afterTest } from '../support/cleanup.js';
import { NOW } from '../support/gateway.js';

let browser;

before(async () => {
  const executablePath =
    process.env.CHROMIUM ??
    process.env.PATH.split(delimiter)
      .map((folder) => join(folder, 'chromium'))
      .find(existsSync);
  if (!executablePath)
    throw new Error("The browser tests need Chromium. Install Debian's chromium, or name one in CHROMIUM.");
  browser = await chromium.launch({ executablePath, args: ['--disable-background-networking'] });
});

after(() => browser?.close());

/** A tab on a gateway. It keeps every request and answer, and each error of the console, which `assertQuiet` wants none of. */
export async function aTab(gateway, path, { width = 1280, colorScheme = 'light', as } = {}) {
  const context = await browser.newContext({ baseURL: gateway.url, viewport: { width, height: 900 }, colorScheme });
  afterTest(() => context.close());
  const page = await context.newPage();
  const [errors, urls, answers] = [[], [], []];
  page.setDefaultTimeout(20_000);
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  page.on('pageerror', (error) => errors.push(error.stack));
  page.on('dialog', (dialog) => errors.push(`A dialog opened: ${dialog.message()}`) && dialog.dismiss());
  page.on('request', (request) => urls.push(request.url()));
  page.on('requestfinished', (request) =>
    answers.push(
      request
        .response()
        .then((response) => response.text())
        .catch(() => ''),
    ),
  );
  await page.clock.setFixedTime(NOW);
  await page.goto(path);

  const settled = () =>
    page.waitForFunction(() => document.querySelector('h1') && !document.querySelector('.loading, [aria-busy=true]'));
  const tab = {
    page,
    urls,
    settled,
    answers: async () => (await Promise.all(answers)).join('\n'),
    link: (name) => page.getByRole('link', { name }).first(),
    button: (name) => page.getByRole('button', { name, exact: true }).first(),
    sees: (text) => page.getByText(text).first().waitFor(),
    open: (to) => page.goto(to).then(settled),
    /** The rows of a table, each with its cells joined by bars. */
    async rows(name) {
      const table = page.getByRole('table', { name, exact: true });
      await table.waitFor();
      await settled();
      return table
        .locator('tbody tr')
        .evaluateAll((rows) =>
          rows.map((row) => [...row.cells].map((cell) => cell.innerText.replace(/\s+/g, ' ').trim()).join('|')),
        );
    },
    async signIn(name) {
      await tab.button('Sign in').click();
      await page
        .getByRole('dialog')
        .getByLabel('Token')
        .fill(await gateway.tokenOf(name));
      await page.keyboard.press('Enter');
      await page.getByRole('banner').getByText(name).waitFor();
      await settled();
    },
    /** The page's own policy allows no script to be added, so axe goes in through the debugger. */
    async assertAccessible() {
      await page.evaluate(axe.source);
      const { violations } = await page.evaluate(() => window.axe.run());
      const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
      assert.deepEqual(
        serious.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
        [],
        page.url(),
      );
    },
    assertQuiet() {
      assert.deepEqual(errors, []);
      assert.deepEqual(
        urls.filter((url) => !url.replace(/^blob:/, '').startsWith(gateway.url)),
        [],
      );
    },
  };
  if (as) await tab.signIn(as);
  await settled();
  return tab;
}

export const fileNamed = (name, text) => ({ name, mimeType: 'text/csv', buffer: Buffer.from(text) });
