import assert from 'node:assert/strict';
import sdmxRest from 'sdmx-rest';
import { loans, shares } from '../support/files.js';
import { aGateway } from '../support/gateway.js';

const GENERIC = 'application/vnd.sdmx.genericdata+xml;version=2.1';
const SPECIFIC = 'application/vnd.sdmx.structurespecificdata+xml;version=2.1';
const months = { '2019-12': 1, '2020-03': 2, '2020-04': 3, '2020-12': 4, '2021-01': 5 };
const stored = [
  loans('FR', { '2020-03': 7 }),
  loans('DE', months),
  loans('AT', { '2020-03': 6 }),
  loans('DE', { '2020-Q1': 8 }, { FREQ: 'Q' }),
];
const aReader = async () => (await aGateway({ stored })).as('public');

describe('a data query', () => {
  it('selects series by key, and lists them in byte order', async () => {
    const reader = await aReader();
    for (const [key, expected] of Object.entries({
      all: 'M AT,M DE,M FR,Q DE',
      'M.FR+AT.N.A.A20.A.1.U2.2240.Z01.E': 'M AT,M FR',
      'M.FR%2BAT.........': 'M AT,M FR',
      '.DE.........': 'M DE,Q DE',
      'M.%2A.N': 'M AT,M DE,M FR',
      'Q.DE+NOWHERE/all/': 'Q DE',
    })) {
      const { text } = await reader.get(`/service/data/BSI/${key}?format=csvdata&detail=serieskeysonly`);
      assert.equal(
        text
          .trim()
          .split('\r\n')
          .slice(1)
          .map((row) => row.split(',').slice(1, 3).join(' '))
          .join(),
        expected,
        key,
      );
    }
  });

  it('finds a flow by any form of its name', async () => {
    const reader = await aReader();
    for (const flow of ['BSI', 'BSI/', 'ECB,BSI', 'ECB%2CBSI%2C1.0', 'all,BSI,latest'])
      assert.equal((await reader.get(`/service/data/${flow}`)).status, 200, flow);
  });

  for (const [parameters, expected] of [
    [{ endPeriod: '2020' }, [1, 2, 3, 4]],
    [{ startPeriod: '2020-Q2' }, [3, 4, 5]],
    [{ startPeriod: '2020-03-01', endPeriod: '2020-S1' }, [2, 3]],
    [{ startPeriod: '2020-12-01T00:00:00' }, [4, 5]],
    [{ firstNObservations: 2 }, [1, 2]],
    [{ lastNObservations: 2, endPeriod: '2020' }, [3, 4]],
    [{ firstNObservations: 1, lastNObservations: 1 }, [1, 5]],
    [{ firstNObservations: 4, lastNObservations: 4 }, [1, 2, 3, 4, 5]],
    [{ includeHistory: 'False', dimensionAtObservation: 'TIME_PERIOD', detail: 'full' }, [1, 2, 3, 4, 5]],
  ]) {
    it(`with ${new URLSearchParams(parameters)} gives ${expected}`, async () => {
      assert.deepEqual(Object.values(await (await aReader()).values(loans('DE'), parameters)), expected);
    });
  }

  for (const [detail, lastColumn, present, absent] of [
    ['dataonly', 'OBS_VALUE', /<generic:ObsValue/, /<generic:Attributes/],
    ['serieskeysonly', 'BS_SUFFIX', /<generic:SeriesKey/, /<generic:(Obs|Attributes)/],
    ['nodata', 'AVAILABILITY', /id="UNIT"/, /<generic:Obs/],
  ]) {
    it(`with detail=${detail} leaves out the rest`, async () => {
      const reader = await aReader();
      const rows = await reader.rows(loans('DE'), { detail });
      assert.deepEqual([Object.keys(rows[0]).at(-1), rows.length], [lastColumn, detail === 'dataonly' ? 5 : 1]);
      const { text } = await reader.get(`/service/data/BSI?detail=${detail}`);
      assert.match(text, present);
      assert.doesNotMatch(text, absent);
    });
  }

  it('is refused with an SDMX error message that names what is wrong', async () => {
    const reader = await aReader();
    for (const [path, status, code, message] of [
      ['NOPE', 404, 100, /NOPE/],
      ['BSI/M.XX9', 404, 100, /REF_AREA &quot;XX9&quot; is not in CL_AREA_EE/],
      ['BSI/M.IT', 404, 100, /No data/],
      ['BSI?startPeriod=2030', 404, 100, /No data/],
      [`BSI/${loans('DE').key}.X`, 400, 140, /12 parts/],
      ['BSI?startPeriod=2020-13', 400, 140, /startPeriod/],
      ['BSI?startPeriod=2021&endPeriod=2020', 400, 140, /lies after/],
      ['BSI?lastNObservations=0', 400, 140, /lastNObservations/],
      ['BSI?detail=some', 400, 140, /detail/],
      ['BSI?detail=full&detail=nodata', 400, 140, /twice/],
      ['BSI?startperiod=2020', 400, 140, /startperiod/],
      ['BSI/%ff', 400, 140, /hexadecimal/],
      ['BSI/%3Cb%3E%00', 404, 100, /&lt;b&gt;\\u0000/],
      ['BSI?format=pdf', 406, 140, /csvdata/],
      ['BSI?dimensionAtObservation=SIZE', 400, 140, /dimensionAtObservation/],
      ['BSI/all/DE2', 404, 100, /provider/],
    ]) {
      const response = await reader.get(`/service/data/${path}`);
      assert.equal(response.status, status, path);
      assert.match(response.text, new RegExp(`<message:Error [^]*code="${code}"`), path);
      assert.match(response.text, message);
    }
  });

  it('is served in the format that it asks for, with exactly that media type', async () => {
    const reader = await aReader();
    for (const [Accept, type] of [
      ['', GENERIC],
      ['*/*', GENERIC],
      ['text/xml', GENERIC],
      ['application/json, text/xml, application/xml, */*', GENERIC],
      ['text/csv', 'text/csv'],
      ['*/*, text/csv', 'text/csv'],
      [
        'application/vnd.sdmx.structurespecificdata+xml; version=2.1, application/vnd.sdmx.genericdata+xml; version=2.1',
        SPECIFIC,
      ],
      [`${SPECIFIC};q=0.5, text/csv;q=0.9`, 'text/csv'],
      [`${GENERIC};q=0, */*`, SPECIFIC],
      ['application/vnd.sdmx.data+csv;version=2.0.0;labels=id', 'application/vnd.sdmx.data+csv;version=2.0.0'],
      ['application/vnd.sdmx.data+csv', 'application/vnd.sdmx.data+csv;version=1.0.0'],
    ]) {
      assert.equal((await reader.get('/service/data/BSI', { Accept })).headers['content-type'], type, Accept);
    }
    assert.equal(
      (await reader.get('/service/data/BSI?format=csvdata', { Accept: GENERIC })).headers['content-type'],
      'text/csv',
    );
    const refused = await reader.get('/service/data/BSI', { Accept: 'image/png' });
    assert.deepEqual([refused.status, refused.text.includes(SPECIFIC)], [406, true]);
  });

  it('is compressed for a client that takes gzip', async () => {
    const reader = await aReader();
    const [packed, plain] = await Promise.all(
      ['gzip', 'identity'].map((encoding) =>
        reader.get('/service/data/BSI?format=sdmx-csv-2.0', { 'Accept-Encoding': encoding }),
      ),
    );
    assert.deepEqual(
      [packed.headers['content-encoding'], plain.headers['content-encoding'], packed.text],
      ['gzip', undefined, plain.text],
    );
  });

  it('gets 304 until the next commit, even one in the same second, and never for the tag of another view', async () => {
    const gateway = await aGateway({ stored });
    const { headers } = await gateway.as('consumer').get('/service/data/BSI');
    const again = async (reader, more) =>
      (await gateway.as(reader).get('/service/data/BSI', { 'If-None-Match': headers.etag, ...more })).status;
    assert.deepEqual([headers['cache-control'], headers['x-as-of']], ['private, no-cache', '2026-10-12T09:00:00.000Z']);
    assert.match(headers.vary, /Accept, Accept-Language, Authorization/);
    assert.deepEqual(
      [
        await again('consumer'),
        await again('public'),
        await again('ncb-de'),
        await again('consumer', { Accept: 'text/csv' }),
      ],
      [304, 200, 200, 200],
    );
    await gateway.as('ncb-de').send(loans('DE', { '2026-09': 1 }));
    assert.equal(await again('consumer'), 200);
  });
});

describe('the sdmx-rest client', () => {
  it('reads data and codelists', async () => {
    const service = {
      id: 'LOCAL',
      url: `${(await aGateway({ stored: shares('DE', { 2024: 31.5, 2025: 32.25 }) })).url}/service`,
      api: 'v1.5.0',
    };
    const data = await sdmxRest.request({ flow: 'SSI', key: shares('DE').key, lastNObs: 1 }, service, {
      headers: { accept: GENERIC },
    });
    assert.deepEqual(
      [...data.matchAll(/ObsDimension value="(.*?)"\/><generic:ObsValue value="(.*?)"/g)].map((match) =>
        match.slice(1),
      ),
      [['2025', '32.25']],
    );
    const response = await sdmxRest.request2({ flow: 'SSI' }, service, { headers: { accept: SPECIFIC } });
    sdmxRest.checkMediaType(SPECIFIC, response);
    assert.match(await response.text(), /TIME_PERIOD="2024" OBS_VALUE="31.5"/);
    const codes = await sdmxRest.request({ resource: 'codelist', agency: 'ECB', id: 'CL_BS_ITEM' }, service);
    assert.equal(codes.match(/<str:Code /g).length, 420);
  });
});
