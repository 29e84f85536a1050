import assert from 'node:assert/strict';
import { compiled, flagged, flows, reclassified, stocks } from '../support/derived.js';
import { pricesWithEmbargo } from '../support/embargoes.js';
import { deleting, loans, prices, shares } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { cancel, outstanding, publish, ratesAndWeights, setMode, store, weights } from '../support/publications.js';
import { PRICES } from '../support/xml.js';

/** A time on a day of October 2026, before any deadline. */
const day = (number, time = '09:00') => `2026-10-${String(number).padStart(2, '0')}T${time}:00.000Z`;
const HISTORY = { includeHistory: true, format: 'sdmx-csv-2.0' };
const AUGUST = [loans('DE', { '2026-08': 100 }), loans('FR', { '2026-08': 50 })];

/** A gateway on the 2nd, in which BSI is scheduled, and has had `stored` since the 1st. */
async function aScheduledGateway(stored = AUGUST, options = {}) {
  const gateway = await aGateway({ now: day(1), stored, ...options });
  await setMode(gateway, 'BSI', 'scheduled');
  gateway.setTime(day(2));
  return gateway;
}

/** The ETag and X-As-Of of a query. */
async function stampsOf(reader, series = { flow: 'BSI' }, parameters = {}) {
  const { headers } = await reader.query(series, parameters);
  return [headers.etag, headers['x-as-of']];
}

/** Each version in a series' history, as the time of its data set, its period and its value. */
async function historyOf(reader, { flow, key }) {
  const { text } = await reader.get(`/service/data/${flow}/${key}?includeHistory=true&format=structurespecificdata`);
  return text
    .split('<message:DataSet')
    .slice(1)
    .flatMap((dataSet) =>
      [...dataSet.matchAll(/TIME_PERIOD="([^"]+)"(?: OBS_VALUE="([^"]+)")?/g)].map(
        ([, period, value = 'deleted']) => `${/valid(?:From|To)Date="([^"]+)"/.exec(dataSet)[1]} ${period} ${value}`,
      ),
    );
}

