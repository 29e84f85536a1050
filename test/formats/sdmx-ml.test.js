import assert from 'node:assert/strict';
import { deleting, prices, series } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { read } from '../support/reading.js';
import { dataMessage, PRICES, specific } from '../support/xml.js';

const values = (name, pairs) =>
  `<g:${name}>${Object.entries(pairs)
    .map(([id, value]) => `<g:Value id="${id}" value="${value}"/>`)
    .join('')}</g:${name}>`;
const generic = (content, options) =>
  dataMessage(
    'GenericData',
    `<m:DataSet structureRef="S">${values('Attributes', { SOURCE_AGENCY: 'all' })}${content}</m:DataSet>`,
    options,
  );
const KEY = { FREQ: 'M', REF_AREA: 'DE', PRODUCT: 'BREAD' };
const GROUP = `<g:Group type="Sibling">${values('GroupKey', { REF_AREA: 'DE', PRODUCT: 'BREAD' })}${values('Attributes', { TITLE: 'Brot' })}</g:Group>`;
const VALUE = `<g:ObsValue value="1.5"/>${values('Attributes', { OBS_STATUS: 'E' })}`;
const attributes = 'SOURCE_AGENCY="all"';
const group = '<Group REF_AREA="DE" PRODUCT="BREAD" TITLE="Brot"/>';
const timeSeries = specific(
  `${group}<Series FREQ="M" REF_AREA="DE" PRODUCT="BREAD">\n<Obs TIME_PERIOD="2026-09" OBS_VALUE="1.5" OBS_STATUS="E"/></Series>`,
  { attributes },
);

describe('SDMX-ML 2.1 data', () => {
  for (const [layout, file] of Object.entries({
    'generic time-series': generic(
      `${GROUP}<g:Series>${values('SeriesKey', KEY)}<g:Obs><g:ObsDimension value="2026-09"/>${VALUE}</g:Obs></g:Series>`,
    ),
    'generic flat': generic(`${GROUP}<g:Obs>${values('ObsKey', { ...KEY, TIME_PERIOD: '2026-09' })}${VALUE}</g:Obs>`, {
      at: 'AllDimensions',
    }),
    'generic cross-sectional': generic(
      `<g:Series>${values('SeriesKey', { FREQ: 'M', PRODUCT: 'BREAD', TIME_PERIOD: '2026-09' })}${values('Attributes', { TITLE: 'Brot' })}<g:Obs><g:ObsDimension value="DE"/>${VALUE}</g:Obs></g:Series>`,
      { at: 'REF_AREA' },
    ),
    'structure-specific time-series': timeSeries,
    'structure-specific flat': specific(
      '<Obs FREQ="M" REF_AREA="DE" PRODUCT="BREAD" TITLE="Brot" TIME_PERIOD="2026-09" OBS_VALUE="1.5" OBS_STATUS="E"/>',
      { attributes },
    ),
    'structure-specific cross-sectional': specific(
      `<Series FREQ="M" PRODUCT="BREAD" TIME_PERIOD="2026-09" OBS_STATUS="E"><Obs REF_AREA="DE" OBS_VALUE="1.5"/></Series>${group}`,
      { attributes },
    ),
    annotated: timeSeries.replace(
      '\n<Obs',
      '<c:Annotations><c:Annotation><c:AnnotationText>x</c:AnnotationText></c:Annotation></c:Annotations><Obs',
    ),
  })) {
    it(`are read in the ${layout} layout`, async () => {
      const result = await read(file, { chunk: 5 });
      assert.deepEqual(result.findings, []);
      assert.deepEqual(
        await result.cells('FREQ REF_AREA PRODUCT TIME_PERIOD OBS_VALUE OBS_STATUS TITLE SOURCE_AGENCY'),
        ['M DE BREAD 2026-09 1.5 E Brot all'],
      );
    });
  }

  it('have their lines counted through a long run of observations, and nothing read from a comment in it', async () => {
    const observation = (year, value) => `<Obs TIME_PERIOD="${year}" OBS_VALUE="${value}"/>`;
    const lines = Array.from({ length: 3000 }, (_, at) =>
      observation(1000 + at, at === 2500 ? 'x' : '&#49;'.repeat(at % 2) + '1'),
    );
    lines[2000] = `<!-- > ${observation(1000, 'commented')}${observation(1000, 'out')} -->`;
    const { findings, counts } = await read(
      specific(`<Series FREQ="A" REF_AREA="DE" PRODUCT="MILK">\n${lines.join('\r\n')}</Series>`),
    );
    assert.deepEqual(
      [counts.observations, findings.map(({ line, period }) => [line, period])],
      [2998, [[2503, '3500']]],
    );
  });

  it('are read in the encoding that they declare', async () => {
    const file = Buffer.from(
      `<?xml version="1.0" encoding="ISO-8859-1"?>${timeSeries.replace('Brot', 'Brötchen')}`,
      'latin1',
    );
    assert.deepEqual(await (await read(file)).cells('TITLE'), ['Brötchen']);
  });

  for (const [what, file, rule, message] of [
    ['are cut short', timeSeries.slice(0, -30), 'unreadable', /cut short/],
    ['are not well-formed', timeSeries.replace('Brot', 'B&B'), 'unreadable', /cut short|well-formed/],
    ['have a DOCTYPE', `<!DOCTYPE x [<!ENTITY e "boom">]>${timeSeries}`, 'unreadable', /DOCTYPE/],
    ['nest too deep', timeSeries.replace('\n<Obs', `<c:Annotations>${'<a>'.repeat(70)}`), 'unreadable', /nesting=64/],
    ['have a tag over the limit', timeSeries.replace('Brot', 'x'.repeat(70_000)), 'unreadable', /field-bytes/],
    [
      'have an element that might hold data',
      timeSeries.replace('<Obs ', '<Observation '),
      'unreadable',
      /"Observation"/,
    ],
    ['have an action that is not known', timeSeries.replace('Replace', 'Remove'), 'unreadable', /"Remove"/],
    [
      'have an observation without a period',
      timeSeries.replace('TIME_PERIOD="2026-09"', '').replace('Replace', 'Delete'),
      'bad-period',
      /no TIME_PERIOD/,
    ],
    [
      "have an observation's flag on the series",
      timeSeries.replace('<Series ', '<Series OBS_CONF="C" '),
      'bad-period',
      /needs a TIME_PERIOD/,
    ],
    [
      'have a flag with a prefix',
      timeSeries.replace('<Obs ', '<Obs ns1:OBS_CONF="C" '),
      'unknown-attribute',
      /ns1:OBS_CONF/,
    ],
    ['are a structure message', PRICES, 'unreadable', /structures load/],
    ['delete without naming anything', specific('', { action: 'Delete' }), 'empty', /no data/],
  ]) {
    it(`are rejected where they ${what}`, async () => {
      const { status, findings } = await read(file);
      assert.deepEqual([status, findings[0].rule], ['rejected', rule]);
      assert.match(findings[0].message, message);
    });
  }

  it('delete an attribute that they name with an empty text, and not its series', async () => {
    const compiler = (
      await aGateway({ structures: PRICES, stored: prices('DE', { '2026-09': 1 }, { BREAKS: 'many' }) })
    ).as('compiler');
    await compiler.send(specific('<Series FREQ="M" REF_AREA="DE" PRODUCT="BREAD" BREAKS=""/>', { action: 'Delete' }));
    assert.deepEqual(await compiler.cells(prices('DE'), 'OBS_VALUE BREAKS'), ['1 -']);
  });

  it("take the header's action where a data set has none", async () => {
    const file = dataMessage(
      'StructureSpecificData',
      '<m:DataSet><Series FREQ="M" REF_AREA="DE" PRODUCT="BREAD"/></m:DataSet>',
      { header: '<m:DataSetAction>Delete</m:DataSetAction>' },
    );
    assert.deepEqual(await (await read(file)).cells('ACTION REF_AREA'), ['D DE']);
  });
});

