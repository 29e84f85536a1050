import assert from 'node:assert/strict';
import { loans, rulesOf } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { read } from '../support/reading.js';

const HEADER = 'DATAFLOW,FREQ,REF_AREA,PRODUCT,TIME_PERIOD,OBS_VALUE,OBS_COM';
const ROW = 'ECB:PRICES(1.0),M,DE,BREAD';
const CLEAN = `${HEADER}\n${ROW},2026-08,1.5,"Brötchen, ""groß"""\n${ROW},2026-09,2,\n`;
const SEEN = ['DE 2026-08 1.5 Brötchen, "groß"', 'DE 2026-09 2 _'];
const COLUMNS = 'REF_AREA TIME_PERIOD OBS_VALUE OBS_COM';

describe('CSV', () => {
  for (const [what, file] of Object.entries({
    'SDMX-CSV 1.0': CLEAN,
    'CRLF line ends': CLEAN.replaceAll('\n', '\r\n'),
    'CR line ends': CLEAN.replaceAll('\n', '\r'),
    'mixed line ends': CLEAN.replace('\n', '\r\n'),
    'a byte-order mark': `\ufeff${CLEAN}`,
    'UTF-16': Buffer.from(`\ufeff${CLEAN}`, 'utf16le'),
    semicolons: CLEAN.replace(/,(?! )/g, ';'),
    tabs: CLEAN.replace(/,(?! )/g, '\t'),
    'empty rows': `\n${CLEAN.replace('\n', '\n,,,,,,\n')}\n`,
    'headings in lower case': CLEAN.replace(HEADER, HEADER.toLowerCase()),
    'labels=both': CLEAN.replace('REF_AREA', 'REF_AREA: Reference area')
      .replaceAll(',DE,', ',DE: Germany,')
      .replaceAll('(1.0)', '(1.0): Prices'),
    "the ECB's layout": CLEAN.replace('DATAFLOW', 'KEY').replaceAll('ECB:PRICES(1.0)', 'PRICES.M.DE.BREAD'),
    'SDMX-CSV 2.0 that names a DSD': CLEAN.replace('DATAFLOW', 'STRUCTURE[;],STRUCTURE_ID').replaceAll(
      'ECB:PRICES(1.0)',
      'datastructure,ECB:ECB_PRICES1(1.0)',
    ),
    'labels=name': CLEAN.replace('DATAFLOW', 'STRUCTURE,STRUCTURE_ID,STRUCTURE_NAME')
      .replace('FREQ', 'FREQ,Frequency')
      .replaceAll(',M,', ',M,Monthly,')
      .replace('PRODUCT', 'PRODUCT,Product')
      .replaceAll('ECB:PRICES(1.0)', 'dataflow,ECB:PRICES,Prices')
      .replaceAll('BREAD', 'BREAD,Bread'),
  })) {
    it(`is read with ${what}, wherever its chunks end`, async () => {
      for (const chunk of [Infinity, 1, 7]) {
        const result = await read(file, { chunk });
        assert.deepEqual([result.findings, await result.cells(COLUMNS)], [[], SEEN]);
      }
    });
  }

  it('has a missing value in an empty cell, except in SDMX-CSV 2.0', async () => {
    assert.deepEqual(await (await read(`${HEADER}\n${ROW},2026-09,,\n`)).cells('OBS_VALUE'), ['NaN']);
    assert.deepEqual(rulesOf(await read(loans('DE', { '2026-09': ' ' }))), ['error empty', 'warning empty-value']);
  });

  it('takes no column for one of labels where the others have none', async () => {
    const file =
      'STRUCTURE,STRUCTURE_ID,STRUCTURE_NAME,FREQ,REF_AREA,PRODUCT,TIME_PERIOD,OBS_VALUE,Secrecy\ndataflow,PRICES,,M,DE,MILK,2026-09,1,C\n';
    assert.deepEqual(rulesOf(await read(file)), ['error unread-flags']);
    const harmless = file.replace('Secrecy', 'Remark').replace(',C\n', ',checked\n');
    assert.deepEqual(rulesOf(await read(harmless)), ['warning unknown-attribute']);
  });

  it("counts lines as the user's editor does", async () => {
    const { findings } = await read(`${HEADER}\r\n\r\n${ROW},2026-08,1,"two\r\nlines"\r\n${ROW},2026-09,x,\r\n`);
    assert.deepEqual(
      findings.map(({ line }) => line),
      [5],
    );
  });

  for (const [what, file, rule, line, message] of [
    ['a row cut short', CLEAN.slice(0, -8), 'unreadable', 3, /5 fields, and the header 7/],
    ['a row with a field too many', CLEAN.replace('1.5', '1,5'), 'unreadable', 2, /8 fields/],
    ['a quote that never closes', CLEAN.slice(0, CLEAN.indexOf('groß')), 'unreadable', 2, /never closes/],
    ['a quote that is not doubled', CLEAN.replace('""groß""', '"groß"'), 'unreadable', 2, /not doubled/],
    ['a column twice', CLEAN.replace('OBS_COM', 'obs_value'), 'unreadable', 1, /"OBS_VALUE" is there twice/],
    ['a field over the limit', CLEAN.replace(',2,', `,2,${'x'.repeat(65_537)}`), 'unreadable', 3, /field-bytes=65536/],
    [
      'an action that is not known',
      CLEAN.replace('OBS_COM', 'ACTION').replace(/"Br.*/, 'Remove'),
      'unreadable',
      2,
      /"Remove"/,
    ],
    [
      'a KEY that its dimensions contradict',
      'KEY,FREQ,REF_AREA,PRODUCT,TIME_PERIOD,OBS_VALUE\nPRICES.M.DE.MILK,M,FR,MILK,2026-09,1\n',
      'bad-key',
      2,
      /agree/,
    ],
    ['only a header', `${HEADER}\n`, 'empty', undefined, /no data/],
  ]) {
    it(`is rejected for ${what}`, async () => {
      const [finding] = (await read(file)).findings;
      assert.deepEqual([finding.severity, finding.rule, finding.line], ['error', rule, line]);
      assert.match(finding.message, message);
    });
  }

  it("removes the whole observation for a Delete row in the ECB's layout", async () => {
    const ncb = (await aGateway({ stored: loans('DE', { '2026-08': 1, '2026-09': 2 }) })).as('ncb-de');
    await ncb.send(
      `KEY,FREQ,TIME_PERIOD,OBS_VALUE,OBS_COM,NAT_TITLE,ACTION\nBSI.${loans('DE').key},M,2026-09,,x,y,Delete\n`,
    );
    assert.deepEqual(await ncb.values(loans('DE')), { '2026-08': 1 });
  });

  it('keeps a spreadsheet from running free text, and reads it back as it was', async () => {
    const texts = ['=1+1', '+x', '-x', '@x', '\tx', "''=x", '-5', "'quoted'"];
    const months = Object.fromEntries(texts.map((OBS_COM, at) => [`2026-0${at + 1}`, [-1, { OBS_COM }]]));
    const gateway = await aGateway({ stored: loans('DE', months) });
    const written = (await gateway.as('public').rows(loans('DE'))).map((row) => row.OBS_COM);
    assert.deepEqual(written, ["'=1+1", "'+x", "'-x", "'@x", "'\tx", "''=x", '-5', "'quoted'"]);
    assert.match(
      (await gateway.as('public').get('/service/data/BSI?format=structurespecificdata')).text,
      /OBS_COM="=1\+1"[^]*OBS_COM="'=x"/,
    );
  });

  it("is written in the ECB's order of columns, with CRLF", async () => {
    const { text } = await (
      await aGateway({ stored: loans('DE', { '2026-09': 1 }) })
    )
      .as('public')
      .get('/service/data/BSI?format=csv');
    const attributes = `OBS_STATUS OBS_CONF OBS_PRE_BREAK OBS_COM TIME_FORMAT BREAKS COLLECTION COMPILING_ORG DISS_ORG DOM_SER_IDS PUBL_ECB
      PUBL_MU PUBL_PUBLIC UNIT_INDEX_BASE COMPILATION DECIMALS NAT_TITLE SOURCE_AGENCY TITLE TITLE_COMPL UNIT UNIT_MULT AVAILABILITY`;
    assert.ok(text.startsWith('KEY,FREQ,REF_AREA,'));
    assert.ok(
      text.includes(
        `,BS_SUFFIX,TIME_PERIOD,OBS_VALUE,${attributes.split(/\s+/).join()}\r\nBSI.${loans('DE').key},M,DE,`,
      ),
    );
  });
});
