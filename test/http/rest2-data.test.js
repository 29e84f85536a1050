import assert from 'node:assert/strict';
import { DATA_FORMATS } from '#src/formats/data-formats.js';
import { deleting, loans, parseCsv, prices, rates, series } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { dataflow, EXTRAS, PRICES, structureMessage } from '../support/xml.js';

const BSI = '/sdmx/v2/data/dataflow/ECB/BSI/1.0';
const STORED = [
  loans(
    'DE',
    { '2025-12': 30, '2026-01': [10, { OBS_STATUS: 'E', OBS_COM: 'a guess' }], '2026-02': 20 },
    { BREAKS: 'merger' },
  ),
  loans('FR', { '2026-01': 25, '2026-02': [99, { OBS_CONF: 'C' }] }),
  loans('IT', { '2026-01': 50 }, { AVAILABILITY: 'E' }),
  rates('DE', { '2026-01': 3.5 }),
];

/** The rows of an answer, each as some cells joined by spaces; or its status where it has none. */
async function cells(caller, url, columns = 'REF_AREA TIME_PERIOD OBS_VALUE') {
  const { status, text } = await caller.get(url, { Accept: 'application/vnd.sdmx.data+csv;version=2.0.0' });
  return status === 200
    ? parseCsv(text).map((row) =>
        columns
          .split(' ')
          .map((column) => row[column] || '-')
          .join(' '),
      )
    : status;
}

