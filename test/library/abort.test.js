import assert from 'node:assert/strict';
import { getEventListeners } from 'node:events';
import { readdirSync } from 'node:fs';
import { PassThrough } from 'node:stream';
import { convert, readSeries, validate } from 'sdmx-gateway';
import { validateFile } from '#src/gateway/transmissions/validate-file.js';
import { DEFAULT_LIMITS } from '#src/model/limits.js';
import { aFile } from '../support/cleanup.js';
import { sourceOf } from '../support/files.js';
import { PRICES } from '../support/xml.js';
import { collect } from './programs.js';

const AREAS = ['AT', 'BE', 'DE', 'ES', 'FI', 'FR', 'IE', 'IT'];
const MONTHS = Array.from({ length: 1200 }, (_, index) => new Date(Date.UTC(1920, index)).toISOString().slice(0, 7));
const ROWS = AREAS.flatMap((area) =>
  MONTHS.map((month) => `BSI.M.${area}.N.A.A20.A.1.U2.2240.Z01.E,${month},1,${'comment '.repeat(40)}.\n`),
);
/** A file of more than three of the chunks in which files are read. */
const LARGE = Buffer.from(`KEY,TIME_PERIOD,OBS_VALUE,OBS_COM\n${ROWS.join('')}`);

const REASON = new Error('The user has had enough.');
const isReason = (error) => error === REASON;
const ITERATIONS = [(input, options) => convert(input, { to: 'sdmx-csv-2.0', ...options }), readSeries];
const CALLS = [validate, ...ITERATIONS.map((iterate) => (input, options) => collect(iterate(input, options)))];
const countOpenFiles = () => readdirSync('/dev/fd').length;

describe('a signal', () => {
  it('that is aborted already makes a call throw its reason, before the input is opened', async () => {
    const input = () => assert.fail('The input must not be opened.');
    for (const call of CALLS) await assert.rejects(call(input, { signal: AbortSignal.abort(REASON) }), isReason);
  });

  it('ends a call halfway through its input, reads no more of it, and leaves no file open', async () => {
    const path = aFile(LARGE);
    const openFiles = countOpenFiles();
    for (const input of [LARGE, { path }, () => new PassThrough().end(LARGE)]) {
      const controller = new AbortController();
      let calls = 0;
      const onProgress = () => {
        calls++;
        setImmediate(() => controller.abort(REASON));
      };
      await assert.rejects(validate(input, { signal: controller.signal, onProgress }), isReason);
      assert.equal(countOpenFiles(), openFiles);
      await validate(LARGE);
      assert.ok(calls <= 2, `${calls} chunks were read`);
    }
  });

  it('ends a call whose stream has stalled, and ends that stream', async () => {
    const nodeStream = new PassThrough();
    let isCancelled = false;
    const webStream = new ReadableStream({ cancel: () => void (isCancelled = true) });
    async function* generator() {
      yield await new Promise(() => undefined);
    }
    for (const input of [() => nodeStream, () => webStream, generator]) {
      const controller = new AbortController();
      const abortingInput = () => {
        setTimeout(() => controller.abort(REASON), 10);
        return input();
      };
      await assert.rejects(validate(abortingInput, { signal: controller.signal }), isReason);
    }
    assert.deepEqual([nodeStream.destroyed, isCancelled], [true, true]);
  });

  it('also stops the checks that run after the file has been read', async () => {
    const options = {
      structures: [],
      steps: [],
      limits: DEFAULT_LIMITS,
      now: new Date(),
      signal: AbortSignal.abort(REASON),
    };
    await assert.rejects(validateFile(sourceOf(LARGE), options), isReason);
  });

  it('ends convert and readSeries between two results', async () => {
    for (const iterate of ITERATIONS) {
      const controller = new AbortController();
      const results = iterate(LARGE, { signal: controller.signal });
      await results.next();
      setImmediate(() => controller.abort(REASON));
      await assert.rejects(collect(results), isReason);
    }
  });

  it('has no listener left when a call is over', async () => {
    const { signal } = new AbortController();
    for (const call of CALLS) await call(() => new PassThrough().end(LARGE), { signal });
    assert.equal(getEventListeners(signal, 'abort').length, 0);
  });
});

describe('the library leaves no file open', () => {
  it('when the caller stops asking for results', async () => {
    const path = aFile(LARGE);
    const openFiles = countOpenFiles();
    for (const iterate of ITERATIONS) {
      for await (const result of iterate({ path })) {
        assert.ok(result);
        assert.equal(countOpenFiles(), openFiles);
        break;
      }
    }
    assert.equal(countOpenFiles(), openFiles);
  });

  it('when a parser gives up at the start of a long file', async () => {
    const structure = aFile(`${PRICES.slice(0, 300)}</wrong>${' '.repeat(4_000_000)}`);
    const openFiles = countOpenFiles();
    await assert.rejects(validate(LARGE, { structure }), { kind: 'invalid' });
    assert.equal(countOpenFiles(), openFiles);
  });
});
