import assert from 'node:assert/strict';
import { loans, rulesOf } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { read } from '../support/reading.js';
import { workbookOf } from '../support/workbook.js';

const PORTAL = [
  ['DATE', 'TIME PERIOD', 'Bread (fresh) (PRICES.M.DE.BREAD)', 'Milk (PRICES.Q.DE.MILK)'],
  ['2026-02-28', '2026Feb', '1.5'],
  ['2026-03-31', '2026Mar', '', '7'],
];
const csv = (rows) => rows.map((cells) => `"${cells.join('","')}"\n`).join('');
const COLUMNS = 'PRODUCT TIME_PERIOD OBS_VALUE OBS_STATUS';

describe('a download from the ECB', () => {
  for (const [what, file] of Object.entries({ CSV: csv(PORTAL), 'a workbook': workbookOf({ Data: PORTAL }) })) {
    it(`has a column for each series, and no observation in an empty cell, as ${what}`, async () => {
      assert.deepEqual(await (await read(file)).cells(COLUMNS), ['BREAD 2026-02 1.5 _', 'MILK 2026-Q1 7 _']);
    });
  }

  it('has the statuses of the old warehouse beside the series on their left', async () => {
    const result = await read(
      'Data Source in SDW: null\n,PRICES.M.DE.BREAD,,PRICES.M.DE.MILK\nPeriod\\Unit:,[Euro],,[Euro]\n,,obs. status,,obs. status\n' +
        '2026Sep,2,Provisional value (P),3,Estimated value (E)\n',
    );
    assert.deepEqual([result.findings, await result.cells(COLUMNS)], [[], ['BREAD 2026-09 2 P', 'MILK 2026-09 3 E']]);
  });

  for (const [what, row, rule] of [
    ['a decimal comma without quotes', '2026-06-30,2026Jun,1,5,', 'unreadable'],
    ['a day that is not in its period', '2026-04-30,2026May,1', 'bad-period'],
  ]) {
    it(`is rejected for ${what}`, async () => {
      assert.equal(rulesOf(await read(`${csv(PORTAL)}${row}\n`))[0], `error ${rule}`);
    });
  }

  it('is rejected from a reporter where it is on another scale than the series', async () => {
    const file = `,BSI.${loans('DE').key}\nPeriod\\Unit:,[Billions of Euro]\n2026Sep,5.5\n`;
    assert.deepEqual(rulesOf(await (await aGateway()).as('ncb-de').send(file)), ['error unit-mismatch']);
  });
});
