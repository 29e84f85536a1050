import assert from 'node:assert/strict';
import { DATA_FORMATS } from '#src/formats/data-formats.js';
import { verify } from '#src/gateway/admin/verify.js';
import { withoutSuppression } from '../support/families.js';
import { deleting, loans } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { seeded } from '../support/random.js';
import { runCount } from '../support/run-count.js';

/** During a production cycle, so that a reporter's revision of these old periods is held. */
const START = Date.parse('2026-10-22T09:00:00Z');
const PERIODS = { M: ['2025-01', '2025-02', '2025-03'], Q: ['2025-Q1'] };
const SERIES = ['M DE', 'M FR', 'Q DE'];
const BSI = { flow: 'BSI' };
const STEPS = runCount({ short: 12, long: 40 });

/** The rules in their plainest form: a map from `series period` to the observation, and a list of its past states. */
class Model {
  now = new Map();
  vintages = [];
  accepted = [];

  apply(sent, time) {
    const isOvertaken = (name) =>
      this.accepted.some(
        ({ id, edits }) => id > sent.id && edits.some((edit) => reaches(edit, name) && !edit.uncomment),
      );
    for (const edit of sent.edits) {
      const names = edit.period
        ? [`${edit.series} ${edit.period}`]
        : [...this.now.keys()].filter((name) => reaches(edit, name));
      for (const name of names.filter((one) => !isOvertaken(one))) {
        const stored = this.now.get(name);
        if (edit.value !== undefined)
          this.now.set(name, { value: edit.value, flag: edit.flag, comment: edit.comment || stored?.comment || '-' });
        else if (!edit.uncomment) this.now.delete(name);
        else if (stored) this.now.set(name, { ...stored, comment: '-' });
      }
    }
    this.accepted.push(sent);
    this.vintages.push({ time, lines: this.lines() });
  }

  /** Only monthly series are in a cycle. */
  holds({ edits }) {
    const monthly = [...this.now].filter(([name]) => name.startsWith('M'));
    return monthly.some(([name, { value }]) =>
      edits.some((edit) => reaches(edit, name) && !edit.uncomment && edit.value !== value),
    );
  }

  lines() {
    return [...this.now].map(([name, { value, flag, comment }]) => `${name} ${value} ${flag} ${comment}`).sort();
  }
}

const reaches = ({ series, period }, name) => (period ? name === `${series} ${period}` : name.startsWith(series));
const lineOf = (row) =>
  [row.FREQ, row.REF_AREA, row.TIME_PERIOD, row.OBS_VALUE, row.OBS_CONF, row.OBS_COM || '-'].join(' ');

function randomEdits({ pick, chance, below }, byReporter) {
  return SERIES.filter((series) => (!byReporter || series.endsWith('DE')) && chance(0.8)).flatMap((series) => {
    if (chance(0.12)) return { series };
    return PERIODS[series[0]]
      .filter(() => chance(0.6))
      .map((period) => {
        if (chance(0.3)) return { series, period, uncomment: chance(0.5) };
        return { series, period, value: below(3), flag: pick('F', 'F', 'N', 'C'), comment: pick('', '', 'a', 'b') };
      });
  });
}

/** The edits as a file, together with changes to higher attributes, which the mirrors must follow. */
function fileOfEdits(edits, { pick }) {
  const rows = edits.map(({ series, period, value, flag, comment, uncomment }) => {
    const [FREQ, area] = series.split(' ');
    if (value !== undefined) return loans(area, { [period]: [value, { OBS_CONF: flag, OBS_COM: comment }] }, { FREQ });
    return deleting(loans(area, period && { [period]: ['', uncomment ? { OBS_COM: '-' } : {}] }, { FREQ }));
  });
  const id = pick('NAT_TITLE', 'BREAKS');
  const higher = pick(
    deleting(loans('DE', undefined, { [id]: '-' })),
    loans('DE', undefined, { [id]: pick('x', 'y') }),
    loans('DE', undefined, { AVAILABILITY: pick('A', 'E') }),
    deleting(loans('DE', undefined, { AVAILABILITY: '-' })),
  );
  return [higher, ...rows];
}

/** Follows a reader's deltas as a plain client would. */
class PlainMirror {
  rows = new Map();
  since = '2000-01-01T00:00:00Z';