describe('a scheduled flow', () => {
  it('shows the last publication to all but a compiler, an early consumer, and the reporter of an area', async () => {
    const gateway = await aScheduledGateway();
    await gateway.as('ncb-de').send(loans('DE', { '2026-08': 101, '2026-09': 110 }));
    await gateway.as('ncb-fr').send(loans('FR', { '2026-09': 55 }));
    const valuesOf = (reader) => reader.cells({ flow: 'BSI' }, 'OBS_VALUE');
    const all = ['101', '110', '50', '55'];
    assert.deepEqual(await valuesOf(gateway.as('public')), ['100', '50']);
    assert.deepEqual(await valuesOf(gateway.as('consumer')), ['100', '50']);
    assert.deepEqual(await valuesOf(gateway.as('ncb-de')), ['101', '110', '50']);
    assert.deepEqual(await valuesOf(gateway.as('ncb-fr')), ['100', '50', '55']);
    assert.deepEqual(await valuesOf(gateway.as('board', { role: 'consumer', early: true })), all);
    assert.deepEqual(await valuesOf(gateway.as('compiler')), all);
    await publish(gateway, 'BSI');
    assert.deepEqual(await valuesOf(gateway.as('public')), all);
  });

  it('does not let an early consumer see a confidential value, nor share its ETag with another consumer', async () => {
    const gateway = await aScheduledGateway();
    const early = gateway.as('board', { role: 'consumer', early: true });
    await store(gateway, loans('DE', { '2026-09': flagged(110, 'C') }));
    assert.deepEqual(await early.values(loans('DE')), { '2026-08': 100, '2026-09': NaN });
    assert.notEqual((await stampsOf(early))[0], (await stampsOf(gateway.as('consumer')))[0]);
  });

  it('opens the state that was fixed, at its time and on every process', async () => {
    const gateway = await aScheduledGateway();
    const other = await aGateway({ db: gateway.db, now: day(2) });
    await store(gateway, loans('DE', { '2026-09': 110 }));
    await publish(gateway, 'BSI', day(5));
    await store(gateway, loans('DE', { '2026-09': 111 }));
    other.setTime('2026-10-05T08:59:59.999Z');
    assert.deepEqual(await other.as('public').values(loans('DE')), { '2026-08': 100 });
    other.setTime(day(5));
    assert.deepEqual(await other.as('public').values(loans('DE')), { '2026-08': 100, '2026-09': 110 });
    // The first process's clock is behind, but what has opened stays open.
    assert.equal((await stampsOf(gateway.as('public')))[1], day(5));
  });

  it('has one vintage for each publication, and nothing that lay between two', async () => {
    const gateway = await aScheduledGateway();
    const reader = gateway.as('public');
    await store(gateway, [
      loans('DE', { '2026-07': 7, '2026-08': 666, '2026-09': 666 }),
      loans('IT', { '2026-09': 6 }),
    ]);
    gateway.setTime(day(3));
    await store(gateway, [
      deleting(loans('IT')),
      deleting(loans('DE', { '2026-07': '' })),
      loans('DE', { '2026-08': 100, '2026-09': 110 }),
    ]);
    await publish(gateway, 'BSI', day(4));
    gateway.setTime(day(5));
    await store(gateway, deleting(loans('DE', { '2026-08': '' })));
    await publish(gateway, 'BSI', day(6));
    gateway.setTime(day(7));
    assert.deepEqual(await historyOf(reader, loans('DE')), [
      `${day(1)} 2026-08 100`,
      `${day(4)} 2026-09 110`,
      `${day(6)} 2026-08 deleted`,
    ]);
    await gateway.assertHidden('public', loans('IT'), HISTORY);
    assert.deepEqual(await reader.values(loans('DE'), { asOf: day(3, '12:00') }), { '2026-08': 100 });
    assert.deepEqual(await reader.values(loans('DE'), { asOf: day(5, '12:00') }), { '2026-08': 100, '2026-09': 110 });
    assert.equal((await stampsOf(reader, loans('DE'), { asOf: day(5, '12:00') }))[1], day(4));
  });

  it('keeps its ETag, X-As-Of, counts and last update until it is published', async () => {
    const gateway = await aScheduledGateway();
    const reader = gateway.as('consumer');
    const look = async () => [
      await stampsOf(reader),
      await stampsOf(gateway.as('ncb-fr'), loans('DE')),
      (await reader.get('/service/availableconstraint/BSI')).headers.etag,
      (await reader.get('/api/flows/BSI')).body,
      (await reader.get('/api/search?q=italy')).body.seriesCount,
    ];
    const before = await look();
    await store(gateway, [loans('DE', { '2026-08': 101, '2026-09': flagged(1, 'N') }), loans('IT', { '2026-09': 6 })]);
    await store(gateway, [loans('DE', { '2026-09': flagged(1, 'C') }), loans('IT', undefined, { AVAILABILITY: 'D' })]);
    await store(gateway, shares('DE', { 2020: 30 }));
    await publish(gateway, 'BSI', day(4));
    assert.deepEqual(await look(), before);
    await reader.assertNothingNew({ flow: 'BSI' }, { updatedAfter: day(1) });
    gateway.setTime(day(5));
    const after = await look();
    for (const [index, item] of after.entries()) assert.notDeepEqual(item, before[index]);
    assert.deepEqual([after[3].size.observations, after[3].updatedAt, after[4]], [4, day(4), 1]);
  });

  it('opens while a write holds the lock, and a mirror then misses neither', async () => {
    const gateway = await aScheduledGateway();
    const reader = gateway.as('public');
    await store(gateway, loans('DE', { '2026-09': 110 }));
    await publish(gateway, 'BSI', day(4));
    // This step keeps a commit that began before the publication's time open until after that time.
    const { commitEnvironment } = gateway.core;
    let during;
    const slow = () => ({
      async check() {
        gateway.setTime(day(4, '09:01'));
        during = [await reader.values(loans('DE')), await historyOf(reader, loans('DE')), await stampsOf(reader)];
      },
    });
    gateway.core.commitEnvironment = (catalogue) => {
      const environment = commitEnvironment.call(gateway.core, catalogue);
      return { ...environment, steps: [...environment.steps, slow] };
    };
    await store(gateway, loans('FR', { '2026-08': flagged(50, 'C') }));
    const [values, history, [, asOf]] = during;
    assert.deepEqual([values, history.at(-1)], [{ '2026-08': 100, '2026-09': 110 }, `${day(4)} 2026-09 110`]);
    assert.deepEqual(await reader.cells(loans('FR'), 'OBS_CONF', { updatedAfter: asOf }), ['C']);
    assert.deepEqual(await historyOf(reader, loans('DE')), history);
  });

  it('never goes back to a state that a later publication has overtaken', async () => {
    const gateway = await aScheduledGateway();
    await store(gateway, loans('DE', { '2026-08': 101 }));
    await publish(gateway, 'BSI', day(6));
    await store(gateway, loans('DE', { '2026-08': 102 }));
    await publish(gateway, 'BSI', day(4));
    gateway.setTime(day(7));
    assert.deepEqual(await historyOf(gateway.as('public'), loans('DE')), [
      `${day(1)} 2026-08 100`,
      `${day(4)} 2026-08 102`,
    ]);
    const { publications } = (await gateway.as('compiler').get('/api/publications')).body;
    assert.deepEqual(
      publications.map(({ status }) => status),
      ['opened', 'superseded'],
    );
  });

  it('opens all as one vintage when it becomes immediate again', async () => {
    const gateway = await aScheduledGateway();
    await store(gateway, loans('DE', { '2026-08': 666 }));
    await publish(gateway, 'BSI', day(9));
    await store(gateway, loans('DE', { '2026-08': 102 }));
    gateway.setTime(day(3));
    await setMode(gateway, 'BSI', 'immediate');
    gateway.setTime(day(10));
    await store(gateway, loans('DE', { '2026-08': 103 }));
    assert.deepEqual(await historyOf(gateway.as('public'), loans('DE')), [
      `${day(1)} 2026-08 100`,
      `${day(3)} 2026-08 102`,
      `${day(10)} 2026-08 103`,
    ]);
  });

  it('opens nothing early if the clock steps back', async () => {
    const gateway = await aScheduledGateway();
    gateway.setTime(day(9));
    await store(gateway, loans('DE', { '2026-08': 101 }));
    gateway.setTime(day(3));
    await publish(gateway, 'BSI', day(4));
    await store(gateway, shares('DE', { 2020: 30 }));
    assert.deepEqual(await gateway.as('public').values(loans('DE')), { '2026-08': 100 });
    const since = (await stampsOf(gateway.as('public'), { flow: 'SSI' }))[1];
    gateway.setTime(day(4));
    assert.deepEqual(await gateway.as('public').values(loans('DE'), { updatedAfter: since }), { '2026-08': 101 });
  });
});

