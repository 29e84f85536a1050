import assert from 'node:assert/strict';
import { loans, rulesOf } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { read } from '../support/reading.js';
import { codelist, dataflow, dataStructure, PRICE_DIMENSIONS, structureMessage } from '../support/xml.js';

const HEADER = 'FREQ,REF_AREA,PRODUCT,TIME_PERIOD,OBS_VALUE,OBS_COM';
const CLEAN = `${HEADER}\nM,NA,BREAD,2026-08,1.5,Brötchen für 2 €\nM,NA,BREAD,2026-09,2,NA\n`;
const SEEN = ['NA 2026-08 1.5 Brötchen für 2 €', 'NA 2026-09 2 NA'];
const REPAIRED = ['warning repaired'];

const plain = (file, options) => read(file, { flow: 'PRICES', ...options });

/** One column of a file with semicolons, or another delimiter. */
const withValues = (values, delimiter = ';') =>
  [['KEY', 'TIME_PERIOD', 'OBS_VALUE'], ...values.map((value, at) => ['M.DE.MILK', `2026-0${at + 1}`, `"${value}"`])]
    .map((cells) => `${cells.join(delimiter)}\n`)
    .join('');
const withPeriods = (frequency, periods) =>
  `KEY,TIME_PERIOD,OBS_VALUE\n${periods.map((period, at) => `${frequency}.DE.MILK,${period},${at}\n`).join('')}`;

