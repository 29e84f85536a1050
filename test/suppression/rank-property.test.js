/*
 * Random tables, flags and revisions, checked by an independent rank test over every answer that a reader ever got.
 *
 * The test makes up the smallest parts of each table, and so knows every sent or derived value as a sum of those parts. It
 * never looks at the gateway's equations. A reader can work a value out if its sum is in the span of what the reader got.
 */
import assert from 'node:assert/strict';
import { liftMarks } from '#src/gateway/suppression/lift-marks.js';
import { compiled } from '../support/derived.js';
import { familiesWith } from '../support/families.js';
import { aGateway } from '../support/gateway.js';
import { seeded } from '../support/random.js';
import { combine, Span } from '../support/rank.js';
import { runCount } from '../support/run-count.js';
import { auditOf, maturity } from '../support/suppression.js';

const AREAS = ['AT', 'BE', 'DE', 'ES'];
const PERIODS = ['2025-01', '2025-02', '2025-03'];
const PARTS = { A: ['F', 'I', 'J'], K: ['I', 'J'], F: ['F'], I: ['I'], J: ['J'] };
const READERS = ['public', 'consumer', 'ncb-at', 'ncb-de'];
const STEPS = 22;

const keyOf = (area, code, type = '1') => maturity(area, code, undefined, {}, { type }).key;
const areaOf = (reader) => (reader.startsWith('ncb-') ? reader.slice(4).toUpperCase() : undefined);

/** The true figures, and all that has been sent of them. */
class World {
  /** The value of every version of every smallest part, by its name. */
  values = new Map();
  /** The name of the current version of each smallest part. */
  parts = new Map();
  /** The sum that each key, period and value stands for. */
  sums = new Map();
  /** The versions of the observations that have been sent, each with its latest flag. */
  sent = new Map();

  constructor(random) {
    this.random = random;
    const codes = () => Object.keys(PARTS).filter(() => random.chance(0.8));
    this.codes = Object.fromEntries(AREAS.map((area) => [area, ['A', ...codes().filter((code) => code !== 'A')]]));
    for (const area of AREAS) for (const period of PERIODS) for (const part of PARTS.A) this.revise(area, period, part);
  }

  revise(area, period, part) {
    const name = `${area} ${period} ${part} ${this.values.size}`;
    this.values.set(name, 1 + this.random.below(1e9));
    this.parts.set(`${area} ${period} ${part}`, name);
  }

  stock(area, code, period) {
    if (area === 'U2') return combine(...AREAS.map((member) => [1, this.stock(member, code, period)]));
    return Object.fromEntries(PARTS[code].map((part) => [this.parts.get(`${area} ${period} ${part}`), 1]));
  }

  transactions(area, code, period) {
    const previous = PERIODS[PERIODS.indexOf(period) - 1];
    return combine([1, this.stock(area, code, period)], [-1, this.stock(area, code, previous)]);
  }

  /** Notes a sum under its key, period and value, and returns that value. */
  note(key, period, sum) {
    const value = Object.entries(sum).reduce((total, [name, factor]) => total + factor * this.values.get(name), 0);
    this.sums.set(`${key} ${period} ${value}`, sum);
    return value;
  }

  row(area, code, period, flag, type = '1') {
    const key = keyOf(area, code, type);
    const sum = type === '1' ? this.stock(area, code, period) : this.transactions(area, code, period);
    const value = this.note(key, period, sum);
    this.sent.set(`${key} ${period} ${value}`, { key, area, period, sum, flag });
    return maturity(area, code, { [period]: [value, { OBS_CONF: flag }] }, {}, { type });
  }

  /** Notes every value that a compilation can derive now. */
  noteDerived() {
    for (const area of [...AREAS, 'U2']) {
      for (const code of Object.keys(PARTS)) {
        for (const period of PERIODS) {
          this.note(keyOf(area, code), period, this.stock(area, code, period));
          if (period !== PERIODS[0]) this.note(keyOf(area, code, '4'), period, this.transactions(area, code, period));
        }
      }
    }
  }
}

