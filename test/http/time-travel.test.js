import assert from 'node:assert/strict';
import { DATA_FORMATS } from '#src/formats/data-formats.js';
import { readChangeDataSets } from '#src/gateway/query/changes.js';
import { StoredSeries } from '#src/gateway/series/stored-series.js';
import { callerWithRole } from '#src/model/access/caller.js';
import { run } from '../support/command.js';
import { deleting, loans, parseCsv, prices } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { PRICES } from '../support/xml.js';

const day = (n) => `2026-10-0${n}T09:00:00.000Z`;
const CHANGES = 'ACTION TIME_PERIOD OBS_VALUE';
const FLAGGED = 'ACTION OBS_VALUE OBS_STATUS OBS_CONF';

/** A gateway whose compiler has sent one file a day, from day 1. */
async function aPast(...files) {
  const gateway = await aGateway({ structures: PRICES });
  for (const [at, file] of files.entries()) {
    gateway.setTime(day(at + 1));
    assert.equal((await gateway.as('compiler').send(file)).status, 'accepted');
  }
  return gateway;
}

/** The example of the REST standard. */
const threeDisseminations = () =>
  aPast(
    loans('DE', { '2011-12': 1, '2012-01': 2 }),
    [deleting(loans('DE', { '2011-12': '' })), loans('DE', { '2012-01': 2, '2012-02': 3 })],
    loans('DE', { '2012-02': 4, '2012-03': 5 }),
  );

