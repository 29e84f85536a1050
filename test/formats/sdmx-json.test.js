import assert from 'node:assert/strict';
import { rulesOf } from '../support/files.js';
import { read } from '../support/reading.js';

const component = (id, ...ids) => ({ id, values: ids.map((value) => ({ id: value, name: `The name of ${value}` })) });
const STRUCTURE = {
  links: [{ rel: 'dataflow', urn: 'urn:sdmx:org.sdmx.infomodel.datastructure.Dataflow=ECB:PRICES(1.0)' }],
  dimensions: {
    dataSet: [{ ...component('FREQ', 'M'), keyPosition: 0 }],
    series: [
      { ...component('PRODUCT', 'BREAD', 'MILK'), keyPosition: 2 },
      { ...component('REF_AREA', 'DE', 'FR'), keyPosition: 1 },
    ],
    observation: [{ ...component('TIME_PERIOD', '2026-01', '2026-02'), keyPosition: 3 }],
  },
  attributes: {
    dimensionGroup: [{ id: 'TITLE' }],
    series: [{ id: 'BREAKS', values: [{ value: 'some' }] }],
    observation: [{ ...component('OBS_STATUS', 'E'), default: 'A' }, { id: 'OBS_COM' }],
  },
};

/** A message of version 2. What is inside its data set begins on line 2. */
const message = (content, structure = STRUCTURE) =>
  `{"meta":{},"data":{"structures":[${JSON.stringify(structure)}],"dataSets":[{\n${content}}]}}`;
const observations = (content) => message(`"series":{"0:0":{"observations":{\n${content}}}}`);

describe('SDMX-JSON', () => {
  it('is read with its indexes, values in place, defaults, groups and annotations', async () => {
    const file = message(`"dimensionGroupAttributes":{":1:0:":["Pain"]},
      "series":{"0:1":{"attributes":[0],"observations":{"0":[1.5,0,"a comment",7],"1":[null]}},"1:0":{"observations":{"1":["-0"]}}}`);
    assert.deepEqual(
      await (await read(file)).cells('REF_AREA PRODUCT TIME_PERIOD OBS_VALUE OBS_STATUS OBS_COM BREAKS TITLE'),
      [
        'DE MILK 2026-02 -0 A _ _ _',
        'FR BREAD 2026-01 1.5 E a comment some Pain',
        'FR BREAD 2026-02 NaN A _ some Pain',
      ],
    );
  });

  const faults = {
    'two values for one observation': [observations('"0":[1],\n"0":[2]'), 'duplicate', 4],
    'a value that is no number': [observations('"0":[1],\n"1":[true]'), 'bad-value', 4],
    'a number that a double cannot hold': [observations('"0":[1e-999]'), 'bad-value', 3],
    'an index beyond the periods': [observations('"2":[1]'), 'unreadable', 3],
    'an index beyond the values of an attribute': [observations('"0":[1,1]'), 'unreadable', 3],
    'a key with too many positions': [observations('"0:0":[1]'), 'unreadable', 3],
    'several values for one attribute': [observations('"0":[1,0,["a","b"]]'), 'unreadable', 3],
    'a comma too many': [observations('"0":[1],\n'), 'unreadable', 4],
    'its end cut off': [observations('"0":[1]').slice(0, -4), 'unreadable', 3],
    'text after its end': [`${observations('"0":[1]')}\n{}`, 'unreadable', 4],
    'an error among its data': [
      observations('"0":[1]').replace('"meta":{}', '"errors":[{"code":510}]'),
      'unreadable',
      undefined,
    ],
    'too deep a nesting': [observations(`"0":${'['.repeat(100_000)}`), 'unreadable', 3],
    'no structure': ['{"data":{"codelists":[]}}', 'unreadable', undefined],
  };
  for (const [name, [file, rule, line]] of Object.entries(faults)) {
    it(`with ${name} is rejected as ${rule}`, async () => {
      assert.deepEqual(
        (await read(file)).findings.map((finding) => [finding.rule, finding.line]),
        [[rule, line]],
      );
    });
  }

  it('in a Merge has null for no value and "NaN" for a missing one, both ways', async () => {
    const file = observations('"0":[null,0,"only a comment"],"1":["NaN"]').replace(
      '"series":{"0',
      '"action":"Merge",$&',
    );
    for (const text of [file, await (await read(file)).convert('sdmx-json-2.1')])
      assert.deepEqual(await (await read(text)).cells('OBS_VALUE OBS_COM'), ['_ only a comment', 'NaN _']);
  });

  it('takes its flow from the option where it has no link', async () => {
    const file = message('"series":{"0:0":{"observations":{"0":[1]}}}', { ...STRUCTURE, links: [] });
    assert.deepEqual(
      [rulesOf(await read(file)), rulesOf(await read(file, { flow: 'PRICES' }))],
      [['error unknown-flow'], []],
    );
  });

  it('has a size limit of its own', async () => {
    await assert.rejects(read(observations('"0":[1]'), { limits: { 'document-bytes': 100 } }), {
      kind: 'too-large',
      message: /document-bytes=100/,
    });
  });

  it('lists periods in order of time, whichever series has them first', async () => {
    const file = message('"series":{"0:0":{"observations":{"1":[1]}},"0:1":{"observations":{"0":[2]}}}');
    const { structure } = JSON.parse(await (await read(file)).convert('jsondata'));
    assert.deepEqual(
      structure.dimensions.observation[0].values.map(({ id }) => id),
      ['2026-01', '2026-02'],
    );
  });
});
