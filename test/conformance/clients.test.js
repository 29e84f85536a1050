import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import sdmxRest from 'sdmx-rest';
import { parseCsv, series } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { read } from '../support/reading.js';
import { assertValid, assertValidJson, real } from './shared.js';

const M3 = 'M.U2.Y.V.M30.X.1.U2.2300.Z01.E';
const VALUES = { '2019-12': 1.5, '2020-01': 2.5, '2020-11': 3.5, '2020-12': 4.5, '2021-12': 5.5, '2022-01': 6.5 };
/** Beside M3, a series that only the queries for the whole flow may find. */
const OTHER = 'M.DE.Y.V.M30.X.1.U2.2300.Z01.E';
const aStore = () => aGateway({ stored: [series('BSI', M3, VALUES), series('BSI', OTHER, VALUES)] });

/** What a data request must find, worked out from its URL alone. */
function expectedRows(url) {
  const keys = url.includes(M3) ? [M3] : [OTHER, M3];
  if (/serieskeysonly|nodata|measures=none/.test(url)) return keys.map((key) => `${key.split('.')[1]} _ _`);
  const [from = '', to = '9999'] = [/(?:startPeriod=|ge:)([\d-]+)/, /(?:endPeriod=|le:)([\d-]+)/].map(
    (bound) => bound.exec(url)?.[1],
  );
  const periods = Object.keys(VALUES).filter((period) => period >= from && period.slice(0, to.length) <= to);
  const last = periods.slice(-Number(/lastNObservations=(\d)/.exec(url)?.[1] ?? 99));
  return keys.flatMap((key) => last.map((period) => `${key.split('.')[1]} ${period} ${VALUES[period]}`));
}