describe('time travel', () => {
  it('with asOf gives the data as they stood, that very commit included', async () => {
    const reader = (await threeDisseminations()).as('public');
    assert.deepEqual(await reader.values(loans('DE'), { asOf: '2026-10-02T08:59:59.999Z' }), {
      '2011-12': 1,
      '2012-01': 2,
    });
    for (const asOf of [day(2), '2026-10-02'])
      assert.deepEqual(await reader.values(loans('DE'), { asOf }), { '2012-01': 2, '2012-02': 3 });
    assert.equal((await reader.get('/service/data/BSI?asOf=2026-10-02T23:00:00+02:00')).headers['x-as-of'], day(2));
    await reader.assertAbsent({ flow: 'BSI' }, { asOf: '2020-01-01T00:00:00Z' });
  });

  it('with includeHistory gives every version, with the time from or until which it held', async () => {
    const reader = (await threeDisseminations()).as('public');
    assert.deepEqual(await reader.cells(loans('DE'), `${CHANGES} VALID_FROM VALID_TO`, { includeHistory: true }), [
      `Replace 2011-12 1 ${day(1)} -`,
      `Replace 2012-01 2 ${day(1)} -`,
      `Delete 2011-12 - - ${day(2)}`,
      `Replace 2012-02 3 ${day(2)} -`,
      `Replace 2012-02 4 ${day(3)} -`,
      `Replace 2012-03 5 ${day(3)} -`,
    ]);
    const { text } = await reader.get('/service/data/BSI?includeHistory=true');
    assert.deepEqual(
      [...text.matchAll(/DataSet action="(\w+)" (\w+)="(.*?)"/g)].map((match) => match.slice(1).join(' ')),
      [
        `Replace validFromDate ${day(1)}`,
        `Delete validToDate ${day(2)}`,
        `Replace validFromDate ${day(2)}`,
        `Replace validFromDate ${day(3)}`,
      ],
    );
  });

  for (const [parameters, expected] of [
    [{ updatedAfter: day(1) }, ['Delete 2011-12 -', 'Replace 2012-02 4', 'Replace 2012-03 5']],
    [{ updatedAfter: day(1), asOf: day(2) }, ['Delete 2011-12 -', 'Replace 2012-02 3']],
    [{ updatedAfter: day(1), startPeriod: '2012', firstNObservations: 1 }, ['Replace 2012-02 4']],
    [
      { updatedAfter: day(1), includeHistory: true, endPeriod: '2012-02', lastNObservations: 1 },
      ['Replace 2012-02 3', 'Replace 2012-02 4'],
    ],
    [{ updatedAfter: day(2), detail: 'serieskeysonly' }, ['Replace - -']],
    [
      { updatedAfter: '2026-10-02T11%3A00%3A00%2B02%3A00', detail: 'dataonly' },
      ['Replace 2012-02 4', 'Replace 2012-03 5'],
    ],
  ]) {
    it(`with ${Object.keys(parameters).join(' and ')} gives ${expected.join(', ')}`, async () => {
      assert.deepEqual(
        await (await threeDisseminations()).as('public').cells(loans('DE'), CHANGES, parameters),
        expected,
      );
    });
  }

  it('answers 304 where nothing is new, also after an observation is sent again unchanged', async () => {
    const reader = (await aPast(loans('DE', { '2026-01': 1 }), loans('DE', { '2026-01': 1 }))).as('public');
    const { status, headers } = await reader.get(`/service/data/BSI?updatedAfter=${day(1)}`);
    assert.deepEqual([status, headers['x-as-of']], [304, day(2)]);
  });

  it('refuses a time that does not parse, and updatedAfter later than asOf', async () => {
    const reader = (await aPast()).as('public');
    for (const [query, message] of [
      ['updatedAfter=2026-10-31&asOf=2026-10-30', /later than asOf/],
      ['asOf=noon', /asOf &quot;noon/],
      ['updatedAfter=2026-02-30T00:00:00Z', /updatedAfter/],
      [`updatedAfter=${day(2)}&asOf=${day(1)}`, /later than asOf/],
    ]) {
      const { status, text } = await reader.get(`/service/data/BSI?${query}`);
      assert.deepEqual([status, message.test(text)], [400, true], query);
    }
  });

  it("tells of changed and deleted attributes, a sibling group's too", async () => {
    const stored = [loans('DE', { '2026-01': 1 }, { BREAKS: 'b' }), loans('DE', { '2026-Q1': 1 }, { FREQ: 'Q' })];
    const reader = (
      await aPast(stored, loans('DE', undefined, { TITLE: 't' }), deleting(loans('DE', undefined, { BREAKS: '-' })))
    ).as('public');
    assert.deepEqual(
      await reader.cells({ flow: 'BSI' }, 'ACTION FREQ TIME_PERIOD TITLE', { updatedAfter: day(1), asOf: day(2) }),
      ['Replace M - t', 'Replace Q - t'],
    );
    assert.deepEqual(
      (await reader.rows({ flow: 'BSI' }, { updatedAfter: day(2) })).map(({ ACTION, BREAKS }) => [ACTION, BREAKS]),
      [
        ['Delete', '-'],
        ['Replace', ''],
      ],
    );
    await reader.assertNothingNew({ flow: 'BSI' }, { updatedAfter: day(1), detail: 'dataonly' });
  });

  it('gives the same history where it does not fit into memory at once', async () => {
    const files = [1, 2, 3, 4].map((value) =>
      ['AT', 'BE', 'DE'].map((area) =>
        (value === 3 ? deleting : Array.from)(loans(area, { '2026-01': value, '2026-02': value })),
      ),
    );
    const { core } = await aPast(...files);
    const stored = new StoredSeries(
      core.store.read,
      (await core.snapshot()).catalogue.flows[0],
      (await core.snapshot()).commit,
    );
    const changes = {
      stored,
      keys: ['AT', 'BE', 'DE'].map((area) => loans(area).key),
      caller: callerWithRole('public'),
      query: { includeHistory: true },
      seriesFilter: { detail: 'full' },
      since: 0,
      until: 4,
      times: new Map(),
    };
    for (const room of [1, 8, 20, 40, 1000]) {
      const seen = [];
      const dataSets = await readChangeDataSets(changes, room);
      // A writer may look ahead before it writes.
      for await (const dataSet of dataSets) void dataSet;
      for await (const dataSet of dataSets) {
        for await (const batch of dataSet.series())
          for (const { key, observations } of batch)
            seen.push(key.codes[1] + (dataSet.action === 'Delete' ? '-' : observations[1].value));
      }
      assert.equal(seen.join(' '), 'AT1 BE1 DE1 AT2 BE2 DE2 AT- BE- DE- AT4 BE4 DE4', `room ${room}`);
    }
  });

  it('works in export', async () => {
    const { db } = await threeDisseminations();
    const exported = (...args) => run(['export', 'BSI', '--db', db, ...args]);
    const values = async (...args) =>
      parseCsv((await exported(...args)).stdout)
        .map((row) => row.OBS_VALUE)
        .join();
    assert.deepEqual(
      [await values('--as-of', day(1)), await values('--updated-after', day(2)), await values('--include-history')],
      ['1,2', '4,5', '1,2,,3,4,5'],
    );
    assert.deepEqual(await exported('--updated-after', day(3)), {
      status: 0,
      stdout: '',
      stderr: `Nothing has changed.\nas of ${day(3)}\n`,
    });
  });
});

