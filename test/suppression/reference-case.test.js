/*
 * The case has 3,150 cells, of which 52 are primary. With the order in its column ORDER and the public's view alone, the R
 * package SSBtools 1.8.6 hides the 168 cells that its column OUTCOME calls secondary.
 */
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { readTables } from '#src/gateway/suppression/read-tables.js';
import { PUBLIC } from '#src/rules/suppression/audience.js';
import { findGroups } from '#src/rules/suppression/groups.js';
import { listPrimaryCells } from '#src/rules/suppression/protect.js';
import { View } from '#src/rules/suppression/view.js';
import { familiesWith } from '../support/families.js';
import { parseCsv, series } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { assertSafe, auditOf, maskedFor } from '../support/suppression.js';

const CELLS = parseCsv(readFileSync(new URL('../cases/suppression-case.csv', import.meta.url), 'utf8')).map((row) => ({
  key: row.KEY.slice('BSI.'.length),
  period: row.TIME_PERIOD,
  value: row.OBS_VALUE,
  order: Number(row.ORDER),
  outcome: row.OUTCOME,
}));
const PRIMARY_COUNT = 52;
const SECONDARY_COUNT = 168;

const FILE = CELLS.flatMap(({ key, period, value, outcome }) =>
  series('BSI', key, { [period]: [value, { OBS_CONF: outcome === 'primary' ? 'C' : 'F' }] }),
);

describe('the reference case of secondary suppression', () => {
  it('gives away every primary cell without suppression', async () => {
    const gateway = await aGateway({
      families: familiesWith('bsi', (file) => (file.suppression = 'off')),
      stored: FILE,
    });
    assert.equal((await auditOf(gateway, 'BSI', 'public')).recoverable, PRIMARY_COUNT);
  });

  it("gets the reference's own cells, with its order and in the public's view", async () => {
    const { core } = await aGateway({
      families: familiesWith('bsi', (file) => (file.suppression = 'off')),
      stored: FILE,
    });
    const { catalogue, commit } = await core.snapshot();
    const source = { ...core.commitEnvironment(catalogue), tables: core.store.read, headCommitId: commit.id };
    const byName = new Map(CELLS.map((cell) => [`${cell.key} ${cell.period}`, cell]));
    const caseOf = ({ node, period }) => byName.get(`${node.key.text} ${period.text}`);
    const hidden = [];
    for await (const table of readTables(source, { labels: ['ECB:BSI(1.0)'], isWanted: () => true })) {
      for (const group of findGroups(table, listPrimaryCells(table), () => false)) {
        const view = new View(group, { audience: PUBLIC, isServed: () => false });
        const free = [...group.formulas.keys()].filter((cell) => cell.isStored && caseOf(cell).outcome !== 'primary');
        for (const cell of free.sort((a, b) => caseOf(a).order - caseOf(b).order)) {
          if (view.revealedBy(cell).length > 0) hidden.push(caseOf(cell));
          else view.learn(cell);
        }
      }
    }
    const expected = CELLS.filter(({ outcome }) => outcome === 'secondary');
    assert.equal(expected.length, SECONDARY_COUNT);
    assert.deepEqual(new Set(hidden), new Set(expected));
  });

  it("is safe against every reader, with at most a fifth more secondary cells than the public's view needs", async () => {
    const gateway = await aGateway({ stored: FILE });
    await assertSafe(gateway);
    const hidden = await maskedFor(gateway, 'public');
    const secondary = hidden.filter((line) => !line.endsWith(' C'));
    assert.equal(hidden.length - secondary.length, PRIMARY_COUNT);
    assert.ok(secondary.length <= 1.2 * SECONDARY_COUNT, `${secondary.length} cells are hidden as cover`);
  });
});
