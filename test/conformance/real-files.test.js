import assert from 'node:assert/strict';
import { classesOf, parseCsv, rulesOf } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { dataflow, dataStructure, structureMessage } from '../support/xml.js';
import { real } from './shared.js';

const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');
const monthOf = (text) => `${text.slice(0, 4)}-${String(MONTHS.indexOf(text.slice(4)) + 1).padStart(2, '0')}`;

describe("the ECB's downloads", () => {
  it('from its portal give 3 series and 760 observations', async () => {
    const rows = parseCsv(real('mir/portal-download.csv'));
    const published = rows.flatMap((row) =>
      Object.entries(row)
        .slice(2)
        .filter(([, value]) => value)
        .map(([heading, value]) => `${/\((MIR.*)\)/.exec(heading)[1]} ${monthOf(row['TIME PERIOD'])} ${Number(value)}`),
    );
    const compiler = (await aGateway()).as('compiler');
    const { counts } = await compiler.send(real('mir/portal-download.csv'));
    assert.deepEqual([counts.series, counts.new], [3, 760]);
    assert.deepEqual(await compiler.cells({ flow: 'MIR' }, 'KEY TIME_PERIOD OBS_VALUE'), published.sort());
  });

  it('of M3 give three vintages, and 191 values differ between the first and the last', async () => {
    const gateway = await aGateway({ now: '2022-01-01T00:00Z' });
    const compiler = gateway.as('compiler');
    const days = ['2022-01-19', '2022-09-27', '2023-03-08'];
    for (const day of days) {
      gateway.setTime(`${day}T10:00Z`);
      assert.equal((await compiler.send(real(`bsi/m3-download-${day}.csv`))).status, 'accepted');
    }
    for (const day of days) {
      const published = [...real(`bsi/m3-download-${day}.csv`).matchAll(/^(\d{4}\w{3}),(.*),.*\((\w)\)/gm)];
      assert.deepEqual(
        await compiler.cells({ flow: 'BSI' }, 'TIME_PERIOD OBS_VALUE OBS_STATUS', { asOf: `${day}T12:00:00Z` }),
        published.map(([, month, value, status]) => `${monthOf(month)} ${Number(value)} ${status}`).reverse(),
      );
    }
    const [first, last] = [
      await compiler.values({ flow: 'BSI' }, { asOf: '2022-02-01T00:00:00Z' }),
      await compiler.values({ flow: 'BSI' }),
    ];
    assert.deepEqual(
      [Object.keys(first).length, Object.keys(first).filter((month) => first[month] !== last[month]).length],
      [503, 191],
    );
  });

  it('in SDMX-ML 2.0 are read with the flow from their sender', async () => {
    const compiler = (await aGateway({ structures: real('exr/structure.xml') })).as('compiler');
    const file = real('exr/aud-monthly-ml-2.0.xml');
    assert.deepEqual(rulesOf(await compiler.send(file)), ['error unknown-flow']);
    assert.equal((await compiler.send(file, { flow: 'EXR' })).status, 'accepted');
    const published = [...file.matchAll(/TIME_PERIOD="(.*?)" OBS_VALUE="(.*?)"/g)].map(
      ([, month, value]) => `${month} ${Number(value)} AUD`,
    );
    assert.ok(published.length > 100);
    assert.deepEqual(
      await compiler.cells({ flow: 'EXR', key: 'M.AUD.EUR.SP00.A' }, 'TIME_PERIOD OBS_VALUE UNIT'),
      published,
    );
  });
});

describe('real GESMES/TS', () => {
  const ATTRIBUTES = {
    OBS_STATUS: ['observation', 'CL_OBS_STATUS'],
    OBS_CONF: ['observation', 'CL_OBS_CONF'],
    OBS_COM: ['observation'],
    COLLECTION: ['series'],
    TITLE: ['group'],
    UNIT: ['group'],
    UNIT_MULT: ['group'],
  };
  const structureOf = (id, others) =>
    structureMessage(
      dataflow(id, id),
      dataStructure(
        id,
        { FREQ: 'CL_FREQ', REF_AREA: 'CL_AREA_EE', ...Object.fromEntries(others.map((name) => [name, undefined])) },
        ATTRIBUTES,
      ),
    );

  it('is read where two messages are wrapped inside their segments', async () => {
    const gateway = await aGateway();
    for (const id of ['PRICES_TEST_DATA', 'DAILY_INT_RATES_TEST']) await gateway.load(structureOf(id, ['A', 'B', 'C']));
    const compiler = gateway.as('compiler');
    // Five series of 7 months and of 2 quarters; 211 days from 1 September 1995; and 8 months.
    assert.deepEqual(classesOf(await compiler.send(real('gesmes/data_update_2.edi'), { ignoreTest: true })), {
      new: 45 + 211 + 8,
    });
    assert.deepEqual(await compiler.values({ flow: 'PRICES_TEST_DATA', key: 'Q.BE.WHOL.RM.SA' }), {
      '1995-Q4': 104.63,
      '1996-Q1': 109.97,
    });
    const days = await compiler.cells(
      { flow: 'DAILY_INT_RATES_TEST', key: 'D' },
      'TIME_PERIOD OBS_VALUE OBS_STATUS OBS_CONF',
    );
    assert.deepEqual(
      [...days.slice(0, 2), days.at(-1)],
      ['1995-09-01 4.31 A -', '1995-09-02 - H -', '1996-03-29 3.33 F C'],
    );
  });

  it('is read with attributes at three levels', async () => {
    const gateway = await aGateway({ structures: structureOf('EMI_TEST_BOP', ['A', 'B', 'C', 'D']) });
    const compiler = gateway.as('compiler');
    const receipt = await compiler.send(real('gesmes/data_and_attribute_update.edi'), { ignoreTest: true });
    // The comment is on May 1997, and its series begins in June.
    assert.deepEqual([classesOf(receipt), rulesOf(receipt)], [{ new: 17 }, ['warning no-observation']]);
    const series = { flow: 'EMI_TEST_BOP', key: 'M.BE.N.C4.C379.C3' };
    assert.deepEqual(
      (await compiler.cells(series, 'TIME_PERIOD OBS_VALUE OBS_STATUS OBS_CONF')).at(-1),
      '1997-10 3.73 F C',
    );
    await compiler.send(
      'KEY,TIME_PERIOD,OBS_VALUE\nEMI_TEST_BOP.M.BE.N.1.379.3,1997-01,1\nEMI_TEST_BOP.M.BE.S.2.379.3,1997-01,1\n',
    );
    assert.deepEqual(
      await compiler.cells({ flow: 'EMI_TEST_BOP', key: 'M.BE..1+2.379.3' }, 'TITLE UNIT UNIT_MULT COLLECTION'),
      ['Test virtual title BEF 6 -', '- - - 2'],
    );
  });
});