/** The series and observations of an answer. Series without observations are found in its text, as they are no data to send. */
async function rowsIn({ text, body }, url) {
  if (!expectedRows(url)[0].endsWith('_ _')) return (await read(text)).cells('REF_AREA TIME_PERIOD OBS_VALUE');
  assert.doesNotMatch(text, /2020-01|2\.5"/);
  const areas = body
    ? (body.structure ?? body.data.structures[0]).dimensions.series[1].values.map(({ id }) => id)
    : text.startsWith('<')
      ? [...text.matchAll(/REF_AREA"?(?: value)?="(\w+)"/g)].map(([, area]) => area)
      : parseCsv(text).map((row) => row.REF_AREA);
  return areas.map((area) => `${area} _ _`);
}

/** The media type that a request asks for, or the default of its API. */
function expectedType(url, accept) {
  if (url.includes('format=csvdata')) return 'text/csv';
  if (accept.includes('vnd.sdmx')) return accept.split(',')[0].replace('; ', ';');
  const kind = /\/(data|schema)\//.exec(url)?.[1] ?? 'structure';
  const types = url.startsWith('/service')
    ? { data: 'genericdata+xml;version=2.1', schema: 'schema+xml;version=2.1', structure: 'structure+xml;version=2.1' }
    : {
        data: 'data+json;version=2.1.0',
        schema: 'schema+xml;version=3.0.0',
        structure: 'structure+json;version=2.0.0',
      };
  return `application/vnd.sdmx.${types[kind]}`;
}

/** Ids that the answer to a structure request must hold, and must not. */
function expectedIds(url) {
  if (url.includes('/schema/')) return [['DataSetType', 'A20'], []];
  if (url.includes('/availab')) return [['M30', 'U2', 'series_count'], ['DE']];
  if (url.includes('/codelist/')) return [['CL_FREQ', 'M'], ['CL_UNIT']];
  const [named, deep] = [/ECB_BSI1/.test(url) ? 'ECB_BSI1' : 'BSI', /references=(all|children|descendants)/.test(url)];
  const isListing = !url.includes('BSI');
  return [
    [named, ...(isListing ? ['MIR', 'SSI'] : []), ...(deep ? ['CL_BS_ITEM', 'A20'] : [])],
    [...(deep ? [] : ['A20']), ...(isListing ? [] : ['MIR'])],
  ];
}

describe('the recorded requests of real clients', () => {
  const requests = real('client-requests.tsv')
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split('\t'));
  it('are all there', () => assert.equal(requests.length, 100));

  for (const client of new Set(requests.map(([name]) => name))) {
    it(`of ${client} get the right content, in the media type that they ask for`, async () => {
      const reader = (await aStore()).as('public');
      for (const [, root, path, Accept] of requests.filter(([name]) => name === client)) {
        const url = root + path;
        const answer = await reader.get(url, { Accept });
        const type = answer.headers['content-type'];
        assert.deepEqual([answer.status, type], [200, expectedType(url, Accept)], url);
        if (/structure\+xml|genericdata/.test(type)) assertValid(answer.text);
        if (/json;version=2/.test(type))
          assertValidJson(answer.body, `${/(data|structure)\+/.exec(type)[1]}-${type.split('=')[1]}`);
        if (url.includes('/data/')) assert.deepEqual(await rowsIn(answer, url), expectedRows(url), url);
        else
          expectedIds(url).forEach((ids, absent) =>
            ids.forEach((id) =>
              assert.equal(new RegExp(`[">]${id}["<]`).test(answer.text), !absent, `${id} in ${url}`),
            ),
          );
      }
    });
  }
});

describe('sdmx-rest', () => {
  for (const [api, root, query] of [
    ['v1.5.0', '/service', { flow: 'ECB,BSI,1.0', key: M3, start: '2020-11', end: '2020' }],
    ['v2.0.0', '/sdmx/v2', { context: 'dataflow=ECB:BSI(1.0)', key: M3, filters: 'TIME_PERIOD=ge:2020-11+le:2020' }],
  ]) {
    it(`reads values and codes with the API ${api}`, async () => {
      const service = sdmxRest.getService({ id: 'LOCAL', url: (await aStore()).url + root, api });
      const ask = async (what, accept) => {
        const response = await sdmxRest.request2(what, service, { headers: { accept } });
        sdmxRest.checkStatus(what, response);
        sdmxRest.checkMediaType(accept, response);
        return (await response.json()).data;
      };
      const { structure, dataSets } = await ask(
        root === '/service' ? sdmxRest.getDataQuery(query) : sdmxRest.getDataQuery2(query),
        'application/vnd.sdmx.data+json;version=1.0.0',
      );
      const { observations } = Object.values(dataSets[0].series)[0];
      assert.deepEqual(
        structure.dimensions.observation[0].values.map(({ id }, at) => [id, observations[at][0]]),
        [
          ['2020-11', 3.5],
          ['2020-12', 4.5],
        ],
      );
      const { codelists } = await ask(
        sdmxRest.getMetadataQuery({ resource: 'codelist', agency: 'ECB', id: 'CL_FREQ' }),
        'application/vnd.sdmx.structure+json;version=1.0.0',
      );
      assert.equal(codelists[0].codes.find(({ id }) => id === 'M').name, 'Monthly');
    });
  }
});

describe("R's rsdmx", () => {
  async function inR(url, script) {
    const prelude = `suppressMessages(library(rsdmx)); root <- "${url}"; show <- function(table) write.table(table, quote = FALSE, row.names = FALSE, col.names = FALSE)`;
    const { stdout } = await promisify(execFile)('Rscript', [
      '-e',
      `${prelude}; ${script.replaceAll('\n', ';')}`,
    ]).catch((error) => {
      throw /ENOENT|no package called/.test(error.message)
        ? new Error("The conformance tests need R and rsdmx. Install Debian's r-cran-rsdmx.")
        : error;
    });
    return stdout.trim().split('\n');
  }

  it('reads flows, values and the names of codes through a provider on REST 1.5', async () => {
    const lines = await inR(
      `${(await aStore()).url}/service`,
      `addSDMXServiceProvider(SDMXServiceProvider("LOCAL", "Local", builder = SDMXREST21RequestBuilder(root, root, compliant = TRUE)))
      show(as.data.frame(readSDMX(providerId = "LOCAL", resource = "dataflow", verbose = FALSE))[, c("id", "dsdRef")])
      data <- readSDMX(providerId = "LOCAL", resource = "data", flowRef = "BSI", key = "${M3}", key.mode = "SDMX", start = "2020-11", end = "2020", dsd = TRUE, verbose = FALSE)
      show(as.data.frame(data, labels = TRUE)[, c("obsTime", "obsValue", "FREQ_label.en", "BS_COUNT_SECTOR")])`,
    );
    assert.deepEqual(lines, [
      'BSI ECB_BSI1',
      'MIR ECB_MIR1',
      'OFI ECB_OFI1',
      'SSI ECB_SSI1',
      '2020-11 3.5 Monthly 2300',
      '2020-12 4.5 Monthly 2300',
    ]);
  });

  it('reads values and codes by URL on REST 2', async () => {
    const lines = await inR(
      `${(await aStore()).url}/sdmx/v2`,
      `get <- function(path) as.data.frame(readSDMX(paste0(root, path), verbose = FALSE))
      show(get("/data/dataflow/ECB/BSI/1.0/${M3}?lastNObservations=2")[, c("REF_AREA", "obsTime", "obsValue")])
      show(get("/structure/codelist/ECB/CL_FREQ/1.0/M,Q")[, c("id", "label.en")])`,
    );
    assert.deepEqual(lines, ['U2 2021-12 5.5', 'U2 2022-01 6.5', 'M Monthly', 'Q Quarterly']);
  });
});