describe('a REST 2 data query', () => {
  it('finds the same data by flow, by DSD and by any context, under any spelling of the version', async () => {
    const reader = (await aGateway({ stored: STORED })).as('public');
    for (const path of [
      'dataflow/ECB/BSI/1.0',
      'dataflow/*/BSI/+',
      'dataflow/ECB/BSI/~',
      'datastructure/ECB/ECB_BSI1/*',
      '*/ECB/BSI/1.0,2.0',
      'dataflow/ECB/BSI/1.+',
    ])
      assert.deepEqual(await cells(reader, `/sdmx/v2/data/${path}/M.FR`), ['FR 2026-01 25', 'FR 2026-02 NaN'], path);
  });

  it("finds an area's data by its provision agreement, shown or loaded", async () => {
    const gateway = await aGateway({
      structures: PRICES,
      stored: [...STORED, prices('FR', { '2026-01': 1 }), prices('DE', { '2026-01': 2 })],
    });
    await Promise.all([gateway.tokenOf('ncb-fr'), gateway.load(EXTRAS)]);
    const by = (id) =>
      cells(gateway.as('public'), `/sdmx/v2/data/provisionagreement/ECB/${id}/1.0?lastNObservations=1`);
    assert.deepEqual(
      [await by('BSI_FR'), await by('FRENCH_PRICES'), await by('BSI_DE')],
      [['FR 2026-02 NaN'], ['FR 2026-01 1'], 404],
    );
  });

  it('takes several keys and several flows, and passes over a flow that a key or a filter does not fit', async () => {
    const reader = (await aGateway({ stored: STORED })).as('public');
    const ids = (url) => cells(reader, `${url}firstNObservations=1`, 'STRUCTURE_ID REF_AREA');
    assert.deepEqual(await ids(`${BSI}/M.FR.*,M.DE,M.XXX,M.DE.N?`), ['ECB:BSI(1.0) DE', 'ECB:BSI(1.0) FR']);
    assert.deepEqual(await ids('/sdmx/v2/data/dataflow/ECB/BSI,MIR/*/M.DE?'), ['ECB:BSI(1.0) DE', 'ECB:MIR(1.0) DE']);
    assert.deepEqual(await ids('/sdmx/v2/data?c[IR_BUS_COV]=O&'), ['ECB:MIR(1.0) DE']);
    assert.equal((await reader.get('/sdmx/v2/data/dataflow/ECB/BSI,MIR?format=sdmx-json-1.0')).status, 406);
  });

  it('gives each flow of a DSD as itself', async () => {
    const gateway = await aGateway({
      structures: PRICES,
      stored: prices('DE', { 2026: 1 }).map((row) => ({ ...row, FREQ: 'A' })),
    });
    await gateway.load(structureMessage(dataflow('COSTS', 'ECB_PRICES1')));
    await gateway.as('compiler').send(prices('DE', { '2026-01': 2 }, { STRUCTURE_ID: 'ECB:COSTS(1.0)' }));
    assert.deepEqual(
      await cells(gateway.as('public'), '/sdmx/v2/data/datastructure/ECB/ECB_PRICES1', 'STRUCTURE_ID OBS_VALUE'),
      ['ECB:COSTS(1.0) 2', 'ECB:PRICES(1.0) 1'],
    );
  });

  it('filters by any component with any operator, on what the reader may see', async () => {
    const reader = (await aGateway({ stored: STORED })).as('public');
    const expected = {
      'c[REF_AREA]=FR,IT,XXX': '25 NaN',
      'c[REF_AREA]=ne:FR': '30 10 20',
      'c[REF_AREA]=sw:F': '25 NaN',
      'c[REF_AREA]=ew:E': '30 10 20',
      'c[REF_AREA]=gt:DE+lt:GR': '25 NaN',
      'c[TIME_PERIOD]=ge:2026+le:2026-01': '10 25',
      'c[TIME_PERIOD]=2025,2026-02': '30 20 NaN',
      'c[TIME_PERIOD]=gt:2025&c[REF_AREA]=DE': '10 20',
      'c[TIME_PERIOD]=lt:2026-Q1': '30',
      'c[TIME_PERIOD]=ge:2026-02-01T00:00:00+01:00+le:2026-12': '20 NaN',
      'c%5BOBS_VALUE%5D=ge:2e+1%2Blt:30': '20 25',
      'c[OBS_VALUE]=gt:9&lastNObservations=1': '20 25',
      'c[OBS_VALUE]=NaN': 'NaN',
      'c[OBS_STATUS]=E,Q': '10 NaN',
      'c[OBS_COM]=co:guess': '10',
      'c[BREAKS]=nc:merge&attributes=none': '25 NaN',
      'c[UNIT_MULT]=lt:10&c[BREAKS]=eq:merger&attributes=none': '30 10 20',
    };
    for (const [query, values] of Object.entries(expected))
      assert.equal((await cells(reader, `${BSI}?${query}`, 'OBS_VALUE')).join(' '), values, query);
    assert.equal(await cells(reader, `${BSI}?c[OBS_VALUE]=gt:40`), 204);
  });

  it('gives the attributes and measures that are asked for', async () => {
    const reader = (await aGateway({ stored: STORED })).as('public');
    const expected = {
      'attributes=OBS_STATUS,UNIT': ['TIME_PERIOD,OBS_VALUE,OBS_STATUS,UNIT', '2025-12,30,A,EUR'],
      'attributes=none': ['TIME_PERIOD,OBS_VALUE', '2025-12,30'],
      'attributes=obs&measures=none': ['TIME_PERIOD,OBS_STATUS,OBS_CONF,OBS_PRE_BREAK,OBS_COM', '2025-12,A,F,,'],
      'attributes=BREAKS&measures=none': ['BREAKS', 'merger'],
      'attributes=none&measures=none': ['', ''],
    };
    for (const [query, lines] of Object.entries(expected)) {
      const { text } = await reader.get(`${BSI}/M.DE?format=csvdata&${query}`);
      assert.deepEqual(
        text.split('\r\n', 2).map((line) => line.split(',').slice(12).join()),
        lines,
        query,
      );
    }
  });

  it('never turns the loss of an attribute that is not asked for into the loss of more', async () => {
    const compiler = (await aGateway({ stored: STORED })).as('compiler');
    await compiler.send(
      deleting([...loans('DE', undefined, { BREAKS: '-' }), ...loans('DE', { '2026-01': ['', { OBS_COM: '-' }] })]),
    );
    assert.deepEqual(
      [...new Set(await cells(compiler, `${BSI}/M.DE?includeHistory=true&attributes=UNIT`, 'ACTION'))],
      ['A'],
    );
  });

  it('sorts, with a masked value last in either direction, and pages the result', async () => {
    const reader = (await aGateway({ stored: STORED })).as('public');
    const expected = {
      'sort=OBS_VALUE': '10 20 25 30 NaN',
      'sort=OBS_VALUE:desc': '30 25 20 10 NaN',
      'sort=TIME_PERIOD:desc+REF_AREA:desc': 'NaN 20 25 10 30',
      'sort=series_key:desc': '25 NaN 30 10 20',
      'sort=*:desc': 'NaN 25 20 10 30',
      'sort=OBS_STATUS:desc&limit=2': 'NaN 10',
      'sort=OBS_VALUE&offset=1&limit=2': '20 25',
      'offset=2&limit=2': '20 25',
      'offset=4': 'NaN',
    };
    for (const [query, values] of Object.entries(expected))
      assert.equal((await cells(reader, `${BSI}?${query}`, 'OBS_VALUE')).join(' '), values, query);
    assert.equal(await cells(reader, `${BSI}?offset=5`), 204);
    assert.deepEqual(await cells(reader, `${BSI}?attributes=none&measures=none&offset=1`, 'REF_AREA'), ['FR']);
  });

  it('keeps a sorted series in one piece where the format groups by series', async () => {
    const { text } = await (
      await aGateway({ stored: STORED })
    )
      .as('public')
      .get(`${BSI}?sort=OBS_VALUE:desc&format=sdmx-ml-3.0`);
    assert.deepEqual(
      [...text.matchAll(/(?:REF_AREA|OBS_VALUE)="(\w+)"/g)].map(([, found]) => found),
      ['DE', '30', '20', '10', 'FR', '25', 'NaN'],
    );
  });

  it('pages through a history, and through several flows, without a gap or a repeat', async () => {
    const compiler = (await aGateway({ stored: STORED })).as('compiler');
    await compiler.send([
      loans('DE', { '2026-02': 21 }),
      deleting([...loans('FR'), ...loans('DE', undefined, { BREAKS: '-' })]),
    ]);
    const [url, columns] = ['/sdmx/v2/data?includeHistory=true', 'ACTION REF_AREA TIME_PERIOD OBS_VALUE BREAKS'];
    const whole = await cells(compiler, url, columns);
    const pages = [];
    for (let offset = 0; offset < whole.length; offset += 2)
      pages.push(...(await cells(compiler, `${url}&offset=${offset}&limit=2`, columns)));
    assert.deepEqual([pages, whole.length], [whole, 12]);
  });

  it('gets 413 for a sort or a cross-section over the limit, unless the page is small', async () => {
    const reader = (await aGateway({ stored: STORED, limits: { 'arranged-observations': 4 } })).as('public');
    for (const query of ['sort=OBS_VALUE', 'dimensionAtObservation=REF_AREA']) {
      const { status, text } = await reader.get(`${BSI}?${query}`);
      assert.deepEqual([status, /arranged-observations=4.*Narrow the key/.test(text)], [413, true]);
    }
    assert.deepEqual(await cells(reader, `${BSI}?sort=OBS_VALUE&limit=2`, 'OBS_VALUE'), ['10', '20']);
    assert.equal((await reader.get(`${BSI}?dimensionAtObservation=AllDimensions`)).status, 200);
  });

  it('gets 204 for no results, 404 for what is not known, and 400 naming what is malformed', async () => {
    const reader = (await aGateway({ stored: STORED })).as('public');
    for (const [url, status, text] of [
      [`${BSI}/M.ES`, 204, /^$/],
      [`${BSI}?updatedAfter=2030-01-01T00:00:00+01:00`, 204, /^$/],
      ['/sdmx/v2/data/dataflow/ECB/NOPE', 404, /NOPE/],
      [`${BSI}/M.XXX`, 404, /REF_AREA.*XXX/],
      [`${BSI}?c[REF_AREA]=XXX`, 404, /REF_AREA.*XXX/],
      [`${BSI}?c[REF_ARAE]=DE`, 400, /Did you mean c\[REF_AREA\]/],
      [`${BSI}?c[OBS_VALUE]=ge:many`, 400, /c\[OBS_VALUE\]/],
      [`${BSI}?c[OBS_VALUE]=gr:1`, 400, /c\[OBS_VALUE\]/],
      [`${BSI}?c[TIME_PERIOD]=ge:soon`, 400, /c\[TIME_PERIOD\]/],
      [`${BSI}?sort=SIZE`, 400, /sort/],
      [`${BSI}?c[OBS_STATUS]=NE:M`, 400, /c\[OBS_STATUS\]/],
      ['/sdmx/v2/data/dataflow/ECB/BSI,MIR?sort=OBS_VALUE&limit=1', 400, /sort/],
      ['/sdmx/v2/data/dataflow/ECB/BSI,MIR?dimensionAtObservation=COUNT_AREA', 400, /dimensionAtObservation.*MIR/],
      [`${BSI}?sort=OBS_VALUE:up`, 400, /sort/],
      [`${BSI}?attributes=SIZE`, 400, /attributes/],
      [`${BSI}?measures=SIZE`, 400, /measures/],
      [`${BSI}?limit=0`, 400, /limit/],
      [`${BSI}?dimensionAtObservation=SIZE`, 400, /dimensionAtObservation/],
      [`${BSI}?dimensionAtObservation=REF_AREA&format=generictimeseriesdata`, 400, /dimensionAtObservation/],
      ['/sdmx/v2/data/dataflow/ECB/BSI/one', 400, /version/],
      ['/sdmx/v2/data/flow/ECB/BSI', 400, /context/],
      ['/sdmx/v2/metadata/metadataset/ECB', 501, /Reference metadata/],
      ['/sdmx/v2/registration/id/1', 501, /Registrations/],
    ]) {
      const answer = await reader.get(url);
      assert.equal(answer.status, status, url);
      assert.match(answer.text, text, url);
    }
  });

  it('is served as SDMX-JSON 2.1 by default, and gets 406 with the list for a type that is not served', async () => {
    const reader = (await aGateway({ stored: STORED })).as('public');
    const typeFor = async (Accept) => (await reader.get(BSI, { Accept })).headers['content-type'];
    assert.equal(await typeFor('*/*'), 'application/vnd.sdmx.data+json;version=2.1.0');
    assert.equal(
      await typeFor('application/vnd.sdmx.data+json;version=2.0.0+'),
      'application/vnd.sdmx.data+json;version=2.0.0',
    );
    assert.equal(await typeFor('application/xml'), 'application/vnd.sdmx.genericdata+xml;version=2.1');
    const { status, text } = await reader.get(BSI, { Accept: 'application/vnd.sdmx.data+xml;version=3.1.0' });
    assert.equal(status, 406);
    for (const { mediaTypes } of DATA_FORMATS) assert.ok(text.includes(mediaTypes[0]));
  });
});