describe('conversion', () => {
  const stored = ['AT', 'BE', 'DE', 'FR', 'IT'].map((area) =>
    prices(area, { '2026-08': [1, { OBS_COM: 'a' }], '2026-09': 2 }, { TITLE: 't', BREAKS: 'b' }),
  );
  const changes = [
    deleting([
      ...prices('AT'),
      ...series('PRICES', '.BE.', { '2026-08': '' }),
      ...prices('DE', undefined, { TITLE: '-' }),
      ...prices('FR', undefined, { BREAKS: '-' }),
    ]),
    prices('IT', { '2026-09': 3 }),
    prices('IT', { '2026-09': 4 }, { VALID_FROM: 'later' }),
    series('PRICES', '.FR.BREAD', undefined, { TITLE: 'new', VALID_FROM: 'later' }),
  ];

  for (const format of ['csvdata', 'sdmx-csv-1.0', 'sdmx-csv-2.0', 'genericdata', 'structurespecificdata']) {
    it(`to ${format} keeps what deletions and data sets mean`, async () => {
      const compiler = (await aGateway({ structures: PRICES, stored })).as('compiler');
      assert.deepEqual((await compiler.send(await (await read(changes)).convert(format))).findings, []);
      assert.deepEqual(await compiler.cells({ flow: 'PRICES' }, 'REF_AREA OBS_VALUE TITLE BREAKS'), [
        'BE 2 t b', 'DE 1 - b', 'DE 2 - b', 'FR 1 new -', 'FR 2 new -', 'IT 1 t b', 'IT 4 t b',
      ]); // prettier-ignore
    });
  }

  it('is refused where the format would say something else', async () => {
    const comment = prices('DE', { '2026-09': ['', { OBS_COM: 'x' }] });
    await assert.rejects((await read(comment)).convert('csvdata'), /without a value/);
    await assert.rejects((await read(deleting(comment))).convert('sdmx-csv-1.0'), /delete attributes/);
  });
});
