import assert from 'node:assert/strict';
import { classesOf, deleting, loans, prices, rulesOf, series } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { interchange, message } from '../support/gesmes.js';
import { read } from '../support/reading.js';
import { PRICES } from '../support/xml.js';

const KEY = loans('DE').key.replaceAll('.', ':');
const SIBLINGS = KEY.slice(1);
const ofPrices = (segments, action) => message(segments, { flow: 'PRICES', dsd: 'ECB_PRICES1', action });
const pricesFile = (...segments) => interchange([ofPrices(segments)]);
const latin1 = (text) => Buffer.from(text, 'latin1');

describe('GESMES/TS', () => {
  const ATTRIBUTED = pricesFile(
    'ARR++M:DE:BREAD:202601202604:710:1002.5:A:F++-:L+-2.5E3:P:C',
    'FNS+Attributes:10',
    'REL+Z01+1',
    'ARR+0',
    'IDE+Z11+SOURCE_AGENCY',
    'FTX+ACM+++Bäcker',
    'REL+Z01+4',
    'ARR+3+:DE:BREAD',
    'IDE+Z11+TITLE',
    'FTX+ACM+++one :two',
    'FTX+ACM+++ three',
    'ARR+3+M:DE:BREAD',
    'IDE+Z10+CONF_STATUS',
    'CDV+N',
    'REL+Z01+5',
    'ARR+5+M:DE:BREAD:202604:610',
    'IDE+Z11+OBS_COM',
    "FTX+ACM+++it?'s?: A?+B??",
  );

  for (const [what, text] of Object.entries({
    'a segment on each line': ATTRIBUTED,
    'no line ends': ATTRIBUTED.replaceAll('\n', ''),
    'CRLF and empty lines': ATTRIBUTED.replaceAll('\n', '\r\n\r\n'),
    'lines wrapped anywhere': ATTRIBUTED.replaceAll('\n', '').replace(/.{7}/g, '$&\n'),
    'blanks before a tag': ATTRIBUTED.replace(/'\n/g, "'   \n"),
    'no UNA': ATTRIBUTED.slice(10),
  })) {
    it(`is read with ${what}: a range, a skipped period, a missing value, and attributes at every level`, async () => {
      for (const chunk of [Infinity, 1, 13]) {
        const gateway = await aGateway({ structures: PRICES });
        const result = await read(latin1(text), { chunk });
        assert.deepEqual(result.findings, []);
        await gateway.as('compiler').send(await result.bytes('sdmx-csv-2.0'));
        const columns = 'TIME_PERIOD OBS_VALUE OBS_STATUS OBS_CONF CONF_STATUS TITLE SOURCE_AGENCY OBS_COM';
        assert.deepEqual(await gateway.as('compiler').cells(prices('DE'), columns), [
          '2026-01 1002.5 A F N one two three Bäcker -',
          '2026-03 - L - N one two three Bäcker -',
          "2026-04 -2500 P C N one two three Bäcker it's: A+B?",
        ]);
      }
    });
  }

  for (const [time, periods] of Object.entries({
    'A:DE:MILK:20242025:702': '2024 2025',
    'H:DE:MILK:2024220251:704': '2024-S2 2025-S1',
    'Q:DE:MILK:2024420251:708': '2024-Q4 2025-Q1',
    'M:DE:MILK:202412202501:710': '2024-12 2025-01',
    'W:DE:MILK:202053202101:716': '2020-W53 2021-W01',
    'D:DE:MILK:2024022820240229:711': '2024-02-28 2024-02-29',
  })) {
    it(`steps through ${periods}`, async () => {
      assert.equal((await (await read(pricesFile(`ARR++${time}:1:A+2:A`))).cells('TIME_PERIOD')).join(' '), periods);
    });
  }

  it('leaves a skipped period as it is stored, and replaces all four slots of a cell', async () => {
    const stored = loans('DE', { '2026-08': 5, '2026-09': [6, { OBS_STATUS: 'B', OBS_CONF: 'N', OBS_PRE_BREAK: 4 }] });
    const ncb = (await aGateway({ stored })).as('ncb-de');
    await ncb.send(interchange([message([`ARR++${KEY}:202607202609:710:4:A++7:A`])]));
    assert.deepEqual(await ncb.cells(loans('DE'), 'OBS_VALUE OBS_STATUS OBS_CONF OBS_PRE_BREAK'), [
      '4 A F -',
      '5 A F -',
      '7 A F -',
    ]);
  });

  it('deletes an observation, a range, a series, a sibling group and an attribute, and applies messages in order', async () => {
    const months = { '2026-04': 4, '2026-05': 5, '2026-06': 6, '2026-07': [7, { OBS_COM: 'goes' }] };
    const stored = [
      prices('DE', months),
      prices('FR', months),
      prices('IT', months),
      series('PRICES', 'A.IT.BREAD', { 2025: 1 }),
      series('PRICES', 'A.FR.BREAD', { 2025: 2 }),
    ];
    const compiler = (await aGateway({ structures: PRICES, stored })).as('compiler');
    const deletions = ['M:DE:BREAD:202604:610', 'M:DE:BREAD:202605202606:710', 'M:FR:BREAD', ':IT:BREAD'].map(
      (text) => `ARR++${text}`,
    );
    const attribute = ['FNS+Attributes:10', 'REL+Z01+5', 'ARR+5+M:DE:BREAD:202607:610', 'IDE+Z11+OBS_COM'];
    const receipt = await compiler.send(
      interchange([ofPrices([...deletions, ...attribute], 6), ofPrices(['ARR++M:DE:BREAD:202605:610:55:A'])]),
    );
    assert.deepEqual(receipt.findings, []);
    assert.deepEqual(await compiler.cells({ flow: 'PRICES' }, 'KEY TIME_PERIOD OBS_VALUE OBS_COM'), [
      'PRICES.A.FR.BREAD 2025 2 -',
      'PRICES.M.DE.BREAD 2026-05 55 -',
      'PRICES.M.DE.BREAD 2026-07 7 -',
    ]);
  });

  it('is a dry run with the test indicator', async () => {
    const ncb = (await aGateway()).as('ncb-de');
    const file = interchange([message([`ARR++${KEY}:202609:610:1:A`])], { test: true });
    assert.deepEqual(rulesOf(await ncb.send(file)), ['warning test-message']);
    await ncb.assertAbsent(loans('DE'));
    assert.deepEqual(rulesOf(await ncb.send(file.replace('++++1', '++++1 '))), ['warning test-message']);
    assert.deepEqual(rulesOf(await ncb.send(file.replace('++++1', '++++Y'))), ['error unreadable']);
    await ncb.send(file, { ignoreTest: true });
    assert.deepEqual(await ncb.values(loans('DE')), { '2026-09': 1 });
  });

  it('finds its flow by the key family where the data set is none', async () => {
    const segments = [
      `ARR++${KEY}:202609:610:1:A`,
      'FNS+A:10',
      'REL+Z01+4',
      `ARR+11+${SIBLINGS}`,
      'IDE+Z11+NAT_TITLE',
      'FTX+ACM+++Kredite',
    ];
    const ncb = (await aGateway()).as('ncb-de');
    assert.deepEqual((await ncb.send(interchange([message(segments, { flow: 'ECB_BSI1' })]))).flows, ['BSI']);
    assert.deepEqual(await ncb.cells(loans('DE'), 'OBS_VALUE NAT_TITLE'), ['1 Kredite']);
  });

  const SOUND = pricesFile('ARR++M:DE:BREAD:202608:610:1:A', 'ARR++M:DE:BREAD:202609:610:2:A');
  for (const [what, file, rule, segment, text] of [
    ['a segment lost', SOUND.replace(/ARR.*\n/, ''), 'unreadable', 15, /UNT counts "14" segments, and there are 13/],
    ['a message lost', SOUND.replace('UNZ+1', 'UNZ+2'), 'unreadable', 17, /UNZ counts/],
    ['no trailer', SOUND.replace(/UNZ.*\n/, ''), 'unreadable', 16, /cut short/],
    ['an end inside a segment', SOUND.slice(0, SOUND.indexOf(':2:A') + 2), 'unreadable', 15, /cut short/],
    [
      'a code that is not known',
      SOUND.replace('DE:BREAD:202609', 'DE:BRED:202609').replaceAll('\n', ''),
      'unknown-code',
      15,
      /BREAD/,
    ],
    [
      'too few cells',
      pricesFile('ARR++M:DE:BREAD:202607202609:710:1:A+2:A'),
      'bad-period',
      14,
      /2 cells for 3 periods/,
    ],
    ['too many cells', pricesFile('ARR++M:DE:BREAD:202609:610:1:A+2:A'), 'bad-period', 14, /2 cells for 1/],
    ['a year of two digits', pricesFile('ARR++D:DE:BREAD:260901:101:1:A'), 'bad-period', 14, /"101" is not read/],
    ['a decimal comma', pricesFile('ARR++M:DE:BREAD:202609:610:1,5:A'), 'bad-value', 14, /1,5/],
    ['a deletion of the data set', interchange([ofPrices(['ARR+0'], 6)]), 'unreadable', 14, /whole data set/],
    ['a segment that is not known', pricesFile('ARR++M:DE:BREAD:202609:610:1:A', 'ARX++1'), 'unreadable', 15, /ARX/],
  ]) {
    it(`is rejected for ${what}, naming the segment`, async () => {
      const [finding] = (await read(file)).findings;
      assert.deepEqual([finding.severity, finding.rule, finding.line], ['error', rule, segment]);
      assert.match(finding.message, text);
    });
  }

  describe('is written', () => {
    const written = async (rows) => (await (await read(rows)).bytes('gesmes')).toString('latin1').split("'\n");

    it('in ranges, with counts in its trailers', async () => {
      const segments = await written(
        prices('DE', {
          '2026-01': [1.5, { OBS_STATUS: 'A' }],
          '2026-02': [NaN, { OBS_STATUS: 'L', OBS_CONF: 'C' }],
          '2026-09': 3,
        }),
      );
      assert.deepEqual(segments.slice(13), [
        'ARR++M:DE:BREAD:202601202602:710:1.5:A+-:L:C',
        'ARR++M:DE:BREAD:202609:610:3',
        'UNT+14+MREF000001',
        'UNZ+1+IREF000001',
        '',
      ]);
    });

    it('with values rounded to 15 characters', async () => {
      const values = [1 / 3, -123456789.12345679, 1.2345678901234567e-100, 123456789012345680000, 123456789012345];
      const [array] = (
        await written(prices('DE', Object.fromEntries(values.map((value, at) => [`2026-0${at + 1}`, value]))))
      ).slice(13);
      assert.equal(
        array.split(':710:')[1],
        '0.3333333333333+-123456789.1235+1.23456789E-100+1.2345678901E20+123456789012345',
      );
    });

    it('in Latin-1, with long text cut into pieces of 70 and its signs released', async () => {
      const segments = await written(prices('DE', { '2026-09': 1 }, { BREAKS: `${'ä'.repeat(69)}+’č€` }));
      assert.ok(segments.includes(`FTX+ACM+++${'ä'.repeat(69)}?+:?'c??`), segments.join('\n'));
    });

    it('with deletions in a message of their own, which a gateway applies alike', async () => {
      const file = await (
        await read([deleting(prices('DE', { '2026-08': '' })), prices('DE', { '2026-09': 2 })])
      ).bytes('gesmes');
      const compiler = (await aGateway({ structures: PRICES, stored: prices('DE', { '2026-08': 1 }) })).as('compiler');
      assert.deepEqual(classesOf(await compiler.send(file)), { new: 1, deleted: 1 });
    });
  });
});
