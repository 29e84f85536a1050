import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { aFile, aFolder } from '../support/cleanup.js';
import { aServer, run } from '../support/command.js';
import { fileOf, loans } from '../support/files.js';
import { aToken } from '../support/live.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const FILE = fileOf(loans('DE', { '2024-01': 1.5 }));

/** Runs a program that must succeed, and returns its standard output. */
async function succeed([program, ...args], options) {
  const { status, stdout, stderr } = await run(args, { ...options, program: [program] });
  assert.equal(status, 0, stdout + stderr);
  return stdout;
}

/**
 * Packs the checkout's SQLite driver as a prebuilt binary, and returns the environment that points sqlite3's install
 * script to it. Where that script can download no binary, it would otherwise compile for two minutes in each install.
 */
async function offerBuiltDriver() {
  const driver = join(ROOT, 'node_modules/sqlite3');
  const { version, binary } = JSON.parse(readFileSync(join(driver, 'package.json'), 'utf8'));
  const folder = aFolder();
  const name = `sqlite3-v${version}-napi-v${binary.napi_versions.at(-1)}-${process.platform}-${process.arch}.tar.gz`;
  await succeed(['tar', '-czf', join(folder, name), 'build/Release/node_sqlite3.node'], { cwd: driver });
  return { npm_config_sqlite3_local_prebuilds: folder };
}

/** Installs the package into a new project, and returns that project's folder. */
async function install(source) {
  const cwd = aFolder();
  aFile(JSON.stringify({ private: true, allowScripts: { sqlite3: true } }), 'package.json', cwd);
  await succeed(['npm', 'install', '--prefer-offline', source], { cwd, env: await offerBuiltDriver() });
  return cwd;
}

async function assertCommandWorks(cwd) {
  const options = { cwd, program: [join(cwd, 'node_modules/.bin/sdmx-gateway')] };
  const imported = await run(['import', aFile(FILE)], options);
  assert.equal(imported.status, 0, imported.stderr);
  const { url } = await aServer(['serve', '--public'], options);
  assert.match(await (await fetch(`${url}/service/data/BSI?format=csvdata`)).text(), /,2024-01,1.5,A,F,/);
  for (const path of ['/', '/assets/app.js']) assert.equal((await fetch(url + path)).status, 200);
}

/** A user's script that imports all three entry points. It is JavaScript that the type checker can check too. */
const SCRIPT = `
import { validate } from 'sdmx-gateway';
import { send } from 'sdmx-gateway/client';
import { serve } from 'sdmx-gateway/server';

/** @param {string} path @param {string} token */
export async function validateAndSend(path, token) {
  const report = await validate({ path });
  const { url, close } = await serve({ db: 'library.db', port: 0 });
  const receipt = await send({ path }, { url, token });
  await close();
  return [report.status, receipt.status, receipt.counts.new].join(' ');
}
`;

async function assertLibraryWorks(cwd) {
  aFile(SCRIPT, 'script.mjs', cwd);
  const call = `
    import { validateAndSend } from './script.mjs';
    console.log(await validateAndSend(...process.argv.slice(1)));`;
  const token = await aToken(join(cwd, 'library.db'), 'compiler');
  const node = [process.execPath, '--input-type=module', '--eval', call];
  assert.equal(await succeed([...node, aFile(FILE), token], { cwd }), 'accepted accepted 1\n');
  // Under --strict, an import without declarations is an error.
  const options = '--noEmit --strict --allowJs --checkJs --module nodenext --target es2022'.split(' ');
  await succeed([join(ROOT, 'node_modules/.bin/tsc'), ...options, 'script.mjs'], { cwd });
}

describe('the package, installed outside the checkout,', () => {
  it('works as a command and as a library when it comes from npm pack', async () => {
    const folder = aFolder();
    // make has built dist/ already. The install from git covers the prepare script.
    const printed = await succeed(['npm', 'pack', '--silent', '--ignore-scripts', '--pack-destination', folder], {
      cwd: ROOT,
    });
    const project = await install(join(folder, printed.trim().split('\n').at(-1)));
    await assertCommandWorks(project);
    await assertLibraryWorks(project);
  });

  it('works as a command and as a library when it comes from a git URL, as last committed', async () => {
    const project = await install(`git+${pathToFileURL(ROOT)}`);
    await assertCommandWorks(project);
    await assertLibraryWorks(project);
  });
});
