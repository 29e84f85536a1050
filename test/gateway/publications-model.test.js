/*
 * Random transmissions, publications, changes of mode and steps of the clock, against a plain model of what each reader
 * should have. Mirrors follow two flows in one query, of which only one is ever scheduled.
 */
import assert from 'node:assert/strict';
import { verify } from '#src/gateway/admin/verify.js';
import { deleting, parseCsv, prices, series } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { cancel, publish, setMode, store } from '../support/publications.js';
import { seeded } from '../support/random.js';
import { runCount } from '../support/run-count.js';
import { PRICES } from '../support/xml.js';

const START = Date.parse('2026-10-02T09:00:00Z');
const MINUTE = 60_000;
const STEPS = runCount({ short: 24, long: 80 });
const LEVELS = ['F', 'N', 'C'];
const CELLS = ['DE 2026-08', 'DE 2026-09', 'FR 2026-08', 'FR 2026-09'];
const ALL_FLOWS = '/sdmx/v2/data/dataflow/ECB/*/*?format=sdmx-csv-2.0';
/** The strictest flag that each reader may see in another's area. */
const CLEARANCES = { public: 0, consumer: 1, 'ncb-de': 1 };

/** An item that no equation relates to another, so that no flag brings a secondary one with it. */
const item = (area, ...rest) => series('BSI', `M.${area}.N.A.A41.X.1.Z5.0000.Z01.E`, ...rest);

/** The rules in their plainest form. A state maps a cell to its value and level, and a publication is a copy of one. */
class Model {
  live = new Map();
  shown = new Map();
  isScheduled = false;
  coming = [];

  send(edits) {
    for (const [cell, content] of edits) {
      if (content) this.live.set(cell, content);
      else this.live.delete(cell);
      for (const state of [this.shown, ...this.coming.map(({ state }) => state)])
        if (content?.level > state.get(cell)?.level) state.set(cell, { ...state.get(cell), level: content.level });
    }
    if (!this.isScheduled) this.shown = new Map(this.live);
  }

  openDue(now) {
    for (const due of this.coming.filter(({ at }) => at <= now).sort((a, b) => a.at - b.at)) {
      if (!this.coming.includes(due)) continue;
      this.shown = due.state;
      // Of the publications that were added earlier, none can bring anything new.
      this.coming = this.coming.filter(({ id }) => id > due.id);
    }
  }

  linesFor(name) {
    return CELLS.flatMap((cell) => {
      const isOwn = name === 'ncb-de' && cell.startsWith('DE');
      const content = (isOwn ? this.live : this.shown).get(cell);
      if (!content) return [];
      return `${cell} ${isOwn || content.level <= CLEARANCES[name] ? content.value : 'NaN'} ${LEVELS[content.level]}`;
    });
  }
}

const isItem = (row) => row.STRUCTURE_ID.includes('BSI');
const nameOf = (row) => `${row.STRUCTURE_ID} ${row.REF_AREA} ${row.TIME_PERIOD}`;
const lineOf = (row) => `${row.REF_AREA} ${row.TIME_PERIOD} ${row.OBS_VALUE || 'NaN'} ${row.OBS_CONF ?? ''}`;
const rowsOf = ({ status, text }) => (status === 200 ? parseCsv(text) : []);

/** Follows a reader's deltas by X-As-Of. */
class Mirror {
  rows = new Map();
  since = '2000-01-01T00:00:00.000Z';

  async poll(reader) {
    const delta = await reader.get(`${ALL_FLOWS}&updatedAfter=${this.since}`);
    for (const row of rowsOf(delta).filter(({ TIME_PERIOD }) => TIME_PERIOD)) {
      if (row.ACTION === 'D') this.rows.delete(nameOf(row));
      else this.rows.set(nameOf(row), row);
    }
    assert.ok(delta.headers['x-as-of'] >= this.since || this.rows.size === 0, 'X-As-Of has gone back');
    this.since = delta.headers['x-as-of'];
    assert.deepEqual(rowsOf(await reader.get(`${ALL_FLOWS}&updatedAfter=${this.since}`)), [], 'a change came twice');
  }
}

describe('random publications, against a plain model @seeded,', () => {
  for (let seed = 1; seed <= runCount({ short: 3, long: 20 }); seed++) {
    it(`give each reader its state, and mirrors miss nothing (seed ${seed})`, async () => {
      const { pick, chance, below } = seeded(seed);
      let now = START;
      const gateway = await aGateway({ now, structures: PRICES, stored: prices('DE', { '2026-01': 0 }) });
      const model = new Model();
      const mirrors = new Map(Object.keys(CLEARANCES).map((name) => [name, new Mirror()]));
      const answers = new Map();

      const actions = {
        async send(step) {
          const edits = CELLS.filter(() => chance(0.5)).map((cell) => [
            cell,
            chance(0.2) ? undefined : { value: below(3), level: pick(0, 0, 0, 1, 2) },
          ]);
          const rows = edits.map(([cell, content]) => {
            const [area, period] = cell.split(' ');
            if (!content) return deleting(item(area, { [period]: '' }));
            return item(area, { [period]: [content.value, { OBS_CONF: LEVELS[content.level] }] });
          });
          await store(gateway, [...rows, prices('FR', { '2026-01': step })]);
          model.send(edits);
        },
        async publish() {
          if (!model.isScheduled) return actions.switchMode();
          const at = now + pick(0, 1, 2, 5) * MINUTE;
          const { id } = await publish(gateway, 'BSI', new Date(at).toISOString());
          model.coming.push({ id, at, state: new Map(model.live) });
        },
        async cancel() {
          if (model.coming.length > 0) await cancel(gateway, model.coming.pop());
        },
        async switchMode() {
          model.isScheduled = !model.isScheduled;
          await setMode(gateway, 'BSI', model.isScheduled ? 'scheduled' : 'immediate');
          model.coming = [];
          model.send([]);
        },
      };

      await actions.switchMode();
      for (let step = 1; step <= STEPS; step++) {
        now += pick(0, 1, 1, 2, -2) * MINUTE;
        gateway.setTime(now);
        model.openDue(now);
        const action = pick(...Array(7).fill('send'), ...Array(4).fill('publish'), 'cancel', 'switchMode');
        await actions[action](step);
        model.openDue(now);

        const name = pick(...mirrors.keys());
        const reader = gateway.as(name);
        const rows = rowsOf(await reader.get(ALL_FLOWS));
        assert.deepEqual(rows.filter(isItem).map(lineOf), model.linesFor(name), `${name} at step ${step}`);
        await mirrors.get(name).poll(reader);
        assert.deepEqual([...mirrors.get(name).rows.values()].map(lineOf).sort(), rows.map(lineOf).sort());

        // The history may only change together with its ETag.
        const { headers, text } = await reader.get('/service/data/BSI?format=csvdata&includeHistory=true');
        if (headers.etag) assert.equal(text, answers.get(headers.etag) ?? text);
        answers.set(headers.etag, text);
      }
      assert.deepEqual((await verify(gateway.core.store)).faults, []);
    });
  }
});
