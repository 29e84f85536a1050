import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import { fileOf, loans, prices } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { read } from '../support/reading.js';
import { workbookOf, zipOf } from '../support/workbook.js';
import { PRICES, specific } from '../support/xml.js';

const CSV = fileOf(prices('DE', { '2026-09': 1.5 }));
const WORKBOOK = workbookOf({
  Data: [
    ['KEY', 'TIME_PERIOD', 'OBS_VALUE'],
    ['PRICES.M.DE.BREAD', '2026-09', 1.5],
  ],
});

describe('a packed file', () => {
  for (const [what, file] of Object.entries({
    gzip: gzipSync(CSV),
    'gzip in two members': Buffer.concat([gzipSync(CSV.slice(0, 30)), gzipSync(CSV.slice(30))]),
    zip: zipOf({ 'a.csv': CSV }),
    'a zip from a Mac': zipOf({ 'data/': '', 'data/a.csv': CSV, '__MACOSX/data/._a.csv': 'x', 'data/.DS_Store': 'x' }),
    'a zip of a workbook': zipOf({ 'a.xlsx': WORKBOOK }),
  })) {
    it(`is read from ${what}`, async () => {
      for (const chunk of [Infinity, 3]) {
        const result = await read(file, { chunk });
        assert.deepEqual([result.findings, await result.cells('OBS_VALUE')], [[], ['1.5']]);
      }
    });
  }

  it('is kept as it was sent', async () => {
    const [ncb, file] = [(await aGateway()).as('ncb-de'), zipOf({ 'a.csv': fileOf(loans('DE', { '2026-09': 1 })) })];
    const { id, status } = await ncb.send(file);
    assert.deepEqual([status, (await ncb.get(`/api/transmissions/${id}/file`)).bytes], ['accepted', file]);
  });

  const long = fileOf(loans('DE', { '2026-09': 1 })) + '\n'.repeat(200_000);
  for (const [what, file] of Object.entries({
    gzip: gzipSync(long),
    zip: zipOf({ a: long }),
    workbook: workbookOf({ A: [[long]] }),
  })) {
    it(`is held to the size limit once the ${what} is unpacked`, async () => {
      const gateway = await aGateway({ limits: { 'transmission-bytes': 100_000 } });
      const { status, text } = await gateway.as('ncb-de').post('/api/transmissions', file);
      assert.equal(status, 413);
      assert.match(text, /transmission-bytes=100000/);
    });
  }
});

describe('a file that holds no data', () => {
  const damaged = zipOf({ 'a.csv': CSV });
  damaged[damaged.lastIndexOf('PK\x01\x02') + 16] ^= 1;
  for (const [what, file, text] of [
    ['a PDF', '%PDF-1.7\n1 0 obj', /is a PDF/],
    ['an old workbook', Buffer.from('d0cf11e0a1b11ae10000', 'hex'), /\.xls\)/],
    ['a structure message', PRICES, /structure message/],
    ['a web page', '<!DOCTYPE html><html>', /web page/],
    ['another office document', zipOf({ mimetype: 'x', 'content.xml': 'x' }), /no \.xlsx workbook/],
    ['a zip of two files', zipOf({ 'a.csv': CSV, 'b.csv': CSV }), /2 files \("a.csv", "b.csv"\)/],
    ['a zip with a wrong checksum', damaged, /checksum/],
    ['a zip cut short', zipOf({ 'a.csv': CSV }).subarray(0, 90), /cut short/],
    ['a gzip cut short', gzipSync(CSV).subarray(0, -4), /cut short/],
    ['archives within archives', gzipSync(gzipSync(gzipSync(gzipSync(CSV)))), /within archives/],
  ]) {
    it(`is named for what it is: ${what}`, async () => {
      const { status, findings } = await read(file);
      assert.deepEqual([status, findings[0].rule], ['rejected', 'unreadable']);
      assert.match(findings[0].message, text);
    });
  }
});

describe('XML', () => {
  for (const [encoding, byte, text] of [
    ['ISO-8859-1', 0xe4, 'ä'],
    ['windows-1252', 0x80, '€'],
    ['ISO-8859-2', 0xe8, 'č'],
  ]) {
    it(`is read in ${encoding} where it declares that`, async () => {
      const content = `<Series FREQ="M" REF_AREA="DE" PRODUCT="MILK"><Obs TIME_PERIOD="2026-09" OBS_VALUE="1" OBS_COM="${String.fromCharCode(byte)}"/></Series>`;
      const result = await read(
        Buffer.from(`<?xml version="1.0" encoding="${encoding}"?>${specific(content)}`, 'latin1'),
      );
      assert.deepEqual([result.findings, await result.cells('OBS_COM')], [[], [text]]);
    });
  }
});