describe('providerRef', () => {
  it('selects reference areas', async () => {
    const reader = (await aGateway({ stored: STORED })).as('compiler');
    const areas = (provider) => cells(reader, `/service/data/BSI/all/${provider}?detail=serieskeysonly`, 'REF_AREA');
    assert.deepEqual(
      [await areas('FR'), await areas('ECB,DE+IT'), await areas('ES'), await areas('BIS,DE')],
      [['FR'], ['DE', 'IT'], 404, 404],
    );
  });
});

describe('a wildcard', () => {
  it('finds a series that has come since the last query, also from another process', async () => {
    const gateway = await aGateway({ stored: STORED });
    const areas = () => cells(gateway.as('public'), `${BSI}/M.*.N?lastNObservations=1`, 'REF_AREA');
    assert.deepEqual(await areas(), ['DE', 'FR']);
    await (await aGateway({ db: gateway.db })).as('ncb-at').send(loans('AT', { '2026-01': 1 }));
    assert.deepEqual(await areas(), ['AT', 'DE', 'FR']);
  });
});

describe('a history in the flat or a cross-sectional layout', () => {
  const layouts = ['AllDimensions', 'REF_AREA', 'FREQ'];
  for (const {
    names: [format],
  } of DATA_FORMATS.filter(({ layout }) => !layout)) {
    it(`as ${format} leaves a mirror with the data of its source`, async () => {
      const above = { TITLE: 'Bread', SOURCE_AGENCY: 'all', BREAKS: 'some' };
      const stored = ['DE', 'FR', 'IT'].map((area) =>
        prices(area, { '2026-01': [1, { OBS_COM: area }], '2026-02': NaN }, above),
      );
      const source = (await aGateway({ structures: PRICES, stored })).as('compiler');
      await source.send(
        deleting([
          ...prices('FR'),
          ...prices('DE', { '2026-02': '' }),
          ...prices('DE', undefined, { BREAKS: '-', TITLE: '-' }),
        ]),
      );
      await source.send([
        deleting(prices('IT', { '2026-01': ['', { OBS_COM: '-' }] })),
        series('PRICES', 'M.IT.MILK', { '2026-01': 2 }),
        prices('DE', undefined, { BREAKS: 'new' }),
      ]);
      for (const layout of layouts) {
        const { bytes } = await source.get(
          `/service/data/PRICES?includeHistory=true&format=${format}&dimensionAtObservation=${layout}`,
        );
        const mirror = (await aGateway({ structures: PRICES, stored: bytes })).as('compiler');
        assert.deepEqual(await mirror.rows({ flow: 'PRICES' }), await source.rows({ flow: 'PRICES' }), layout);
      }
    });
  }
});
