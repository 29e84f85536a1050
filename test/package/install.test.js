import assert from 'node:assert/strict';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { aFile, aFolder } from '../support/cleanup.js';
import { aServer, run } from '../support/command.js';
import { fileOf, loans } from '../support/files.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));

async function npm(args, cwd) {
  const { status, stdout, stderr } = await run(args, { program: ['npm'], cwd });
  assert.equal(status, 0, stderr);
  return stdout;
}

async function assertWorksFrom(source) {
  const cwd = aFolder();
  aFile(JSON.stringify({ private: true, allowScripts: { sqlite3: true } }), 'package.json', cwd);
  await npm(['install', source], cwd);
  const options = { cwd, program: [join(cwd, 'node_modules/.bin/sdmx-gateway')] };
  const imported = await run(['import', aFile(fileOf(loans('DE', { '2024-01': 1.5 })))], options);
  assert.equal(imported.status, 0, imported.stderr);
  const { url } = await aServer(['serve', '--public'], options);
  assert.match(await (await fetch(`${url}/service/data/BSI?format=csvdata`)).text(), /,2024-01,1.5,A,F,/);
  for (const path of ['/', '/assets/app.js']) assert.equal((await fetch(url + path)).status, 200);
}

describe('the package, installed outside the checkout,', () => {
  it('imports and serves a file when it comes from npm pack', async () => {
    const folder = aFolder();
    const printed = await npm(['pack', '--silent', '--pack-destination', folder], ROOT);
    await assertWorksFrom(join(folder, printed.trim().split('\n').at(-1)));
  });

  it('imports and serves a file when it comes from a git URL, as last committed', () =>
    assertWorksFrom(`git+${pathToFileURL(ROOT)}`));
});