describe('confidentiality across time', () => {
  const value = (number, OBS_CONF) => loans('DE', { '2026-01': [number, { OBS_CONF }] });
  const availability = (AVAILABILITY) => loans('DE', undefined, { AVAILABILITY });
  const history = (gateway) => gateway.as('consumer').cells(loans('DE'), FLAGGED, { includeHistory: true });

  it('keeps a value hidden that was once sent as C, and makes masked vintages in a row one', async () => {
    const gateway = await aPast(value(1, 'C'), value(2, 'C'), value(3, 'F'));
    assert.deepEqual(await history(gateway), ['Replace - Q C', 'Replace 3 A F']);
    assert.deepEqual(await gateway.as('consumer').values(loans('DE'), { asOf: day(2) }), { '2026-01': NaN });
    await gateway.assertHidden('consumer', loans('DE'), { includeHistory: true, updatedAfter: day(1), asOf: day(2) });
  });

  it('hides the earlier values too when C is flagged today, and still when the observation is deleted', async () => {
    const gateway = await aPast(value(1, 'F'), value(2, 'F'), value(2, 'C'), deleting(loans('DE', { '2026-01': '' })));
    assert.deepEqual(await history(gateway), ['Replace - Q F', 'Replace - Q C', 'Delete - - -']);
    assert.deepEqual(await gateway.as('consumer').values(loans('DE'), { asOf: day(1) }), { '2026-01': NaN });
    assert.deepEqual(await gateway.as('ncb-de').values(loans('DE'), { asOf: day(1) }), { '2026-01': 1 });
  });

  it('lets the latest AVAILABILITY rule all vintages, also after the series is deleted', async () => {
    const gateway = await aPast(value(1, 'F'), availability('E'), deleting(loans('DE')));
    await gateway.assertHidden('consumer', loans('DE'), { includeHistory: true });
    await gateway.assertHidden('consumer', loans('DE'), { asOf: day(1) });
  });

  it('tells a mirror of a series that becomes hidden by a Delete, and gives it whole when it comes back', async () => {
    const gateway = await aPast(
      loans('DE', { '2026-01': 1, '2026-02': 2 }),
      availability('E'),
      loans('DE', { '2026-03': 3 }),
    );
    const delta = (n) => gateway.as('consumer').cells(loans('DE'), CHANGES, { updatedAfter: day(n) });
    assert.deepEqual(await delta(1), ['Delete - -']);
    await gateway.assertHidden('consumer', loans('DE'), { updatedAfter: day(2) });
    gateway.setTime(day(4));
    await gateway.as('compiler').send(availability('D'));
    assert.deepEqual(await delta(3), ['Replace 2026-01 1', 'Replace 2026-02 2', 'Replace 2026-03 3']);
  });

  it('tells a mirror that a flag above the observation has hidden a value, or freed it', async () => {
    const gateway = await aPast(prices('DE', { '2026-01': 7.25 }), prices('DE', undefined, { CONF_STATUS: 'C' }));
    const delta = (n) => gateway.as('consumer').cells(prices('DE'), 'OBS_VALUE OBS_STATUS', { updatedAfter: day(n) });
    assert.deepEqual(await delta(1), ['- Q']);
    for (const { names } of DATA_FORMATS) {
      const { status, text } = await gateway
        .as('consumer')
        .query({ flow: 'PRICES' }, { includeHistory: true, format: names[0] });
      assert.equal(status, 200, text);
      assert.doesNotMatch(text, /7\.25/);
    }
    gateway.setTime(day(3));
    await gateway.as('compiler').send(prices('DE', undefined, { CONF_STATUS: 'F' }));
    assert.deepEqual(await delta(2), ['7.25 -']);
  });
});
