// Runs the shell commands of a page as a reader would, one block after another in one terminal, and compares what
// each block prints with the output that the page shows.

import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { aFile, aFolder } from '../support/cleanup.js';
import { aServer, MAIN, run } from '../support/command.js';
import { pointAt, readExamples } from './markdown.js';

const END_OF_BLOCK = '--- end of block ---';
const FAILED = 'A command has failed in the block at line';

/** Keeps the clients from sending their requests for the test's server to a proxy. */
export const WITHOUT_PROXY = { no_proxy: '127.0.0.1', NO_PROXY: '127.0.0.1' };

/**
 * The lines that run before a page's own. They report each command that fails, and stand in for the three commands that
 * would install something. The test has already started the built demo, so `make run` and `make test` only check that
 * the built command runs. The name `sdmx-gateway` exists only after `npm link`, as it does for a reader.
 */
const PRELUDE = `
set -u -o pipefail
trap 'echo "${FAILED} $BLOCK_LINE." >&2' ERR
make() { [[ "$*" == run || "$*" == test ]] && node "$BUILT_COMMAND" --version; }
npm() { [[ "$*" == link ]] && sdmx-gateway() { node "$BUILT_COMMAND" "$@"; }; }
`;

/** Fails, and says what to install, unless the program runs with these arguments. */
export function requireProgram(program, args, debianPackage) {
  const { status } = spawnSync(program, args, { stdio: 'ignore' });
  assert.equal(status, 0, `The tests of the docs cannot run ${program}. Install Debian's package ${debianPackage}.`);
}

/** Starts the demo in a scratch folder, which stands for the reader's clone. */
export async function aDemo() {
  const folder = aFolder();
  const { url, output } = await aServer(['demo'], { cwd: folder, until: /export COMPILER=\S+\n/ });
  return { folder, url, welcome: output.stdout };
}

/**
 * Runs all the `sh` blocks of a page in one shell, in the demo's folder. `pasted` is what the page tells the reader to
 * paste first. Returns the blocks, each with what it has `printed` and with `hasFailed`, and the shell's `stderr`.
 */
export async function runShellBlocks(page, { folder, url }, pasted = '') {
  requireProgram('bash', ['--version'], 'bash');
  requireProgram('curl', ['--version'], 'curl');
  requireProgram('awk', ['BEGIN {}'], 'mawk');

  const examples = await readExamples(page, 'sh');
  const commands = examples.map(
    ({ code, line }) => `BLOCK_LINE=${line}\n${pointAt(url, code)}\necho '${END_OF_BLOCK}'`,
  );
  const script = aFile([PRELUDE, pasted, ...commands].join('\n'), 'page.sh');
  const { stdout, stderr } = await run([script], {
    program: ['bash'],
    cwd: folder,
    env: { ...WITHOUT_PROXY, BUILT_COMMAND: MAIN },
  });

  const printed = stdout.split(`${END_OF_BLOCK}\n`);
  assert.equal(printed.length, examples.length + 1, `The shell stopped before the end of ${page}:\n${stderr}`);
  const blocks = examples.map((example, index) => ({
    ...example,
    page,
    printed: printed[index],
    hasFailed: stderr.includes(`${FAILED} ${example.line}.`),
  }));
  return { blocks, stderr };
}

/**
 * Fails unless a block has printed what the page shows. Within a line, `…` stands for any text. A line that has only
 * `…` stands for any number of lines, or for none.
 */
export function assertPrintsAsShown({ page, line, printed, output }) {
  const pattern = output.split('\n').map(toLinePattern).join('');
  const lines = `${printed.replaceAll('\r\n', '\n').trimEnd()}\n`;
  assert.ok(
    new RegExp(`^${pattern}$`).test(lines),
    `The commands at ${page}:${line} printed\n\n${lines}\nbut the page shows\n\n${output}\n`,
  );
}

function toLinePattern(line) {
  if (line === '…') return '(?:.*\\n)*';
  const escaped = line.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  return `${escaped.replaceAll('…', '.*')}\\n`;
}
