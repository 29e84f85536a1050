import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { read } from '../support/reading.js';
import { real, SHARED } from './shared.js';

/** The one data set that all the samples spell: rates for August, September and October 2010. */
const RATES = {
  CHF: [1.3413, 1.3089, 1.3452],
  GBP: [0.82363, 0.83987, 0.87637],
  JPY: [110.04, 110.26, 113.67],
  USD: [1.2894, 1.3067, 1.3898],
};
const EXPECTED = Object.entries(RATES).flatMap(([currency, values]) =>
  ['08', '09', '10'].map((month, at) => `${currency} 2010-${month} ${values[at]} A F ${currency}`),
);
const COLUMNS = 'CURRENCY TIME_PERIOD OBS_VALUE OBS_STATUS CONF_STATUS_OBS UNIT_MEASURE';

const samples = readdirSync(join(SHARED, 'real/standard-samples')).filter((name) => /^[ns]g-(?!structure)/.test(name));
const readSample = (name, text = real(`standard-samples/${name}`)) =>
  read(text, { structure: real(`standard-samples/${name.slice(0, 2)}-structure-full.xml`) });

async function assertWhole(result, expected = EXPECTED) {
  assert.deepEqual(result.findings, []);
  assert.deepEqual(await result.cells(COLUMNS), expected);
  assert.equal((await result.rows())[0].TITLE, 'ECB reference exchange rate, Swiss franc/Euro');
}

describe("the standard's SDMX-ML 2.1 samples", () => {
  it('are all there', () => assert.equal(samples.length, 16));

  for (const name of samples.filter((sample) => sample !== 'sg-xs.xml')) {
    it(`${name} reads to its twelve observations`, async () => assertWhole(await readSample(name)));
  }

  // The sample labels October's section 2010-08, so it gives two values for each of August's observations.
  // It also has two digits of September's franc swapped, which the reader must pass on as they are.
  it('sg-xs.xml reads to the four contradictions that it holds, and to the twelve observations once that is mended', async () => {
    const { findings } = await readSample('sg-xs.xml');
    assert.deepEqual(
      findings.map(({ rule, period, message }) => [rule, period, ...message.match(/\d+\.\d+/g).map(Number)]),
      Object.values(RATES).map(([august, , october]) => ['duplicate', '2010-08', october, august]),
    );
    await assertWhole(
      await readSample('sg-xs.xml', real('standard-samples/sg-xs.xml').replace(/2010-08(?![^]*2010-08)/, '2010-10')),
      EXPECTED.map((row) => row.replace('1.3089', '1.3809')),
    );
  });
});

describe("the standard's later samples", () => {
  const structure = real('exr/structure.xml');

  for (const name of readdirSync(join(SHARED, 'real/standard-samples')).filter((file) => file.startsWith('json-'))) {
    it(`${name} reads to its four observations`, async () => {
      const result = await read(real(`standard-samples/${name}`), { structure });
      assert.equal(result.status, 'accepted');
      assert.deepEqual(await result.cells('FREQ CURRENCY TIME_PERIOD OBS_VALUE OBS_STATUS TIME_FORMAT TITLE'), [
        'D NZD 2013-01-18 1.5931 A P1D New Zealand dollar (NZD)',
        'D NZD 2013-01-21 1.5925 A P1D New Zealand dollar (NZD)',
        'D RUB 2013-01-18 40.3426 A P1D Russian rouble (RUB)',
        'D RUB 2013-01-21 40.3 A P1D Russian rouble (RUB)',
      ]);
    });
  }

  it('ml-3.0-data.xml reads to the values that it spells', async () => {
    const file = real('standard-samples/ml-3.0-data.xml');
    const spelled = file
      .split('<Series ')
      .slice(1)
      .flatMap((part) => {
        const key = ['FREQ', 'CURRENCY', 'EXR_SUFFIX']
          .map((id) => new RegExp(`\\b${id}="(\\w+)"`).exec(part)[1])
          .join(' ');
        return [...part.matchAll(/TIME_PERIOD="(.*?)" OBS_VALUE="(.*?)"/g)].map(
          ([, period, value]) => `${key} ${period} ${Number(value)}`,
        );
      });
    assert.ok(spelled.includes('A CAD A 1999 1.583993822393823'));
    assert.deepEqual(
      (await (await read(file, { structure })).cells('FREQ CURRENCY EXR_SUFFIX TIME_PERIOD OBS_VALUE')).sort(),
      spelled.sort(),
    );
  });
});
