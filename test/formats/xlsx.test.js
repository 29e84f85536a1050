import assert from 'node:assert/strict';
import { loadExpected } from '#src/gateway/reporting/expected.js';
import { callerWithRole } from '#src/model/access/caller.js';
import { classesOf, loans, prices, rulesOf, series, sourceOf } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { read } from '../support/reading.js';
import { date, error, euros, formula, partsOf, percent, rowsIn, workbookOf } from '../support/workbook.js';

const HEADER = ['KEY', 'TIME_PERIOD', 'OBS_VALUE'];
const KEY = 'PRICES.M.DE.BREAD';
const places = ({ findings }) => findings.map(({ rule, sheet, line }) => `${rule} ${sheet} ${line}`);

describe('a workbook', () => {
  it('is read with numbers, dates and the results of formulas', async () => {
    const rows = [
      [KEY, '2026-06', 1.234],
      [KEY, date('2026-07-31'), 0.1 + 0.2],
      [],
      [KEY, 202608, formula('1+1', 2)],
      [KEY, date('2026-09-01'), '-'],
    ];
    const result = await read(workbookOf({ Data: [HEADER, ...rows] }));
    assert.deepEqual(await result.cells('TIME_PERIOD OBS_VALUE'), [
      '2026-06 1.234',
      '2026-07 0.30000000000000004',
      '2026-08 2',
      '2026-09 NaN',
    ]);
    assert.deepEqual(places(result), ['repaired Data 3']);
  });

  it('is read with amounts that are shown in a currency', async () => {
    const result = await read(workbookOf({ Data: [HEADER, [KEY, date('2026-07-31'), euros(123456789.125)]] }));
    assert.deepEqual(await result.cells('TIME_PERIOD OBS_VALUE'), ['2026-07 123456789.125']);
  });

  it('is read on every sheet that has a header, and says which it passes over', async () => {
    const sheets = {
      Notes: [['Fill in by Friday']],
      Bread: [['A title'], HEADER, [KEY, '2026-09', 1]],
      Milk: [HEADER.toReversed(), [2, '2026-09', 'PRICES.M.DE.MILK']],
      Old: [HEADER, [KEY, '2026-09', 9]],
    };
    const result = await read(workbookOf(sheets, { hidden: ['Old'] }));
    assert.deepEqual(await result.cells('PRODUCT OBS_VALUE'), ['BREAD 1', 'MILK 2']);
    assert.deepEqual(places(result).sort(), ['repaired Bread 1', 'repaired Notes 1', 'repaired Old 1']);
  });

  for (const [what, cell] of Object.entries({
    'an error': error('#DIV/0!'),
    'a percentage': percent(0.035),
    'a formula without its result': formula('A1*2'),
    'a date': date('2026-03-01'),
    'ambiguous text': '1,234',
  })) {
    it(`is rejected for ${what} as a value, naming the sheet and the row`, async () => {
      const file = workbookOf({ One: [HEADER, [KEY, '2026-08', 1]], Two: [HEADER, [], [KEY, '2026-09', cell]] });
      assert.deepEqual(places(await read(file)), ['bad-value Two 3']);
    });
  }

  it('has a flag that is merged over rows in each of them, and is rejected for a merged value', async () => {
    const sheets = {
      Data: [
        [...HEADER, 'OBS_CONF'],
        [KEY, '2026-08', 1, 'C'],
        [KEY, '2026-09', 2],
      ],
    };
    const result = await read(workbookOf(sheets, { merged: ['D2:D3'] }));
    assert.deepEqual([places(result), await result.cells('OBS_VALUE OBS_CONF')], [['repaired Data 2'], ['1 C', '2 C']]);
    assert.equal(places(await read(workbookOf(sheets, { merged: ['C2:C3'] })))[0], 'unreadable Data 2');
  });

  it('is rejected where two sheets contradict each other', async () => {
    const result = await read(workbookOf({ One: [HEADER, [KEY, '2026-09', 1]], Two: [HEADER, [KEY, '2026-09', 2]] }));
    assert.deepEqual(places(result), ['duplicate Two 2']);
    assert.match(result.findings[0].message, /One/);
  });

  it('is written with codes as text, values as numbers, and names beside codes', async () => {
    const stored = series('BSI', 'M.NA.N.A.A20.A.1.U2.0000.Z01.E', { '2026-09': [1.5, { OBS_COM: '=1+1' }] });
    const { bytes, headers } = await (await aGateway({ stored })).as('public').get('/service/data/BSI?format=xlsx');
    const [row] = rowsIn(bytes);
    assert.deepEqual(
      ['BS_COUNT_SECTOR', 'REF_AREA', 'REF_AREA name', 'TIME_PERIOD', 'OBS_VALUE', 'OBS_COM'].map(
        (heading) => row[heading],
      ),
      ['0000', 'NA', 'Namibia', '2026-09', 1.5, '=1+1'],
    );
    assert.doesNotMatch(partsOf(bytes)['xl/worksheets/sheet1.xml'], /<f>/);
    assert.match(headers['content-disposition'], /^attachment.*\.xlsx/);
  });

  it('gives back text that looks like its own escapes', async () => {
    const texts = ['_x000D_', '_x005F_x0041_', 'a\rb', "'=x", ' a '];
    const original = await read(
      prices('DE', Object.fromEntries(texts.map((OBS_COM, at) => [`2026-0${at + 1}`, [1, { OBS_COM }]]))),
    );
    assert.deepEqual(
      await (await read(await original.bytes('xlsx'))).cells('OBS_COM'),
      await original.cells('OBS_COM'),
    );
  });

  it('is read as a list of expected series', async () => {
    const gateway = await aGateway();
    await loadExpected(
      gateway.core,
      callerWithRole('compiler'),
      sourceOf(
        workbookOf({
          List: [
            ['flow', 'key'],
            ['BSI', loans('DE').key],
          ],
        }),
      ),
    );
    assert.deepEqual(
      rowsIn((await gateway.as('ncb-de').get('/api/template?flow=BSI')).bytes).map((row) => row.KEY),
      [`BSI.${loans('DE').key}`],
    );
  });
});