/** Returns the next file, or undefined for a compilation. */
function nextFile(world, unsent, random, loadsTotals) {
  const flag = () => random.pick('F', 'F', 'F', 'F', 'F', 'F', 'F', 'F', 'F', 'F', 'C', 'C', 'N', 'D');
  const table = (area, period) => world.codes[area].flatMap((code) => world.row(area, code, period, flag()));
  if (unsent.length > 0 && random.chance(0.6))
    return table(...unsent.splice(random.below(Math.min(5, unsent.length)), 1)[0]);
  const area = random.pick(...AREAS);
  const period = random.pick(...PERIODS);
  const isSent = !unsent.some((other) => other.join() === [area, period].join());
  if (isSent && random.chance(0.4)) {
    // The gateway takes the parts that are not reported to be revised whenever a reported one is.
    const revised = random.pick(...PARTS.A);
    for (const part of PARTS.A)
      if (part === revised || !world.codes[area].includes(part)) world.revise(area, period, part);
    return table(area, period);
  }
  if (isSent && random.chance(0.3))
    return world.row(area, random.pick(...world.codes[area]), period, random.pick('F', 'C'));
  if (!loadsTotals) return undefined;
  const code = random.pick(...Object.keys(PARTS));
  const type = period === PERIODS[0] ? '1' : random.pick('1', '4');
  return world.row(type === '4' ? random.pick('U2', area) : 'U2', code, period, 'F', type);
}

/** Plays one random history, and calls `check` after each step with what each reader could work out before and after it. */
async function play(seed, suppression, check) {
  const random = seeded(seed);
  const families = familiesWith('bsi', (file) => {
    file.suppression = suppression;
    file.areas = { U2: { 1999: AREAS } };
    file.derivations = file.derivations.filter(({ make }) => make === 'flow' || make === 'total');
  });
  const gateway = await aGateway({ families });
  const world = new World(random);
  const unsent = PERIODS.flatMap((period) => AREAS.map((area) => [area, period]));
  const knowledge = new Map(READERS.map((reader) => [reader, new Span()]));
  for (const reader of READERS) await gateway.tokenOf(reader);

  for (let step = 0; step < STEPS; step++) {
    const file = nextFile(world, unsent, random, seed % 2 === 1);
    if (file) assert.equal((await gateway.as('compiler').send(file)).status, 'accepted');
    else {
      world.noteDerived();
      await compiled(gateway);
    }
    await liftMarks(gateway.core);
    for (const [reader, known] of knowledge) {
      for (const name of world.values.keys()) if (name.startsWith(`${areaOf(reader)} `)) known.add({ [name]: 1 });
      const rows = await gateway.as(reader).rowsIfAny({ flow: 'BSI' }, { includeHistory: true, detail: 'dataonly' });
      const served = rows
        .filter((row) => row.OBS_VALUE !== '')
        .map((row) => `${row.KEY.slice(4)} ${row.TIME_PERIOD} ${row.OBS_VALUE}`);
      const hides = (flag) => flag === 'C' || (flag === 'N' && reader === 'public');
      // A value that was free before it was flagged shows again in its old vintage once a free value has replaced it.
      const primaries = [...world.sent]
        .filter(([name, { area, flag }]) => hides(flag) && area !== areaOf(reader) && !served.includes(name))
        .map(([, version]) => version);
      const before = primaries.filter(({ sum }) => known.has(sum));
      for (const name of served) {
        assert.ok(world.sums.has(name), `${name} is not a value that was sent or can be derived`);
        known.add(world.sums.get(name));
      }
      const after = primaries.filter(({ sum }) => known.has(sum));
      await check({ gateway, reader, step, primaries, before, after });
    }
  }
}

const describeCells = (cells) => cells.map(({ key, period }) => `${key} ${period}`);

async function assertAuditLists({ gateway, reader, step, after }) {
  if (after.length === 0) return;
  const listed = describeCells((await auditOf(gateway, 'BSI', reader)).rows.filter(({ kind }) => kind !== 'change'));
  const unlisted = describeCells(after).filter((cell) => !listed.includes(cell));
  assert.deepEqual(unlisted, [], `${reader} after step ${step}`);
}

describe('an independent rank test @seeded', () => {
  for (let seed = 0; seed < runCount({ short: 4, long: 200 }); seed++) {
    it(`recovers no value through anything that suppression lets out (seed ${seed})`, async () => {
      let protectedCount = 0;
      await play(seed, 'apply', async (state) => {
        const { reader, step, primaries, before, after } = state;
        assert.deepEqual(describeCells(after), describeCells(before), `${reader} after step ${step}`);
        await assertAuditLists(state);
        protectedCount += primaries.length - after.length;
      });
      assert.ok(protectedCount > 0);
    });
  }

  for (let seed = 0; seed < runCount({ short: 2, long: 50 }); seed++) {
    it(`recovers nothing without suppression that the audit does not list (seed ${seed})`, async () => {
      let recoveredCount = 0;
      await play(seed, 'off', async (state) => {
        await assertAuditLists(state);
        recoveredCount += state.after.length;
      });
      assert.ok(recoveredCount > 0);
    });
  }
});
