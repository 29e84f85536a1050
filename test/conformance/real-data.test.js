import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { DATA_FORMATS } from '#src/formats/data-formats.js';
import { loadFamilies } from '#src/gateway/families/load.js';
import { classesOf, DIMENSIONS, parseCsv } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { real, SHARED } from './shared.js';

describe("the ECB's data", () => {
  for (const file of ['bsi/m3-growth.csv', 'bsi/m3-stock.csv']) {
    it(`in ${file} come back cell for cell, with AVAILABILITY as one more column`, async () => {
      const { text } = await (
        await aGateway({ stored: real(file) })
      )
        .as('public')
        .get('/service/data/BSI?format=csvdata');
      assert.deepEqual(
        text.replace(/,(AVAILABILITY|A)\r\n/g, '\n').split('\n'),
        real(file).replaceAll('\r\n', '\n').split('\n'),
      );
    });
  }

  for (const [file, flow, count] of [
    ['bsi/loans-19-countries.csv', 'BSI', 12_468],
    ['mir/rates-19-countries.csv', 'MIR', 12_302],
    ['ssi/top-five-share.csv', 'SSI', 610],
  ]) {
    it(`in ${file} come back value for value, and import again unchanged from every format`, async () => {
      const valuesOf = (rows) =>
        new Map(
          rows.map((row) => [
            [...DIMENSIONS[flow], 'TIME_PERIOD'].map((id) => row[id]).join('.'),
            parseFloat(row.OBS_VALUE),
          ]),
        );
      const gateway = await aGateway({ stored: real(file) });
      const served = await gateway.as('public').rows({ flow });
      assert.equal(served.length, count);
      assert.deepEqual(valuesOf(served), valuesOf(parseCsv(real(file))));
      for (const { names } of DATA_FORMATS) {
        const { bytes } = await gateway.as('compiler').get(`/service/data/${flow}?format=${names[0]}`);
        assert.deepEqual(classesOf(await gateway.as('compiler').send(bytes)), { unchanged: count }, names[0]);
      }
    });
  }

  for (const [file, flow, count, missing] of [
    ['bsi/money.json', 'BSI', 36, 0],
    ['mir/bg-new-rate.json', 'MIR', 77, 0],
    ['mir/bg-new-volume.json', 'MIR', 77, 0],
    ['mir/bg-outstanding-rate.json', 'MIR', 77, 24],
  ]) {
    it(`in ${file} come back with the values and statuses that its indexes spell`, async () => {
      const {
        dataSets,
        structure: { dimensions, attributes },
      } = JSON.parse(real(file));
      const spelled = Object.entries(dataSets[0].series).flatMap(([name, { observations }]) => {
        const key = name
          .split(':')
          .map((index, at) => dimensions.series[at].values[index].id)
          .join('.');
        return Object.entries(observations).map(
          ([index, [value, status]]) =>
            `${flow}.${key} ${dimensions.observation[0].values[index].id} ${value ?? '-'} ${attributes.observation[0].values[status].id}`,
        );
      });
      const served = await (
        await aGateway({ stored: real(file) })
      )
        .as('public')
        .cells({ flow }, 'KEY TIME_PERIOD OBS_VALUE OBS_STATUS');
      assert.deepEqual([served.length, served.filter((row) => row.includes(' - ')).length], [count, missing]);
      assert.deepEqual(served, spelled.sort());
    });
  }

  it('on exchange rates load after their structure, and are served', async () => {
    const gateway = await aGateway({ structures: real('exr/structure.xml'), stored: real('exr/usd-monthly.xml') });
    const published = [
      ...real('exr/usd-monthly.xml').matchAll(/ObsDimension value="(.*?)"\/>\s*<generic:ObsValue value="(.*?)"/g),
    ];
    const series = { flow: 'EXR', key: 'M.USD.EUR.SP00.A' };
    assert.equal(published.length, 252);
    assert.deepEqual(
      await gateway.as('public').values(series),
      Object.fromEntries(published.map(([, period, value]) => [period, Number(value)])),
    );
    assert.deepEqual(await gateway.as('public').cells(series, 'TITLE UNIT OBS_STATUS', { lastNObservations: 1 }), [
      'US dollar/Euro USD A',
    ]);
    assert.match(
      (await gateway.as('public').get('/service/dataflow/ECB/EXR?references=all')).text,
      /id="CL_EXR_TYPE"[^]*id="ECB_EXR1"/,
    );
  });
});

describe('the shipped codelists', () => {
  let artefacts;
  before(async () => ({ artefacts } = await loadFamilies()));
  const shipped = (id) => artefacts.get(`codelist ECB:${id}(1.0)`).items.map((item) => [item.id, item.name.en]);

  it("have the codes and names of the ECB's lists, and no others", () => {
    const files = readdirSync(join(SHARED, 'real/codes')).filter((name) => name.startsWith('CL_'));
    assert.equal(files.length, 14);
    for (const file of files)
      assert.deepEqual(
        shipped(file.slice(0, -4)),
        parseCsv(real(`codes/${file}`)).map(({ code, name }) => [code, name.trim()]),
      );
    for (const id of 'AREA_EE COLLECTION CURRENCY DECIMALS ESA95_SECTOR FREQ ORGANISATION SERIES_DENOM UNIT UNIT_MULT'.split(
      ' ',
    )) {
      const [list] = new RegExp(`<str:Codelist [^>]*id="CL_${id}"[^]*?</str:Codelist>`).exec(real('sec/structure.xml'));
      assert.deepEqual(
        shipped(`CL_${id}`).map(([code]) => code),
        [...list.matchAll(/<str:Code [^>]*?\bid="(.*?)"/g)].map(([, code]) => code),
      );
    }
  });
});