describe('a flag in a scheduled flow', () => {
  it('takes effect at once if it is stricter, and shows nothing else of its commit', async () => {
    const gateway = await aScheduledGateway();
    const reader = gateway.as('consumer');
    const [etag, since] = await stampsOf(reader);
    await store(gateway, [
      loans('DE', { '2026-08': [666, { OBS_CONF: 'N', OBS_COM: 'new' }], '2026-09': 666 }, { BREAKS: 'new' }),
      loans('FR', { '2026-08': 666 }, { AVAILABILITY: 'D', BREAKS: 'new' }),
    ]);
    const columns = 'TIME_PERIOD OBS_VALUE OBS_CONF OBS_COM BREAKS AVAILABILITY';
    for (const parameters of [{}, { updatedAfter: since }])
      assert.deepEqual(await reader.cells(loans('DE'), columns, parameters), ['2026-08 100 N - - A']);
    assert.deepEqual(await reader.cells(loans('FR'), columns), ['2026-08 50 F - - D']);
    const [newEtag, newSince] = await stampsOf(reader);
    assert.deepEqual([newEtag === etag, newSince], [false, day(2)]);
    assert.deepEqual(
      await gateway
        .as('public')
        .cells({ flow: 'BSI' }, 'ACTION REF_AREA OBS_CONF', { ...HISTORY, updatedAfter: since }),
      ['D FR -', 'R DE N'],
    );
    assert.deepEqual(await gateway.as('public').values({ flow: 'BSI' }, { asOf: day(1) }), { '2026-08': NaN });
  });

  it('waits for the publication if it is relaxed, even if it was never published', async () => {
    const gateway = await aScheduledGateway(loans('DE', { '2026-07': flagged(90, 'C'), '2026-08': 100 }));
    const reader = gateway.as('public');
    await store(gateway, loans('DE', { '2026-08': flagged(100, 'C') }));
    await store(gateway, loans('DE', { '2026-07': flagged(90, 'F'), '2026-08': flagged(100, 'F') }));
    assert.deepEqual(await reader.values(loans('DE')), { '2026-07': NaN, '2026-08': NaN });
    assert.deepEqual(await reader.values(loans('DE'), { asOf: day(1) }), { '2026-07': NaN, '2026-08': NaN });
    await publish(gateway, 'BSI');
    assert.deepEqual(await reader.values(loans('DE')), { '2026-07': 90, '2026-08': 100 });
  });

  it('hides a value of a publication that was fixed before the flag came', async () => {
    const gateway = await aScheduledGateway();
    await store(gateway, loans('DE', { '2026-09': 110 }));
    await publish(gateway, 'BSI', day(4));
    await store(gateway, loans('DE', { '2026-09': flagged(110, 'C') }));
    gateway.setTime(day(4));
    assert.deepEqual(await gateway.as('public').cells(loans('DE'), 'OBS_VALUE OBS_CONF'), ['100 F', '- C']);
  });

  it('hides the history of a deleted value at once', async () => {
    const gateway = await aScheduledGateway();
    const reader = gateway.as('public');
    await store(gateway, deleting(loans('DE', { '2026-08': '' })));
    await publish(gateway, 'BSI');
    const [etag] = await stampsOf(reader, loans('DE'), HISTORY);
    await store(gateway, loans('DE', { '2026-08': flagged(1, 'C') }));
    assert.deepEqual(await historyOf(reader, loans('DE')), [
      `${day(1)} 2026-08 NaN`,
      '2026-10-02T09:00:00.001Z 2026-08 deleted',
    ]);
    assert.notEqual((await stampsOf(reader, loans('DE'), HISTORY))[0], etag);
  });

  it('takes effect at once above the observation too', async () => {
    const gateway = await aGateway({ now: day(1), structures: PRICES, stored: prices('DE', { '2026-08': 1 }) });
    await setMode(gateway, 'PRICES', 'scheduled');
    gateway.setTime(day(2));
    await store(gateway, prices('DE', { '2026-09': 2 }, { CONF_STATUS: 'C' }));
    assert.deepEqual(await gateway.as('public').values(prices('DE'), { updatedAfter: day(1) }), { '2026-08': NaN });
  });

  it('hides a published derived value that an unpublished compilation has deleted', async () => {
    const gateway = await aGateway({
      now: day(1),
      stored: [stocks('DE', '2026-07', [100, 130]), reclassified('DE', '2026-08', [0])],
    });
    await compiled(gateway);
    await setMode(gateway, 'BSI', 'scheduled');
    await store(gateway, deleting(stocks('DE', '2026-08', [''])));
    await compiled(gateway);
    const reader = gateway.as('public');
    assert.deepEqual(await reader.values(flows('DE')), { '2026-08': 30 });
    const [, since] = await stampsOf(reader);
    await store(gateway, stocks('DE', '2026-07', [flagged(100, 'C')]));
    for (const parameters of [{}, { updatedAfter: since }, { asOf: since }, HISTORY])
      assert.deepEqual(await reader.values(flows('DE'), parameters), { '2026-08': NaN });
  });
});

