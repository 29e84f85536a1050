import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { aFile } from '../support/cleanup.js';
import { run } from '../support/command.js';
import { pointAt, readExamples, ROOT } from './markdown.js';
import { aDemo, assertPrintsAsShown, runShellBlocks } from './terminal.js';

/** Runs the README's JavaScript as a script of a project that has installed the package. */
async function runLibraryExample({ folder, url }, token) {
  const [example] = await readExamples('README.md', 'js');
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules', 'sdmx-gateway'));
  const script = aFile(pointAt(url, example.code), 'example.mjs', folder);
  return run([script], { program: [process.execPath], cwd: folder, env: { REPORTER: token } });
}

describe('the README', () => {
  it('starts with two targets that the Makefile has', async () => {
    const [{ code }] = await readExamples('README.md', 'sh');
    const targets = [...code.matchAll(/^make (\S+)/gm)].map(([, target]) => target);
    assert.deepEqual(targets, ['run', 'test']);
    const makefile = readFileSync(join(ROOT, 'Makefile'), 'utf8');
    for (const target of targets) assert.match(makefile, new RegExp(`^${target}:`, 'm'));
  });

  it('sends a series to the demo, reads it back, and reads its file with the library', async () => {
    const demo = await aDemo();
    const [exportLine, token] = /export REPORTER=(\S+).*/.exec(demo.welcome);

    const { blocks, stderr } = await runShellBlocks('README.md', demo, exportLine);
    for (const { hasFailed } of blocks) assert.equal(hasFailed, false, stderr);
    const shown = blocks.filter(({ output }) => output !== undefined);
    assert.equal(shown.length, 3);
    shown.forEach(assertPrintsAsShown);

    assert.deepEqual(await runLibraryExample(demo, token), {
      status: 0,
      stdout: 'M.DE.N.A.L21.A.1.U2.2240.Z01.E 2\n0 accepted\n',
      stderr: '',
    });
  });
});
