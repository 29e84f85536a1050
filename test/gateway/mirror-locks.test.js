import assert from 'node:assert/strict';
import { DATA_FORMATS } from '#src/formats/data-formats.js';
import { verify } from '#src/gateway/admin/verify.js';
import { compiled, flagged, flows, reclassified, stocks } from '../support/derived.js';
import { withoutSuppression } from '../support/families.js';
import { deleting } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { seeded } from '../support/random.js';
import { runCount } from '../support/run-count.js';

const BSI = { flow: 'BSI' };
const FORMATS = DATA_FORMATS.map(({ names }) => names[0]);

/** A gateway that follows another one. `poll` imports the compiler's answer to the query that `mode` names. */
async function aMirrorOf(source, { format = 'sdmx-csv-2.0', mode = 'delta', settings = withoutSuppression() } = {}) {
  const mirror = await aGateway(settings);
  let since = '2000-01-01T00:00:00Z';
  mirror.poll = async () => {
    const query = {
      delta: { updatedAfter: since },
      'delta with history': { updatedAfter: since, includeHistory: true },
      'whole history': { includeHistory: true },
    }[mode];
    const { status, headers, bytes } = await source.as('compiler').query(BSI, { format, ...query });
    since = headers['x-as-of'];
    if (status === 304) return;
    const receipt = await mirror.as('compiler').send(bytes);
    assert.equal(receipt.status, 'accepted', JSON.stringify(receipt.findings));
  };
  return mirror;
}

/** Every value that a reader finds in a history, as `key period value`. */
async function everSeen(gateway, reader, series = BSI) {
  const rows = await gateway.as(reader).rowsIfAny(series, { includeHistory: true });
  return rows.filter((row) => row.OBS_VALUE).map((row) => `${row.KEY} ${row.TIME_PERIOD} ${row.OBS_VALUE}`);
}

const valuesSeen = async (gateway, reader, series) =>
  (await everSeen(gateway, reader, series)).map((line) => Number(line.split(' ')[2]));

async function assertSameData(mirror, source, reader) {
  const linesOf = async (gateway) =>
    (await gateway.as(reader).rowsIfAny(BSI)).map((row) =>
      [row.KEY, row.TIME_PERIOD, row.OBS_VALUE, row.OBS_CONF].join(),
    );
  assert.deepEqual(await linesOf(mirror), await linesOf(source));
}

/** February's transactions are 110 − 100 − 3 = 7, so they reveal the reclassification of 3. */
async function aSource(settings = withoutSuppression()) {
  const source = await aGateway({
    ...settings,
    stored: [stocks('DE', '2025-01', [100, 110]), reclassified('DE', '2025-02', [3])],
  });
  await compiled(source);
  return source;
}

const send = async (gateway, file) => assert.equal((await gateway.as('compiler').send(file)).status, 'accepted');

/** Each is a list of steps that ends with the 7 locked, and with free transactions of 10 in its place. */
const STORIES = {
  'the value is hidden, and later derived again without the input': [
    (source) => send(source, reclassified('DE', '2025-02', [flagged(3, 'C')])),
    (source) => send(source, reclassified('DE', '2025-02', [flagged(0, 'F')])),
    compiled,
  ],
  'the lock arises when an override has long replaced the value': [
    (source) => send(source, flows('DE', '2025-02', [10])),
    (source) => send(source, [reclassified('DE', '2025-02', [flagged(3, 'C')])]),
  ],
};