  async poll(reader) {
    for (const row of await reader.rowsIfAny(BSI, { updatedAfter: this.since })) {
      if (row.TIME_PERIOD && row.ACTION === 'Replace') this.rows.set(`${row.KEY} ${row.TIME_PERIOD}`, lineOf(row));
      else if (row.TIME_PERIOD) this.rows.delete(`${row.KEY} ${row.TIME_PERIOD}`);
      else if (row.ACTION === 'Delete' && !Object.values(row).includes('-')) {
        for (const name of this.rows.keys()) if (name.startsWith(row.KEY)) this.rows.delete(name);
      }
    }
    this.since = (await reader.get(`/service/data/BSI?updatedAfter=${this.since}`)).headers['x-as-of'];
  }
}

describe('random transmissions, against a plain model @seeded,', () => {
  for (let seed = 1; seed <= 10; seed++) {
    const [format] = DATA_FORMATS[seed % DATA_FORMATS.length].names;

    it(`give the same data, vintages and history, and equal mirrors (seed ${seed}, ${format})`, async () => {
      const random = seeded(seed);
      // The model knows nothing of secondary suppression, which has a property of its own in test/suppression.
      const settings = withoutSuppression();
      const [gateway, model, held] = [await aGateway(settings), new Model(), []];
      const [compiler, mirror, publicMirror] = [
        gateway.as('compiler'),
        (await aGateway(settings)).as('compiler'),
        new PlainMirror(),
      ];
      let since = '2000-01-01T00:00:00Z';
      const follow = async () => {
        const { status, headers, bytes } = await compiler.get(
          `/service/data/BSI?format=${format}&updatedAfter=${since}`,
        );
        if (status === 200) assert.equal((await mirror.send(bytes)).status, 'accepted');
        since = headers['x-as-of'];
        assert.deepEqual(await mirror.rowsIfAny(BSI), await compiler.rowsIfAny(BSI));
        await publicMirror.poll(gateway.as('public'));
        assert.deepEqual(
          [...publicMirror.rows.values()].sort(),
          (await gateway.as('public').rowsIfAny(BSI)).map(lineOf),
        );
      };

      for (let step = 0; step < STEPS; step++) {
        gateway.setTime(START + step * 1000);
        if (held.length > 0 && random.chance(0.25)) {
          const [[sent], verb] = [
            held.splice(random.below(held.length), 1),
            random.pick('approve', 'approve', 'reject'),
          ];
          const { body } = await compiler.post(`/api/transmissions/${sent.id}/${verb}`);
          if (verb === 'approve') model.apply(sent, body.committedAt);
        } else {
          const byReporter = random.chance(0.5);
          const edits = randomEdits(random, byReporter);
          const { id, status, committedAt } = await gateway
            .as(byReporter ? 'ncb-de' : 'compiler')
            .send(fileOfEdits(edits, random), { note: 'why' });
          assert.equal(status, byReporter && model.holds({ edits }) ? 'held' : 'accepted');
          if (status === 'held') held.push({ id, edits });
          else model.apply({ id, edits }, committedAt);
        }
        assert.deepEqual((await compiler.rowsIfAny(BSI)).map(lineOf), model.lines());
        if (random.chance(0.4)) await follow();
      }
      await follow();

      const history = await compiler.rows(BSI, { includeHistory: true });
      for (const [at, { time, lines }] of model.vintages.entries()) {
        const before = model.vintages[at - 1]?.lines ?? [];
        assert.deepEqual((await compiler.rowsIfAny(BSI, { asOf: time })).map(lineOf), lines);
        assert.deepEqual(
          history.filter((row) => row.VALID_FROM === time && row.TIME_PERIOD).map(lineOf),
          lines.filter((line) => !before.includes(line)),
        );
        const nameOf = (line) => line.split(' ', 3).join(' ');
        const isGone = (name) => !lines.some((line) => nameOf(line) === name);
        const deleted = history
          .filter((row) => row.VALID_TO === time && row.TIME_PERIOD)
          .map((row) => nameOf(lineOf(row)));
        assert.deepEqual(deleted.filter(isGone), before.map(nameOf).filter(isGone));
      }
      const copy = await aGateway({
        ...settings,
        stored: (await compiler.get(`/service/data/BSI?includeHistory=true&format=${format}`)).bytes,
      });
      assert.deepEqual(await copy.as('compiler').rowsIfAny(BSI), await compiler.rowsIfAny(BSI));
      assert.deepEqual((await verify(gateway.core.store)).faults, []);
    });
  }
});