describe('CSV as people save it', () => {
  for (const [what, file, rules = []] of [
    ['only the dimensions', CLEAN],
    ['a KEY', CLEAN.replace('FREQ,REF_AREA,PRODUCT', 'KEY').replaceAll('M,NA,BREAD', 'M.NA.BREAD')],
    [
      'a KEY that has the flow',
      CLEAN.replace('FREQ,REF_AREA,PRODUCT', 'KEY').replaceAll('M,NA,BREAD', 'PRICES.M.NA.BREAD'),
    ],
    ['its columns in another order', CLEAN.replace(/^.+$/gm, (line) => line.split(',').reverse().join())],
    ['UTF-16 big-endian', Buffer.from(`\ufeff${CLEAN}`, 'utf16le').swap16()],
    ['UTF-16 without a mark', Buffer.from(CLEAN, 'utf16le')],
    ['Windows-1252', Buffer.from(CLEAN.replace('€', '\x80'), 'latin1'), REPAIRED],
    ['a sep= line', `sep=|\n${CLEAN.replaceAll(',', '|')}`],
    ['a title', `Prices, autumn 2026\n"As of: 12 October",,,\n\n${CLEAN}`, REPAIRED],
    ['a title of several cells', `Report,DE,2026\n${CLEAN}`, REPAIRED],
    ['headings in words', CLEAN.replace('TIME_PERIOD,OBS_VALUE', 'Time period,Obs value')],
    ['empty columns at its end', CLEAN.replaceAll('\n', ',,\n')],
    [
      'spaces round headings and codes',
      CLEAN.replace(HEADER, HEADER.replaceAll(',', ' , ')).replaceAll('M,NA,', ' M , NA ,'),
    ],
    ['codes in lower case', CLEAN.replaceAll('M,NA,BREAD', 'm,na,Bread'), REPAIRED],
    ['names after codes', CLEAN.replaceAll(',NA,', ',NA: Namibia,')],
  ]) {
    it(`is read with ${what}`, async () => {
      for (const chunk of [Infinity, 1]) {
        const result = await plain(file, { chunk });
        assert.deepEqual(
          [rulesOf(result), await result.cells('REF_AREA TIME_PERIOD OBS_VALUE OBS_COM')],
          [rules, SEEN],
        );
      }
    });
  }

  it('needs the flow from its sender', async () => {
    assert.deepEqual(rulesOf(await read(CLEAN)), ['error unknown-flow']);
  });

  it('sends nothing with an empty value', async () => {
    const result = await plain(withValues(['', '1']));
    assert.deepEqual([rulesOf(result), await result.cells('TIME_PERIOD')], [['warning empty-value'], ['2026-02']]);
  });

  it('counts the lines of a title and of sep=', async () => {
    const { findings } = await plain(`sep=,\nA title\n\n${CLEAN.replace(',2,', ',x,')}`);
    assert.deepEqual(
      findings.map(({ rule, line }) => `${rule} ${line}`),
      ['bad-value 6', 'repaired 2'],
    );
  });

  for (const ends of [['\r'], ['\r\r\n'], ['\n', '\r', '\r\n'], ['\r', '\n', '\r\r\n']]) {
    it(`has the same values and lines where those end in ${JSON.stringify(ends)}`, async () => {
      const ended = (last) =>
        [HEADER, 'M,NA,BREAD,2026-06,1,a 5" loaf', 'M,NA,BREAD,2026-07,2,"one\r""two"""', `M,NA,BREAD,2026-08,${last},`]
          .map((line, at) => line + ends[at % ends.length])
          .join('');
      for (const chunk of [Infinity, 1]) {
        const result = await plain(ended(3), { chunk });
        assert.deepEqual(rulesOf(result), []);
        assert.deepEqual(await result.cells('OBS_VALUE OBS_COM'), ['1 a 5" loaf', '2 one\r"two"', '3 _']);
        const { findings } = await plain(ended('x'), { chunk });
        assert.deepEqual(
          findings.map(({ rule, line }) => `${rule} ${line}`),
          ['bad-value 5'],
        );
      }
    });
  }

  it('is refused where a flag has only its column of names', async () => {
    const file = 'KEY,TIME_PERIOD,OBS_VALUE,OBS_CONF name\nM.DE.MILK,2026-01,1,Confidential statistical information\n';
    const result = await plain(file);
    assert.deepEqual(rulesOf(result), ['error unreadable']);
    assert.match(result.findings[0].message, /Add the column OBS_CONF/);
  });

  it('is refused where sorting has put data above the header', async () => {
    const [header, ...rows] = CLEAN.split(/(?<=\n)/);
    assert.match((await plain(rows[0] + header + rows[1])).findings[0].message, /stands above the header/);
  });

  it('is refused in a mix of encodings', async () => {
    const file = Buffer.concat([Buffer.from(CLEAN), Buffer.from('M,NA,BREAD,2026-07,1,ä\n', 'latin1')]);
    assert.deepEqual(
      (await plain(file)).findings.map(({ rule, line }) => `${rule} ${line}`),
      ['unreadable 4'],
    );
  });

  describe('has its numbers', () => {
    for (const [values, expected, delimiter] of [
      [['1,5', '-0,25'], '1.5 -0.25'],
      [['1,234', '2,5'], '1.234 2.5'],
      [['1.234', '2,5'], '1234 2.5'],
      [['1.234', '1.234.567'], '1234 1234567'],
      [['1.234,5', '1,234'], '1234.5 1.234'],
      [['1,234', '2.5'], '1234 2.5'],
      [['1,234.5', '1,234,567'], '1234.5 1234567', ','],
      [['1 234,5', '1\u00a0234', "1'234"], '1234.5 1234 1234'],
      [['1,234', '0,123'], '1.234 0.123', '\t'],
    ]) {
      it(`${values.join(' and ')} read as ${expected}, with one warning`, async () => {
        const result = await plain(withValues(values, delimiter));
        assert.deepEqual([rulesOf(result), (await result.cells('OBS_VALUE')).join(' ')], [REPAIRED, expected]);
      });
    }

    for (const [value, delimiter, decimal, expected] of [
      ['1,234', ';', 'comma', '1.234'],
      ['1,234', ',', 'point', '1234'],
      ['1.234', ';', 'comma', '1234'],
      ['1.234', ';', 'point', '1.234'],
    ]) {
      it(`refused for a lone ${value} after "${delimiter}", until the option says ${decimal}`, async () => {
        const [finding] = (await plain(withValues([value], delimiter))).findings;
        assert.deepEqual([finding.severity, finding.rule, finding.line], ['error', 'bad-value', 2]);
        assert.match(finding.message, /ambiguous.*"decimal"/);
        const settled = await plain(withValues([value], delimiter), { decimal });
        assert.deepEqual([settled.findings, await settled.cells('OBS_VALUE')], [[], [expected]]);
      });
    }

    it('taken as they stand between commas', async () => {
      const result = await plain(withValues(['1.234'], ','));
      assert.deepEqual([result.findings, await result.cells('OBS_VALUE')], [[], ['1.234']]);
    });

    for (const values of [
      ['1,5', '2.5'],
      ['1', '1,23,456'],
      ['1', '#DIV/0!'],
      ['1', '#N/A'],
      ['1', '3.5%'],
      ['1', '(5)'],
    ]) {
      it(`refused for ${values.join(' and ')}`, async () => {
        const errors = (await plain(withValues(values))).findings.filter(({ severity }) => severity === 'error');
        assert.deepEqual(
          errors.map(({ rule, line }) => `${rule} ${line}`),
          ['bad-value 3'],
        );
      });
    }

    it('missing as NA and N/A', async () => {
      const result = await plain(withValues(['NA', 'n/a']));
      assert.deepEqual([rulesOf(result), await result.cells('OBS_VALUE')], [REPAIRED, ['NaN', 'NaN']]);
    });

    it('read again with the same option when a held file is released', async () => {
      const gateway = await aGateway({ now: '2026-10-22T09:00Z', stored: loans('DE', { '2025-03': 100 }) });
      const file = `KEY;TIME_PERIOD;OBS_VALUE\nBSI.${loans('DE').key};2025-03;1.234\n`;
      const { id, status } = await gateway.as('ncb-de').send(file, { note: 'late bank', decimal: 'comma' });
      assert.equal(status, 'held');
      await gateway.as('compiler').post(`/api/transmissions/${id}/approve`);
      assert.deepEqual(await gateway.as('compiler').values(loans('DE')), { '2025-03': 1234 });
    });
  });

  describe('has its periods', () => {
    for (const [frequency, periods, expected, rules = []] of [
      ['M', ['2024-03', '2024M04', '2024-M05', '202406', '2024Jul'], '2024-03 2024-04 2024-05 2024-06 2024-07'],
      ['Q', ['2024Q1', '2024-q2', 'Q3 2024'], '2024-Q1 2024-Q2 2024-Q3'],
      ['M', ['2024-03-01', '2024-04-30', '2024-05-01 00:00:00'], '2024-03 2024-04 2024-05', REPAIRED],
      ['M', ['31.03.2024', '01.04.2024'], '2024-03 2024-04', REPAIRED],
      ['M', ['3/31/2024', '4/1/2024'], '2024-03 2024-04', REPAIRED],
      ['Q', ['2024-03-31', '1.4.2024'], '2024-Q1 2024-Q2', REPAIRED],
      ['A', ['31.12.2023', '1/1/2024'], '2023 2024', REPAIRED],
      ['D', ['3/4/2024', '3/31/2024'], '2024-03-04 2024-03-31', REPAIRED],
      ['D', ['3/4/2024', '13/4/2024'], '2024-04-03 2024-04-13', REPAIRED],
    ]) {
      it(`${periods.join(', ')} read as ${expected}`, async () => {
        const result = await plain(withPeriods(frequency, periods));
        assert.deepEqual([rulesOf(result), (await result.cells('TIME_PERIOD')).join(' ')], [rules, expected]);
      });
    }

    for (const [frequency, periods, text] of [
      ['D', ['3/4/2024'], /either way round/],
      ['M', ['31/3/2024', '4/30/2024'], /other way round/],
      ['M', ['2024-03-15'], /2024-03-15/],
      ['Q', ['2024-02-29'], /2024-02-29/],
      ['M', ['31.03.24'], /31.03.24/],
      ['M', ['Mar-24'], /Mar-24/],
      ['M', ['45382'], /45382/],
    ]) {
      it(`refused for ${periods.join(' and ')} in a series of FREQ ${frequency}`, async () => {
        const [finding] = (await plain(withPeriods(frequency, periods))).findings;
        assert.deepEqual([finding.severity, finding.rule], ['error', 'bad-period']);
        assert.match(finding.message, text);
      });
    }
  });

  it('has a code mended that lost its zeros, and says so once', async () => {
    const rows = ['2026-08', '2026-09'].map((period) => `M,DE,N,A,A20,A,1,U2,0,Z01,E,${period},5\n`);
    const header = Object.keys(loans('DE')[0]).slice(3).join();
    const result = await read(`${header}\n${rows.join('')}`, { flow: 'BSI' });
    assert.deepEqual([rulesOf(result), await result.cells('BS_COUNT_SECTOR')], [REPAIRED, ['0000', '0000']]);
    assert.match(result.findings[0].message, /"0" is read as 0000/);
  });

  it('has no code mended where two fit', async () => {
    const structure = structureMessage(
      dataflow('PRICES', 'P'),
      codelist('CL_PRODUCT', { '01': 'a', '001': 'b' }),
      dataStructure('P', PRICE_DIMENSIONS),
    );
    assert.deepEqual(rulesOf(await plain('KEY,TIME_PERIOD,OBS_VALUE\nM.DE.1,2026-09,1\n', { structure })), [
      'error unknown-code',
    ]);
  });

  it('is read alike as a calendar', async () => {
    const gateway = await aGateway();
    const text = '\ufeffDates for 2026\r\nFlow;Freq;Period;Deadline;Cycle_end;;\r\nbsi;m;2026M09;23.10.2026;;;\r\n';
    assert.equal((await gateway.as('compiler').post('/api/calendar', Buffer.from(text, 'utf16le'))).status, 200);
    assert.match((await gateway.as('compiler').get('/api/calendar?flow=BSI')).text, /2026-10-23/);
  });
});
