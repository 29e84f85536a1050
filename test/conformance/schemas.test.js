import assert from 'node:assert/strict';
import { structuresIn } from '#src/gateway/load-structures.js';
import { labelOf } from '#src/model/artefact.js';
import { DEFAULT_LIMITS } from '#src/model/limits.js';
import { deleting, loans, prices, sourceOf } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { read } from '../support/reading.js';
import { PRICES } from '../support/xml.js';
import { assertValid, real } from './shared.js';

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

  it('structure messages are valid, shipped and loaded, in every detail', async () => {
    const gateway = await aGateway({ structures: PRICES });
    for (const file of STRUCTURE_FILES) await gateway.load(real(file));
    for (const path of [
      'structure',
      'structure?detail=allstubs',
      'structure?detail=allcompletestubs',
      'dataflow?references=all&detail=referencepartial',
      'codelist/ECB/CL_BS_ITEM/1.0/A21',
    ]) {
      const { status, text } = await gateway.as('public').get(`/service/${path}`);
      assert.equal(status, 200);
      assertValid(text);
    }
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

describe('a real structure file', () => {
  for (const file of STRUCTURE_FILES) {
    it(`${file} comes back with the artefacts that it had`, async () => {
      const gateway = await aGateway();
      await gateway.load(real(file), { replace: true });
      const artefactsIn = async (text) => (await structuresIn(sourceOf(text), DEFAULT_LIMITS)).artefacts;
      const served = new Map(
        (await artefactsIn((await gateway.as('public').get('/service/structure/all/all/all')).text)).map((artefact) => [
          labelOf(artefact),
          artefact,
        ]),
      );
      const loaded = await artefactsIn(real(file));
      assert.ok(loaded.length >= 11);
      for (const artefact of loaded) assert.deepEqual(served.get(labelOf(artefact)), artefact);
    });
  }
});
