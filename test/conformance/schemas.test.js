import assert from 'node:assert/strict';
import { readStructureFile } from '#src/gateway/structures/load.js';
import { labelOf } from '#src/model/structures/artefact.js';
import { DEFAULT_LIMITS } from '#src/model/limits.js';
import { deleting, loans, prices, sourceOf } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { read } from '../support/reading.js';
import { EXTRAS, PRICES } from '../support/xml.js';
import { assertValid, assertValidJson, real } from './shared.js';

const STRUCTURE_FILES = [
  'exr/structure.xml',
  'sec/structure.xml',
  'standard-samples/ng-structure-full.xml',
  'standard-samples/sg-structure-full.xml',
];

describe('against the official schemas', () => {
  it('generic data are valid, in every detail, with masked values, groups and awkward text', async () => {
    const stored = [
      loans('DE', { '2026-08': [1, { OBS_COM: '<&"\n>' }], '2026-09': [2, { OBS_CONF: 'C' }] }),
      prices('DE', { '2026-09': NaN }, { TITLE: 't', SOURCE_AGENCY: 's' }),
    ];
    const reader = (await aGateway({ structures: PRICES, stored })).as('public');
    for (const flow of ['BSI', 'PRICES']) {
      for (const detail of ['full', 'dataonly', 'serieskeysonly', 'nodata']) {
        const { status, text } = await reader.get(`/service/data/${flow}?detail=${detail}`);
        assert.equal(status, 200);
        assertValid(text);
      }
    }
  });

  it('generic data with history are valid', async () => {
    const compiler = (
      await aGateway({ structures: PRICES, stored: prices('DE', { '2026-09': [1, { OBS_COM: 'c' }] }, { TITLE: 't' }) })
    ).as('compiler');
    await compiler.send(deleting(prices('DE', { '2026-09': ['', { OBS_COM: '-' }] }, { TITLE: '-' })));
    await compiler.send(deleting(prices('DE')));
    const { text } = await compiler.get('/service/data/PRICES?includeHistory=true');
    assert.equal(text.match(/<message:DataSet /g).length, 4);
    assertValid(text);
  });

  it('converted files are valid', async () => {
    assertValid(await (await read(real('bsi/m3-growth.csv'))).convert('genericdata'));
    assertValid(
      await (
        await read([
          deleting([...prices('DE'), ...loans('DE', undefined, { TITLE: '-' })]),
          prices('FR', { '2026-09': 1 }),
        ])
      ).convert('genericdata'),
    );
  });

  for (const [format, schema] of [
    ['sdmx-ml-2.1'],
    ['sdmx-ml-3.0'],
    ['sdmx-json-1.0', 'structure-1.0'],
    ['sdmx-json-2.0', 'structure-2.0.0'],
  ]) {
    it(`structures as ${format} are valid, shipped and loaded, in every detail`, async () => {
      const gateway = await aGateway({ structures: PRICES, stored: loans('DE', { '2026-09': 1 }) });
      for (const file of [EXTRAS, ...STRUCTURE_FILES.map(real)]) await gateway.load(file);
      await gateway.tokenOf('ncb-de');
      for (const path of [
        'structure?',
        'structure?detail=allstubs&',
        'structure?detail=allcompletestubs&',
        'dataflow?references=all&detail=referencepartial&',
        'codelist/ECB/CL_BS_ITEM/1.0/A21?',
        'availableconstraint/BSI?references=all&',
      ]) {
        const { status, text, body } = await gateway.as('public').get(`/service/${path}format=${format}`);
        assert.equal(status, 200);
        if (schema) assertValidJson(body, schema);
        else assertValid(text);
      }
    });
  }

  it('the answers to structure maintenance are valid', async () => {
    const compiler = (await aGateway()).as('compiler');
    assertValid((await compiler.post('/sdmx/v2/structure', real('exr/structure.xml'))).text);
    assertValid((await compiler.request('delete', '/sdmx/v2/structure/dataconstraint/ECB/EXR_CONSTRAINTS/1.0')).text);
  });

  it('error messages are valid', async () => {
    const gateway = await aGateway({ isPublic: false });
    for (const [reader, path] of [
      ['public', 'data/BSI'],
      ['consumer', 'data/BSI/%3C%00%EF%BF%BF'],
      ['consumer', 'data/BSI?x=1'],
      ['public', 'process'],
    ]) {
      const { status, text } = await gateway.as(reader).get(`/service/${path}`);
      assert.ok(status >= 400);
      assertValid(text);
    }
  });
});

describe('a structure file', () => {
  const contentOf = (text) => readStructureFile(sourceOf(text), DEFAULT_LIMITS);
  const files = {
    ...Object.fromEntries(
      [...STRUCTURE_FILES, 'standard-samples/ml-3.0-structure.xml'].map((file) => [file, real(file)]),
    ),
    'with every type': EXTRAS,
  };
  for (const [name, file] of Object.entries(files)) {
    for (const format of ['sdmx-ml-2.1', 'sdmx-ml-3.0']) {
      it(`${name} loads whole, and comes back as ${format} with the artefacts that it had`, async () => {
        const gateway = await aGateway();
        assert.deepEqual((await gateway.load(file, { replace: true })).notices, []);
        const { text } = await gateway.as('public').get(`/service/structure/all/all/all?format=${format}`);
        const served = new Map((await contentOf(text)).artefacts.map((artefact) => [labelOf(artefact), artefact]));
        const { artefacts } = await contentOf(file);
        assert.equal(artefacts.length, file.match(/<\w+:\w+ [^>]*agencyID=/g).length);
        for (const artefact of artefacts)
          assert.deepEqual(served.get(labelOf(artefact)), format === 'sdmx-ml-3.0' ? asOfVersion3(artefact) : artefact);
      });
    }
  }

  it('sec/structure.xml takes made-up data from a compiler, and its constraint bars the published keys to a reporter', async () => {
    const gateway = await aGateway({ structures: real('sec/structure.xml') });
    const [, first] = /<str:Key>([^]*?)<\/str:Key>/.exec(real('sec/structure.xml'));
    const key = [...first.matchAll(/<com:Value>(.*?)</g)].map(([, code]) => code).join('.');
    const file = `KEY,TIME_PERIOD,OBS_VALUE,OBS_STATUS\nSEC_PUB.${key},2026-01,12.5,A\n`;
    assert.equal((await gateway.as('compiler').send(file)).status, 'accepted');
    assert.deepEqual(await gateway.as('public').values({ flow: 'ECB.DISS,SEC_PUB', key }), { '2026-01': 12.5 });
    const reporter = gateway.as('reporter', { role: 'reporter', areas: [key.split('.')[1]], flows: ['SEC_PUB'] });
    assert.equal((await reporter.send(file)).findings[0].rule, 'not-allowed');
  });
});

/** SDMX 3.0 has no attachment groups, and no measure dimension with concepts for codes. */
function asOfVersion3(artefact) {
  if (artefact.type !== 'datastructure') return artefact;
  return {
    ...artefact,
    dimensions: artefact.dimensions.map((one) =>
      one.representation?.conceptScheme ? { ...one, representation: undefined } : one,
    ),
    attributes: artefact.attributes.map((one) =>
      one.relationship.groups ? { ...one, relationship: { ...one.relationship, groups: undefined } } : one,
    ),
  };
}
