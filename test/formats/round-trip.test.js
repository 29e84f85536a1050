import assert from 'node:assert/strict';
import fc from 'fast-check';
import { DATA_FORMATS } from '#src/formats/data-formats.js';
import { QUALITY_RULES } from '#src/model/transmissions/quality-finding.js';
import { formatValue } from '#src/model/data/value.js';
import { Period } from '#src/model/data/period.js';
import { cleanUp } from '../support/cleanup.js';
import { classesOf, series } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { runCount } from '../support/run-count.js';
import { PRICES } from '../support/xml.js';

const FREQUENCIES = { A: 'year', H: 'half-year', Q: 'quarter', M: 'month', W: 'week', D: 'day' };
const ANY = {
  text: fc.string({ unit: fc.constantFrom(...'aZ0 ,;"\'<>&=+-@:?\\\t\r\nä€😀'), maxLength: 8 }),
  value: fc.oneof(fc.double({ noDefaultInfinity: true }), fc.integer(), fc.constant(NaN)),
};
/** What the fields of GESMES/TS can hold: Latin-1 without line ends, and 15 characters. */
const IN_GESMES = {
  text: fc.string({ unit: fc.constantFrom(...'aZ0 ,;"\'<>&=+-@:?\\\tä'), maxLength: 80, size: 'max' }),
  value: ANY.value.map((value) => Number(value.toPrecision(8))).filter((value) => Math.abs(value) !== Infinity),
};

function storesOf({ text, value }) {
  const observation = fc.record({
    day: fc.integer({ min: -9000, max: 20_000 }),
    value,
    OBS_STATUS: fc.constantFrom('', 'A', 'E', 'P'),
    OBS_CONF: fc.constantFrom('', 'F', 'N', 'C'),
    OBS_COM: text,
  });
  const aSeries = fc.record({
    area: fc.constantFrom('DE', 'NA', '4F', 'U2'),
    frequency: fc.constantFrom(...Object.keys(FREQUENCIES)),
    observations: fc.array(observation, { minLength: 1, maxLength: 6 }),
    BREAKS: text,
  });
  return fc.record({
    list: fc.uniqueArray(aSeries, { minLength: 1, maxLength: 5, selector: ({ area, frequency }) => area + frequency }),
    title: text,
  });
}

function rowsOf(flow, { list, title }) {
  return list.map(({ area, frequency, observations, BREAKS }) => {
    const periods = observations.map(({ day, value, ...own }) => [
      Period.containing(FREQUENCIES[frequency], day).text,
      [formatValue(value, 'NaN'), own],
    ]);
    const [key, more] =
      flow === 'BSI'
        ? [`${frequency}.${area}.N.A.A20.A.1.U2.0000.Z01.E`, {}]
        : [`${frequency}.${area}.MILK`, { SOURCE_AGENCY: title }];
    return series(flow, key, Object.fromEntries(periods), { BREAKS, TITLE: title, ...more });
  });
}

describe("a compiler's full export @seeded", () => {
  for (const {
    names: [format],
  } of DATA_FORMATS) {
    for (const flow of ['BSI', 'PRICES']) {
      it(`of ${flow} as ${format} imports again unchanged, and into an empty gateway to the same data`, async () => {
        const property = fc.asyncProperty(storesOf(format === 'gesmes' ? IN_GESMES : ANY), async (store) => {
          const stored = rowsOf(flow, store);
          const source = (await aGateway({ structures: PRICES, stored })).as('compiler');
          const before = await source.rows({ flow });
          const { bytes } = await source.get(`/service/data/${flow}?format=${format}`);
          const again = await source.send(bytes);
          const faults = again.findings.filter(({ rule }) => !QUALITY_RULES.includes(rule));
          assert.deepEqual([faults, classesOf(again)], [[], { unchanged: stored.flat().length }]);
          assert.deepEqual(await source.rows({ flow }), before);
          assert.deepEqual(
            await (await aGateway({ structures: PRICES, stored: bytes })).as('compiler').rows({ flow }),
            before,
          );
        });
        await fc.assert(property.afterEach(cleanUp), { seed: 2026, numRuns: runCount({ short: 2, long: 10 }) });
      });
    }
  }
});