describe('a gateway that mirrors another', () => {
  for (const [story, steps] of Object.entries(STORIES)) {
    for (const mode of ['delta', 'delta with history', 'whole history']) {
      for (const pollsEachStep of [true, false]) {
        it(`hides a locked vintage if ${story} (${mode}, ${pollsEachStep ? 'each step' : 'at the end'})`, async () => {
          const source = await aSource();
          const mirror = await aMirrorOf(source, { mode });
          await mirror.poll();
          assert.deepEqual(await valuesSeen(mirror, 'public', flows('DE')), [7]);
          for (const step of steps) {
            await step(source);
            if (pollsEachStep) await mirror.poll();
          }
          await mirror.poll();
          for (const reader of ['public', 'consumer']) {
            assert.deepEqual(await valuesSeen(source, reader, flows('DE')), [10]);
            assert.deepEqual(await valuesSeen(mirror, reader, flows('DE')), [10]);
          }
          await assertSameData(mirror, source, 'compiler');
          assert.deepEqual((await verify(mirror.core.store)).faults, []);
        });
      }
    }
  }

  it('gets a lock in every format, and passes it on to its own mirror', async () => {
    const source = await aSource();
    const mirrors = [];
    for (const format of FORMATS) mirrors.push(await aMirrorOf(source, { format }));
    mirrors.push(await aMirrorOf(mirrors[0]));
    for (const step of [() => {}, ...Object.values(STORIES)[1]]) {
      await step(source);
      for (const mirror of mirrors) await mirror.poll();
    }
    for (const [at, mirror] of mirrors.entries())
      assert.deepEqual(await valuesSeen(mirror, 'public', flows('DE')), [10], FORMATS[at]);
  });

  it("finds a locked vintage under its lock's flag, in a compiler's history and with asOf", async () => {
    const source = await aSource();
    const asOf = (await source.as('compiler').query(BSI)).headers['x-as-of'];
    for (const step of Object.values(STORIES)[1]) await step(source);
    const cells = (query) => source.as('compiler').cells(flows('DE'), 'OBS_VALUE OBS_CONF', query);
    assert.deepEqual(await cells({ includeHistory: true }), ['7 C', '10 F']);
    assert.deepEqual(await cells({ asOf }), ['7 C']);
  });

  it("is told of a lock once, and only through a compiler's delta", async () => {
    const source = await aSource();
    const [override, flagInput] = Object.values(STORIES)[1];
    await override(source);
    const timeNow = async () => ({ updatedAfter: (await source.as('compiler').query(BSI)).headers['x-as-of'] });
    const before = await timeNow();
    await flagInput(source);
    assert.deepEqual(await source.as('compiler').cells(flows('DE'), 'OBS_VALUE OBS_CONF', before), ['10 C', '10 F']);
    await source.as('consumer').assertNothingNew(flows('DE'), before);
    const after = await timeNow();
    await send(source, stocks('FR', '2025-01', [1]));
    await source.as('compiler').assertNothingNew(flows('DE'), after);
  });

  for (const [what, steps] of Object.entries({
    'a value': [stocks('DE', '2025-01', [flagged(100, 'C')]), deleting(stocks('DE', '2025-01', ['']))],
    'a series': [stocks('DE', undefined, undefined, { AVAILABILITY: 'E' }), deleting(stocks('DE'))],
  })) {
    it(`hides ${what} that its source has hidden and deleted between two deltas`, async () => {
      const source = await aGateway({ stored: [stocks('DE', '2025-01', [100]), stocks('FR', '2025-01', [5])] });
      const mirror = await aMirrorOf(source);
      await mirror.poll();
      for (const file of steps) await send(source, file);
      await mirror.poll();
      assert.deepEqual(await valuesSeen(mirror, 'public'), [5]);
      await assertSameData(mirror, source, 'compiler');
    });
  }

  for (let seed = 0; seed < runCount({ short: 8, long: 120 }); seed++) {
    const suppresses = seed % 8 >= 4;
    it(`shows no vintage that its source hides, after random changes @seeded (seed ${seed})`, async () => {
      const { pick, chance } = seeded(seed);
      const settings = suppresses ? {} : withoutSuppression();
      const source = await aSource(settings);
      const mode = ['delta', 'delta', 'delta with history', 'whole history'][seed % 4];
      const mirror = await aMirrorOf(source, {
        mode,
        settings,
        format: pick(...FORMATS.filter((name) => name !== 'gesmes')),
      });
      for (let step = 0; step < 14; step++) {
        const rowsOf = (values) => pick(stocks, reclassified)('DE', pick('2025-01', '2025-02', '2025-03'), values);
        // No two versions have the same value, so a value names its vintage.
        const version = flagged(2 ** (step + 8), pick('F', 'F', 'F', 'N', 'C'));
        await send(source, chance(0.2) ? deleting(rowsOf([''])) : rowsOf([version]));
        if (chance(0.6)) await compiled(source);
        if (chance(0.5) && step < 13) continue;
        await mirror.poll();
        for (const reader of ['public', 'consumer']) {
          const allowed = new Set(await everSeen(source, reader));
          assert.deepEqual(
            (await everSeen(mirror, reader)).filter((line) => !allowed.has(line)),
            [],
          );
          // A mirror that suppresses takes its source's derived flags for primary ones, so it may hide more.
          if (!suppresses) await assertSameData(mirror, source, reader);
        }
      }
    });
  }
});