describe('a template', () => {
  const secret = (periods) => series('BSI', 'M.DE.N.A.A21.A.1.U2.2250.Z01.E', periods);
  const stored = [
    loans('DE', { '2026-08': 1 }),
    secret({ '2026-08': [2, { OBS_CONF: 'C' }] }),
    loans('FR', { '2026-08': 3 }),
  ];

  it("has the reporter's expected series for the period that is due, and is accepted once it is filled in", async () => {
    const ncb = (await aGateway({ stored })).as('ncb-de');
    const rows = rowsIn((await ncb.get('/api/template?flow=BSI')).bytes);
    assert.deepEqual(
      rows.map((row) => [row.KEY, row.TIME_PERIOD, row.OBS_VALUE, row.OBS_CONF, row['UNIT_MULT name']]),
      [
        [`BSI.${loans('DE').key}`, '2026-09', undefined, undefined, 'Millions'],
        [`BSI.${secret().key}`, '2026-09', undefined, 'C', 'Millions'],
      ],
    );
    const headings = [...new Set(['OBS_VALUE', ...rows.flatMap(Object.keys)])];
    const filled = rows.map((row, at) =>
      headings.map((heading) => (heading === 'OBS_VALUE' ? at + 1.5 : row[heading])),
    );
    const receipt = await ncb.send(workbookOf({ Data: [headings, ...filled] }));
    assert.deepEqual([receipt.findings, classesOf(receipt)], [[], { new: 2 }]);
    assert.deepEqual(await ncb.cells(secret(), 'OBS_VALUE OBS_CONF'), ['2 C', '2.5 C']);
  });

  it('changes nothing when it comes back empty', async () => {
    const ncb = (await aGateway({ stored })).as('ncb-fr');
    assert.deepEqual(rulesOf(await ncb.send((await ncb.get('/api/template?flow=BSI')).bytes)), [
      'error empty',
      'warning empty-value',
    ]);
  });

  it('changes nothing either when it comes back empty as CSV', async () => {
    const ncb = (await aGateway({ stored })).as('ncb-fr');
    const [row] = rowsIn((await ncb.get('/api/template?flow=BSI')).bytes);
    assert.deepEqual(rulesOf(await ncb.send([{ KEY: '', TIME_PERIOD: '', OBS_VALUE: '', ...row }])), [
      'error empty',
      'warning empty-value',
    ]);
  });

  for (const [reader, query, status] of [
    ['ncb-fr', 'flow=BSI&area=DE', 403],
    ['consumer', 'flow=BSI&area=DE', 403],
    ['compiler', 'flow=BSI&area=DE&period=2026-09', 200],
    ['compiler', 'flow=BSI', 400],
    ['ncb-it', 'flow=BSI', 404],
  ]) {
    it(`answers ${status} to ${reader} for ${query}`, async () => {
      assert.equal((await (await aGateway({ stored })).as(reader).get(`/api/template?${query}`)).status, status);
    });
  }
});
