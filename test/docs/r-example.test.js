import assert from 'node:assert/strict';
import { join } from 'node:path';
import { aFile, aFolder } from '../support/cleanup.js';
import { aServer, run } from '../support/command.js';
import { pointAt, readExamples } from './markdown.js';
import { requireProgram, WITHOUT_PROXY } from './terminal.js';

/** The value is restricted, so it would be masked even by a server that is open to the public. */
const LOANS = `KEY,TIME_PERIOD,OBS_VALUE,OBS_STATUS,OBS_CONF
BSI.M.DE.N.A.A20.A.1.U2.2240.Z01.E,2025-01,1234567,A,N
`;

/** Starts a server that wants a token. Returns the page's R example, pointed at that server, and a consumer's token. */
async function anExampleAndToken() {
  const db = join(aFolder(), 'gateway.db');
  const imported = await run(['import', aFile(LOANS), '--db', db]);
  assert.equal(imported.status, 0, imported.stdout);
  const added = await run(['accounts', 'add', 'research', '--role', 'consumer', '--db', db]);
  const { url } = await aServer(['serve', '--db', db]);
  const [{ code }] = await readExamples('docs/consumers.md', 'r');
  return { code: pointAt(url, code), token: added.stdout.trim() };
}

function runInR(code) {
  return run([aFile(code, 'example.R')], { program: ['Rscript'], env: WITHOUT_PROXY });
}

describe('the R example of docs/consumers.md', () => {
  before(() => requireProgram('Rscript', ['-e', 'library(rsdmx)'], 'r-cran-rsdmx'));

  it('reads values and the names of codes from a server that wants a token', async () => {
    const { code, token } = await anExampleAndToken();
    const { status, stdout, stderr } = await runInR(code.replace('Bearer TOKEN', `Bearer ${token}`));
    assert.equal(status, 0, stderr);
    for (const expected of ['2025-01', '1234567', 'Germany']) assert.ok(stdout.includes(expected), stdout);
  });

  it('is refused with 401 if the argument `headers` is left out', async () => {
    const { code } = await anExampleAndToken();
    const withoutHeaders = code.replace(/,\s*headers = list\(.*?\)/, '');
    assert.notEqual(withoutHeaders, code);
    const { status, stderr } = await runInR(withoutHeaders);
    assert.equal(status, 1);
    assert.match(stderr, /status: 401/);
  });
});
