import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { createReadStream, readFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { convert, GatewayError, readSeries, validate } from 'sdmx-gateway';
import { FORMAT_NAMES } from '#src/formats/data-formats.js';
import { aFile, aFolder } from '../support/cleanup.js';
import { run } from '../support/command.js';
import { deleting, fileOf, loans, prices, rates, rulesOf } from '../support/files.js';
import { PRICES, specific } from '../support/xml.js';
import { bytesOf, collect } from './programs.js';

const KEY = 'M.DE.N.A.A20.A.1.U2.2240.Z01.E';
const VALID = bytesOf(loans('DE', { '2024-01': 1.5, '2024-02': ['NaN', { OBS_STATUS: 'L' }] }));
const INVALID = bytesOf(loans('DE', { '2024-01': 1 }, { BS_ITEM: '2A0' }));

const valuesIn = async (input, options) =>
  (await collect(readSeries(input, options))).flatMap(({ observations }) => observations.map(({ value }) => value));
const refusal = (kind, message) => ({ name: 'GatewayError', kind, message });

describe('an input of the library', () => {
  it('may be bytes, a path, or a function that returns a stream', async () => {
    const path = aFile(VALID);
    const padded = new Uint8Array([0, 0, ...VALID, 0]);
    async function* reusingOneBuffer() {
      const buffer = new Uint8Array(1);
      for (const byte of VALID) yield buffer.fill(byte);
    }
    const inputs = [
      VALID,
      padded.subarray(2, -1),
      gzipSync(VALID),
      { path },
      () => createReadStream(path),
      () => new Blob([VALID]).stream(),
      reusingOneBuffer,
    ];
    for (const input of inputs) assert.deepEqual(await valuesIn(input), [1.5, null]);
  });

  it('may be the path of a pipe', async () => {
    const path = join(aFolder(), 'pipe');
    execFileSync('mkfifo', [path]);
    const [values] = await Promise.all([valuesIn({ path }), writeFile(path, VALID)]);
    assert.deepEqual(values, [1.5, null]);
  });

  it('may be a stream that can be read only once, even if a late cell makes the table be parsed again', async () => {
    const table = `KEY;TIME_PERIOD;OBS_VALUE\nBSI.${KEY};2024-01;1.234\nBSI.${KEY};2024-02;1.234,5\n`;
    const stream = Readable.from([Buffer.from(table)]);
    assert.deepEqual(await valuesIn(() => stream), [1234, 1234.5]);
  });

  it('passes on the error of a stream, and does not take it for a fault of the file', async () => {
    const failure = new Error('The disk has gone.');
    async function* failing() {
      yield VALID;
      throw failure;
    }
    await assert.rejects(validate(failing), (error) => error === failure);
  });

  it('is refused with advice if it is none of the three kinds, or cannot be read', async () => {
    for (const [input, kind, message] of [
      ['loans.csv', 'invalid', /Pass a path as \{ path \}/],
      [Readable.from([]), 'invalid', /Pass a stream as \(\) => stream/],
      [undefined, 'invalid', /must be a Uint8Array/],
      [null, 'invalid', /must be a Uint8Array/],
      [{ path: 3 }, 'invalid', /must be a Uint8Array/],
      [new Uint16Array(4), 'invalid', /must be a Uint8Array/],
      [() => VALID, 'invalid', /must return an async iterable/],
      [() => Readable.from(['text']), 'invalid', /must yield Uint8Arrays/],
      [{ path: 'absent.csv' }, 'not-found', /absent.csv: there is no such file/],
      [{ path: aFolder() }, 'invalid', /is a folder/],
    ])
      await assert.rejects(validate(input), refusal(kind, message));
  });
});

describe('the options of the library', () => {
  it('name the flow and the decimal mark', async () => {
    const table = Buffer.from(`KEY;TIME_PERIOD;OBS_VALUE\n${KEY};2024-01;1,234\n`);
    assert.deepEqual(await valuesIn(table, { flow: 'BSI', decimal: 'comma' }), [1.234]);
    assert.deepEqual(await valuesIn(table, { flow: 'BSI', decimal: 'point' }), [1234]);
  });

  it('take a structure message as a path or as any input, and say where it is broken', async () => {
    const data = bytesOf(prices('DE', { '2024-01': 2 }));
    const path = aFile(PRICES, 'prices.xml');
    assert.deepEqual(rulesOf(await validate(data)), ['error unknown-flow']);
    for (const options of [{}, { flow: 'PRICES' }])
      assert.match((await validate(data, options)).findings[0].message, /with the "structure" option\.$/);
    for (const structure of [path, { path }, Buffer.from(PRICES), () => createReadStream(path)])
      assert.deepEqual(await valuesIn(data, { structure }), [2]);
    const cut = PRICES.slice(0, 400);
    await assert.rejects(validate(data, { structure: aFile(cut, 'cut.xml') }), refusal('invalid', /cut.xml:1: /));
    await assert.rejects(validate(data, { structure: Buffer.from(cut) }), refusal('invalid', /^structure:1: /));
    assert.match(
      (await run(['validate', aFile(data), '--structure', '-'], { input: cut })).stderr,
      /^error: stdin:1: /,
    );
  });

  it('take a folder of family files and codelists', async () => {
    const families = aFolder();
    const items = readFileSync(new URL('../../codelists/CL_BS_ITEM.csv', import.meta.url), 'utf8');
    aFile(`${items}2A0,A new item,\n`, 'CL_BS_ITEM.csv', families);
    assert.deepEqual(await valuesIn(INVALID, { families }), [1]);
  });

  it('change the limits, which also end a stream that has no end', async () => {
    async function* endless() {
      for (;;) yield VALID;
    }
    for (const input of [VALID, { path: aFile(VALID) }, endless])
      await assert.rejects(
        validate(input, { limits: { 'transmission-bytes': 100, nesting: undefined } }),
        refusal('too-large', /transmission-bytes=100/),
      );
  });

  it('report how much of the file has been read', async () => {
    const calls = [];
    await validate(VALID, { onProgress: (...call) => calls.push(call) });
    assert.deepEqual(calls.at(-1), [VALID.length, VALID.length]);
  });

  it('are refused by name if they are unknown, absent or of the wrong type', async () => {
    for (const [options, message] of [
      ['BSI', /options of validate must be an object/],
      [null, /options of validate must be an object/],
      [{ flwo: 'BSI' }, /validate has no option "flwo". Its options are flow, /],
      [{ flow: 1 }, /option flow of validate must be a string/],
      [{ decimal: ',' }, /must be "point" or "comma"/],
      [{ structure: 1 }, /option structure/],
      [{ signal: new AbortController() }, /must be an AbortSignal/],
      [{ limits: { bytes: 1 } }, /option limits .* transmission-bytes/],
      [{ limits: { nesting: 0 } }, /whole numbers above 0/],
    ])
      await assert.rejects(validate(VALID, options), refusal('invalid', message));
    await assert.rejects(collect(convert(VALID)), refusal('invalid', /convert needs the option to/));
    await assert.rejects(collect(convert(VALID, { to: 'pdf' })), refusal('not-acceptable', /Use one of genericdata/));
  });
});

describe('validate', () => {
  it('returns what the command prints with --json, for a valid file and for an invalid one', async () => {
    const statuses = [];
    for (const bytes of [VALID, INVALID, Buffer.from('junk\n'), Buffer.alloc(0)]) {
      const report = await validate(bytes);
      assert.deepEqual(report, JSON.parse((await run(['validate', '-', '--json'], { input: bytes })).stdout));
      statuses.push(report.status);
    }
    assert.deepEqual(statuses, ['accepted', 'rejected', 'rejected', 'rejected']);
  });
});

describe('convert', () => {
  it('yields bytes in every format, which read back to the same values', async () => {
    for (const to of FORMAT_NAMES) {
      const chunks = await collect(convert(VALID, { to }));
      assert.ok(
        chunks.every((chunk) => chunk instanceof Uint8Array),
        to,
      );
      assert.deepEqual(await valuesIn(Buffer.concat(chunks)), [1.5, null], to);
    }
  });

  it('throws before the first chunk if the format cannot express the data', async () => {
    const twoFlows = bytesOf([loans('DE', { '2024-01': 1 }), rates('DE', { '2024-01': 2 })]);
    await assert.rejects(convert(twoFlows, { to: 'jsondata' }).next(), refusal('not-acceptable', /several flows/));
  });

  it('keeps a deletion as a deletion', async () => {
    const withDeletion = bytesOf([loans('DE', { '2024-01': 1 }), deleting(loans('FR'))]);
    const converted = Buffer.concat(await collect(convert(withDeletion, { to: 'sdmx-csv-2.0' })));
    assert.match(converted.toString(), /,D,M,FR,/);
  });

  it('warns if the format cannot mark a message as a test', async () => {
    const row = '<Obs FREQ="M" REF_AREA="DE" PRODUCT="MILK" TIME_PERIOD="2024-01" OBS_VALUE="1"/>';
    const warnings = [];
    for (const to of ['genericdata', 'csv']) {
      const onWarning = (message) => warnings.push(`${to}: ${message}`);
      await collect(convert(Buffer.from(specific(row, { test: true })), { to, structure: bytesOf(PRICES), onWarning }));
    }
    assert.match(warnings.join('\n'), /^csv: The file is marked as a test.*$/);
  });
});

describe('convert and readSeries', () => {
  const calls = [(input, options) => convert(input, { to: 'csv', ...options }), readSeries];

  it('throw a GatewayError with the findings of an invalid file, before they yield anything', async () => {
    const { findings } = await validate(INVALID);
    for (const call of calls)
      await assert.rejects(call(INVALID).next(), (error) => {
        assert.ok(error instanceof GatewayError);
        assert.match(error.stack, /^GatewayError: The file is not valid.* unknown-code on line 2: BS_ITEM "2A0"/);
        assert.deepEqual([error.kind, error.findings], ['invalid', findings]);
        return true;
      });
  });

  it('hand over the report, which has the warnings of a valid file', async () => {
    const withoutLineEnd = Buffer.from(fileOf(loans('DE', { '2024-01': 1 })).trimEnd());
    for (const call of calls) {
      const reports = [];
      await collect(call(withoutLineEnd, { onReport: (report) => reports.push(report) }));
      assert.deepEqual(reports.map(rulesOf), [['warning maybe-cut-short']]);
    }
  });
});