describe('a value that is derived from a scheduled flow', () => {
  const AVERAGE = outstanding('U2');
  /** Germany's weight goes from 10 to 120, so that the average goes from 3 to (13 × 120 + 2 × 100) / 220 = 8. */
  const HEAVIER = weights('DE', { '2000-02': 120 });

  async function aCompiledGateway() {
    const gateway = await aGateway({ now: day(1), stored: ratesAndWeights('2000-01', '2000-02') });
    await compiled(gateway, 'MIR');
    await setMode(gateway, 'BSI', 'scheduled');
    gateway.setTime(day(2));
    return gateway;
  }

  it('waits for its own inputs only, and then comes as a vintage of their publication', async () => {
    const gateway = await aCompiledGateway();
    const reader = gateway.as('public');
    await store(gateway, [HEAVIER, outstanding('DE', { '2000-01': 24 }), ...ratesAndWeights('2000-03')]);
    await compiled(gateway, 'MIR');
    for (const name of ['public', 'consumer', 'ncb-de'])
      assert.deepEqual(await gateway.as(name).values(AVERAGE), { '2000-01': 4, '2000-02': 3 });
    assert.equal((await reader.get(`/api/flows/MIR/series?key=M.U2`)).body.observations, 2);
    const [, since] = await stampsOf(reader, AVERAGE);
    await publish(gateway, 'BSI', day(4));
    gateway.setTime(day(5));
    assert.deepEqual(await reader.values({ flow: 'MIR' }, { updatedAfter: since }), { '2000-02': 8, '2000-03': 3 });
    assert.equal((await historyOf(reader, AVERAGE)).at(-1), `${day(4)} 2000-03 3`);
  });

  it('waits for both publications if its own flow is scheduled too', async () => {
    const gateway = await aCompiledGateway();
    const reader = gateway.as('public');
    await setMode(gateway, 'MIR', 'scheduled');
    await store(gateway, HEAVIER);
    await compiled(gateway, 'MIR');
    await publish(gateway, 'MIR');
    assert.equal((await reader.values(AVERAGE))['2000-02'], 3);
    const [etag] = await stampsOf(reader, AVERAGE);
    gateway.setTime(day(3));
    await publish(gateway, 'BSI');
    assert.equal((await reader.values(AVERAGE))['2000-02'], 8);
    const [newEtag, since] = await stampsOf(reader, AVERAGE);
    assert.deepEqual([newEtag === etag, since], [false, day(3)]);
  });

  it('does not come with a later flag or comment, and gives way to an override', async () => {
    const gateway = await aCompiledGateway();
    await store(gateway, HEAVIER);
    await compiled(gateway, 'MIR');
    await store(gateway, outstanding('FR', { '2000-02': flagged(2, 'N') }));
    await store(gateway, outstanding('U2', { '2000-02': [8, { OBS_COM: 'checked' }] }));
    const consumer = gateway.as('consumer');
    assert.deepEqual(await consumer.cells(AVERAGE, 'OBS_VALUE OBS_CONF OBS_COM'), ['3 F -', '3 N -']);
    await store(gateway, outstanding('U2', { '2000-02': 5 }));
    await publish(gateway, 'BSI');
    assert.deepEqual(await consumer.cells(AVERAGE, 'OBS_VALUE', { includeHistory: true }), ['3', '3', '3', '5']);
  });

  it('never shows if its input is replaced before the publication', async () => {
    const gateway = await aCompiledGateway();
    const history = () => gateway.as('public').cells(AVERAGE, 'OBS_VALUE', { ...HISTORY, startPeriod: '2000-02' });
    await store(gateway, weights('DE', { '2000-02': 666 }));
    await compiled(gateway, 'MIR');
    await store(gateway, HEAVIER);
    await publish(gateway, 'BSI');
    assert.deepEqual(await history(), ['3']);
    // The next compilation has an unpublished input again, and must not let the outdated value out in its place.
    await store(gateway, weights('DE', { '2000-02': 1000 }));
    await compiled(gateway, 'MIR');
    assert.deepEqual(await history(), ['3']);
    await publish(gateway, 'BSI');
    assert.deepEqual(await history(), ['3', '12']);
  });

  it('comes with the compilation that confirms it, if its input was replaced and restored', async () => {
    const gateway = await aCompiledGateway();
    const reader = gateway.as('public');
    await store(gateway, HEAVIER);
    await compiled(gateway, 'MIR');
    await store(gateway, weights('DE', { '2000-02': 666 }));
    await store(gateway, HEAVIER);
    await setMode(gateway, 'BSI', 'immediate');
    const [, since] = await stampsOf(reader, AVERAGE);
    assert.equal((await reader.values(AVERAGE))['2000-02'], 3);
    await compiled(gateway, 'MIR');
    assert.deepEqual(await reader.values({ flow: 'MIR' }, { updatedAfter: since }), { '2000-02': 8 });
  });

  it('is kept out of its own publication if that was fixed with an input that is never published', async () => {
    const gateway = await aCompiledGateway();
    await setMode(gateway, 'MIR', 'scheduled');
    await store(gateway, weights('DE', { '2000-02': 666 }));
    await compiled(gateway, 'MIR');
    await publish(gateway, 'MIR');
    await store(gateway, HEAVIER);
    await compiled(gateway, 'MIR');
    await publish(gateway, 'BSI');
    assert.equal((await gateway.as('public').values(AVERAGE))['2000-02'], 3);
    await publish(gateway, 'MIR');
    assert.deepEqual(await gateway.as('public').cells(AVERAGE, 'OBS_VALUE', HISTORY), ['3', '3', '8']);
  });

  it('is absent as a series until one of its values may be shown', async () => {
    const gateway = await aScheduledGateway();
    await store(gateway, ratesAndWeights('2000-01'));
    await compiled(gateway, 'MIR');
    await gateway.assertHidden('public', AVERAGE, { detail: 'serieskeysonly' });
    await gateway.assertHidden('public', AVERAGE, { updatedAfter: day(1) });
    await setMode(gateway, 'BSI', 'immediate');
    assert.deepEqual(await gateway.as('public').cells(AVERAGE, 'OBS_VALUE UNIT', { updatedAfter: day(1) }), ['3 PCPA']);
  });

  it('is not shown early to a reporter for the whole area', async () => {
    const gateway = await aCompiledGateway();
    await compiled(gateway);
    await publish(gateway, 'BSI');
    await store(gateway, [HEAVIER, loans('U2', { '2026-09': 1 })]);
    await compiled(gateway);
    await compiled(gateway, 'MIR');
    const reporter = gateway.as('ecb', { role: 'reporter', areas: ['U2'] });
    assert.deepEqual(await reporter.values(weights('U2')), { '2000-01': 110, '2000-02': 110 });
    assert.deepEqual(await reporter.values(AVERAGE), { '2000-01': 3, '2000-02': 3 });
    assert.deepEqual(await reporter.values(loans('U2')), { '2026-09': 1 });
  });
});

