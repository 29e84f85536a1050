import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseCsv } from '../support/files.js';
import { aDemo, assertPrintsAsShown, runShellBlocks } from './terminal.js';

/** The month that the page shows in its output. A reader's month depends on the day. */
const MONTH_ON_PAGE = '2026-10';

describe('the tutorial', () => {
  it("follows one month from a reporter's file to a consumer's download", async () => {
    const demo = await aDemo();
    const { blocks, stderr } = await runShellBlocks('docs/tutorial.md', demo);
    for (const { code, hasFailed } of blocks) assert.equal(hasFailed, code.includes('send mistyped.csv'), stderr);

    const month = blocks.find(({ output }) => output === MONTH_ON_PAGE).printed.trim();
    assert.match(month, /^\d{4}-\d\d$/);
    // Only the two blocks that start the demo and link the command have no output on the page.
    for (const block of blocks.slice(2)) {
      assert.ok(block.output, `The page shows no output for the commands at line ${block.line}.`);
      assertPrintsAsShown({ ...block, output: block.output.replaceAll(MONTH_ON_PAGE, month) });
    }

    // The page leaves the figures out, because they depend on the day. So they are checked here.
    const readFile = (name) => parseCsv(readFileSync(join(demo.folder, 'sdmx-gateway-demo', name), 'utf8'));
    const downloaded = readFile('euro-area.csv');
    assert.equal(downloaded.filter((row) => Number.isFinite(parseFloat(row.OBS_VALUE))).length, 4);
    const confidential = readFile('final.csv').filter((row) => row.OBS_CONF === 'C');
    assert.deepEqual(parseCsv(blocks.at(-1).printed), confidential);
  });
});
