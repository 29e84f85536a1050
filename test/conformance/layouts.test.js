import assert from 'node:assert/strict';
import { deleting, loans, prices, rates } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { PRICES } from '../support/xml.js';
import { assertValid, assertValidBy, assertValidJson } from './shared.js';

const LAYOUTS = ['TIME_PERIOD', 'AllDimensions', 'REF_AREA', 'FREQ'];
const QUERIES = [
  '',
  'includeHistory=true',
  'includeHistory=true&attributes=none',
  'attributes=none&measures=none',
  'attributes=series,dataset&measures=none',
  'sort=OBS_VALUE:desc&limit=3',
];

/** The public's view of two flows with masked values, awkward text, attributes at every level, and each kind of deletion. */
async function aReader() {
  const values = { '2026-07': [1e21, { OBS_COM: '<&"\n>' }], '2026-08': NaN, '2026-09': [2, { OBS_CONF: 'C' }] };
  const above = { TITLE: 't', SOURCE_AGENCY: '4F0', BREAKS: 'b' };
  const stored = [
    rates('DE', { '2026-09': 1 }),
    ...['DE', 'FR'].flatMap((area) => [loans(area, values, above), prices(area, values, above)]),
  ];
  const gateway = await aGateway({ structures: PRICES, stored });
  for (const rows of [loans, prices]) {
    const lost = [
      ...rows('FR'),
      ...rows('DE', { '2026-08': '', '2026-07': ['', { OBS_COM: '-' }] }),
      ...rows('DE', undefined, { TITLE: '-', BREAKS: '-', SOURCE_AGENCY: '-' }),
    ];
    assert.equal(
      (await gateway.as('compiler').send([deleting(lost), rows('IT', { '2026-09': 3 }, above)])).status,
      'accepted',
    );
  }
  return gateway.as('public');
}

async function* answers(reader, format, layouts = LAYOUTS) {
  for (const flow of ['BSI', 'PRICES']) {
    for (const layout of layouts) {
      for (const query of QUERIES) {
        const answer = await reader.get(
          `/sdmx/v2/data/dataflow/ECB/${flow}?format=${format}&dimensionAtObservation=${layout}&${query}`,
        );
        assert.equal(answer.status, 200, answer.text);
        yield { flow, layout, ...answer };
      }
    }
  }
}

describe('data in every layout, with history and with masked values', () => {
  for (const [format, layouts] of [['genericdata'], ['generictimeseriesdata', ['TIME_PERIOD']]]) {
    it(`as ${format} are valid`, async () => {
      for await (const { text } of answers(await aReader(), format, layouts)) assertValid(text);
    });
  }

  for (const [format, root, layouts] of [
    ['structurespecificdata', '/service'],
    ['structurespecifictimeseriesdata', '/service', ['TIME_PERIOD']],
    ['sdmx-ml-3.0', '/sdmx/v2'],
  ]) {
    it(`as ${format} are valid against the gateway's own schema, which a wrong code is not`, async () => {
      const reader = await aReader();
      const schemaOf = async (path, layout) =>
        (await reader.get(`${root}/schema/${path}?dimensionAtObservation=${layout}`)).text;
      for await (const { text, flow, layout } of answers(reader, format, layouts))
        assertValidBy(await schemaOf(`dataflow/ECB/${flow}`, layout), text);
      const [xsd, { text }] = [
        await schemaOf('datastructure/ECB/ECB_BSI1/1.0', 'TIME_PERIOD'),
        await reader.get(`/service/data/BSI?format=${format}`),
      ];
      assertValidBy(xsd, text);
      assert.throws(() => assertValidBy(xsd, text.replace('BS_ITEM="A20"', 'BS_ITEM="XX"')), /BS_ITEM/);
      assert.throws(() => assertValidBy(xsd, text.replace(' BS_ITEM="A20"', '')), /BS_ITEM/);
    });
  }

  for (const [format, schema] of [
    ['jsondata', 'data-1.0'],
    ['sdmx-json-1.0', 'data-1.0'],
    ['sdmx-json-2.0', 'data-2.0.0'],
    ['sdmx-json-2.1', 'data-2.1.0'],
  ]) {
    it(`as ${format} are valid`, async () => {
      const reader = await aReader();
      for await (const { body } of answers(reader, format)) {
        // The working draft has no schema. It has the parts of 1.0, in other places.
        const { header, dataSets, structure } = body;
        assertValidJson(format === 'jsondata' ? { meta: header, data: { dataSets, structure } } : body, schema);
        assert.ok((body.data ?? body).dataSets.length > 0);
      }
      if (schema !== 'data-1.0')
        assertValidJson((await reader.get(`/sdmx/v2/data?format=${format}&measures=none`)).body, schema);
    });
  }
});