describe('the routes of publications', () => {
  it('list, announce and cancel a publication, and leave a trail', async () => {
    const gateway = await aScheduledGateway(AUGUST, { isPublic: false });
    const compiler = gateway.as('compiler');
    await store(gateway, loans('DE', { '2026-09': 110 }));
    const first = await publish(gateway, 'BSI', '2026-10-06T10:00');
    const second = await publish(gateway, 'BSI', day(4));
    const entry = { id: 1, flow: 'BSI', at: day(6, '08:00') };
    assert.deepEqual(first, { ...entry, status: 'coming', addedAt: day(2), addedBy: 'compiler' });
    assert.deepEqual((await compiler.get('/api/publications?flow=BSI')).body, {
      flows: [{ flow: 'BSI', mode: 'scheduled', hasUnpublished: true }],
      publications: [second, first],
    });
    assert.equal((await cancel(gateway, second)).status, 'cancelled');
    gateway.setTime(day(5));
    assert.deepEqual(await gateway.as('consumer').values(loans('DE')), { '2026-08': 100 });

    const calendar = (query = '') => gateway.as('public').get(`/api/publications/calendar${query}`);
    const { name } = (await compiler.get('/api/flows/BSI')).body;
    assert.deepEqual((await calendar()).body, { publications: [{ ...entry, name }] });
    assert.deepEqual((await calendar('?flow=MIR')).body, { publications: [] });
    assert.match((await calendar('?format=ics')).text, /DTSTART:20261006T080000Z\r\nSUMMARY:BSI is published/);
    gateway.setTime(day(7));
    assert.deepEqual((await calendar()).body, { publications: [] });
    assert.equal((await compiler.get('/api/publications?flow=BSI')).body.flows[0].hasUnpublished, false);
    const trail = (await compiler.get('/api/audit')).body.events.filter(({ action }) =>
      action.startsWith('publication'),
    );
    assert.deepEqual(trail.map(({ at, actor, action, subject }) => `${at} ${actor} ${action} ${subject}`).reverse(), [
      `${day(1)} compiler publication-mode-set ECB:BSI(1.0)`,
      `${day(2)} compiler publication-added 1`,
      `${day(2)} compiler publication-added 2`,
      `${day(2)} compiler publication-cancelled 2`,
      `${day(6, '08:00')} the gateway publication-opened 1`,
    ]);
  });

  it('refuse what might publish by accident, and all but a compiler', async () => {
    const gateway = await aScheduledGateway();
    await publish(gateway, 'BSI', day(3));
    // Nobody has read since the publication's time, so its opening is not recorded when the cancellation comes.
    gateway.setTime(day(4));
    for (const [name, path, status, message] of [
      ['compiler', '/1/cancel', 409, /opened at 2026-10-03T09:00:00.000Z, and cannot be taken back/],
      ['compiler', '/7/cancel', 404, /no publication 7/],
      ['compiler', '?flow=MIR', 409, /MIR is immediate/],
      ['compiler', '?flow=NONE', 404, /NONE/],
      ['compiler', '?flow=BSI&at=', 400, /not the time of a publication/],
      ['compiler', '?flow=BSI&at=2026-11-01', 400, /not the time of a publication/],
      ['compiler', `?flow=BSI&at=${day(3)}`, 400, /has passed/],
      ['compiler', '/mode?flow=BSI&mode=soon', 400, /one of immediate, scheduled/],
      ['ncb-de', '?flow=BSI', 403, /Only a compiler/],
      ['consumer', '/mode?flow=BSI&mode=immediate', 403, /Only a compiler/],
      ['public', '/1/cancel', 401, /Only a compiler/],
    ]) {
      const answer = await gateway.as(name).post(`/api/publications${path}`);
      assert.equal(answer.status, status, path);
      assert.match(answer.body.detail, message);
    }
    const timeInBody = await gateway.as('compiler').post('/api/publications?flow=BSI', '{"at":"2030-01-01T10:00"}');
    assert.match(timeInBody.body.detail, /takes no body/);
    assert.equal((await gateway.as('consumer').get('/api/publications')).status, 403);
    assert.equal((await gateway.as('compiler').get('/api/publications')).body.publications.length, 1);
  });
});

describe('an embargo in a scheduled flow', () => {
  it('ends at its time for a published value, and does not open an unpublished one', async () => {
    const embargoed = (value) => [value, { OBS_CONF: 'E', EMBARGO_TIME: day(5) }];
    const gateway = await aGateway({
      now: day(1),
      structures: pricesWithEmbargo(),
      stored: prices('DE', { '2026-07': embargoed(1), '2026-08': embargoed(2) }),
    });
    await setMode(gateway, 'PRICES', 'scheduled');
    await store(gateway, prices('DE', { '2026-08': embargoed(3), '2026-09': embargoed(4) }));
    const reader = gateway.as('public');
    gateway.setTime(day(6));
    assert.deepEqual(await reader.values(prices('DE')), { '2026-07': 1, '2026-08': NaN });
    assert.deepEqual(await reader.values(prices('DE'), { updatedAfter: day(1) }), { '2026-07': 1 });
    assert.equal((await stampsOf(reader, prices('DE')))[1], day(5));
    await publish(gateway, 'PRICES');
    assert.deepEqual(await reader.values(prices('DE')), { '2026-07': 1, '2026-08': 3, '2026-09': 4 });
  });
});
