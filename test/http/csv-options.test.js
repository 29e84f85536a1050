import assert from 'node:assert/strict';
import { classesOf, deleting, prices, series } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { PRICES } from '../support/xml.js';

const URL = '/sdmx/v2/data/dataflow/ECB/PRICES/1.0/M?attributes=OBS_STATUS,BREAKS';
const STORED = prices('DE', { '2026-01': [1.5, { OBS_STATUS: 'A' }] }, { BREAKS: 'a: b' });
const accept = (options, version = '2.1.0') => ({
  Accept: `application/vnd.sdmx.data+csv; version=${version}; ${options}`,
});

describe("SDMX-CSV's options", () => {
  const cases = {
    'labels=both': [
      'STRUCTURE,STRUCTURE_ID,ACTION,FREQ: Frequency,REF_AREA: Reference area,PRODUCT: product,TIME_PERIOD: Time period or range,OBS_VALUE: Observation value,OBS_STATUS: Observation status,BREAKS: Breaks',
      'dataflow,ECB:PRICES(1.0): PRICES,M,M: Monthly,DE: Germany,BREAD: Bread,2026-01,1.5,A: Normal value,a: b',
    ],
    'labels=name; keys=both': [
      'STRUCTURE,STRUCTURE_ID,STRUCTURE_NAME,ACTION,SERIES_KEY,OBS_KEY,FREQ,Frequency,REF_AREA,Reference area,PRODUCT,product,TIME_PERIOD,Time period or range,OBS_VALUE,Observation value,OBS_STATUS,Observation status,BREAKS,Breaks',
      'dataflow,ECB:PRICES(1.0),PRICES,M,M.DE.BREAD,M.DE.BREAD.2026-01,M,Monthly,DE,Germany,BREAD,Bread,2026-01,,1.5,,A,Normal value,a: b,',
    ],
    'keys=series': [
      'STRUCTURE,STRUCTURE_ID,ACTION,SERIES_KEY,FREQ,REF_AREA,PRODUCT,TIME_PERIOD,OBS_VALUE,OBS_STATUS,BREAKS',
      'dataflow,ECB:PRICES(1.0),M,M.DE.BREAD,M,DE,BREAD,2026-01,1.5,A,a: b',
    ],
  };
  for (const [options, lines] of Object.entries(cases)) {
    it(`${options} gives the standard's columns, and reads back`, async () => {
      const compiler = (await aGateway({ structures: PRICES, stored: STORED })).as('compiler');
      const { text } = await compiler.get(URL, accept(options));
      assert.deepEqual(text.trim().split('\r\n'), lines);
      const receipt = await compiler.send(text);
      assert.deepEqual([receipt.findings, classesOf(receipt)], [[], { unchanged: 1 }]);
    });

    it(`${options} keeps a history whole`, async () => {
      const source = (await aGateway({ structures: PRICES, stored: [STORED, prices('FR', { '2026-01': 2 })] })).as(
        'compiler',
      );
      await source.send(deleting([...prices('FR'), ...prices('DE', undefined, { BREAKS: '-' })]));
      const { text } = await source.get('/service/data/PRICES?includeHistory=true', accept(options));
      assert.deepEqual(
        await (await aGateway({ structures: PRICES, stored: text })).as('compiler').rows({ flow: 'PRICES' }),
        await source.rows({ flow: 'PRICES' }),
      );
    });
  }

  it('timeFormat=normalized gives each period by its end, at the highest frequency of the answer', async () => {
    const stored = [
      STORED,
      series('PRICES', 'A.DE.BREAD', { 2024: 1 }),
      series('PRICES', 'Q.DE.BREAD', { '2024-Q1': 1 }),
      series('PRICES', 'D.DE.BREAD', { '2024-02-03': 1 }),
    ];
    const reader = (await aGateway({ structures: PRICES, stored })).as('public');
    const periods = (key) =>
      reader.cells({ flow: 'PRICES', key }, 'TIME_PERIOD', { format: 'sdmx-csv-1.0', timeFormat: 'normalized' });
    assert.deepEqual(
      [await periods('A'), await periods('A+Q'), await periods('A+D')],
      [['2024'], ['2024-12', '2024-03'], ['2024-12-31', '2024-02-03']],
    );
  });

  it('get 406 in a format that lacks them', async () => {
    const reader = (await aGateway({ structures: PRICES, stored: STORED })).as('public');
    for (const headers of [accept('labels=name', '1.0.0'), accept('keys=all'), { Accept: 'text/csv;labels=both' }])
      assert.equal((await reader.get(URL, headers)).status, 406);
  });
});
