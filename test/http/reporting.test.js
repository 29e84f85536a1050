import assert from 'node:assert/strict';
import { revokeAccount } from '#src/gateway/admin/accounts.js';
import { loadExpected } from '#src/gateway/reporting/expected.js';
import { callerWithRole } from '#src/model/access/caller.js';
import { aFile } from '../support/cleanup.js';
import { run } from '../support/command.js';
import { loans, rates, shares, sourceOf } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { rowsIn } from '../support/workbook.js';
import { PRICES } from '../support/xml.js';

const HEADER = 'flow,freq,period,deadline,cycle_end';

describe('the calendar', () => {
  const rowOf = async (gateway, flow, period) => {
    const { calendar } = (
      await gateway.as('consumer').get(`/api/calendar?flow=${flow}&startPeriod=${period}&endPeriod=${period}`)
    ).body;
    return calendar.find((row) => row.period === period);
  };

  it('counts TARGET days where no row is loaded', async () => {
    const gateway = await aGateway();
    for (const [flow, period, deadline, cycleEnd] of [
      ['BSI', '2026-03', '2026-04-23', '2026-04-29'], // Good Friday and Easter Monday
      ['BSI', '2026-04', '2026-05-22', '2026-05-28'], // 1 May
      ['BSI', '2025-12', '2026-01-22', '2026-01-28'], // 1 January
      ['BSI', '2026-Q3', '2026-11-09', '2026-11-13'],
      ['MIR', '2025-11', '2025-12-29', '2026-01-05'], // 25 and 26 December
      ['SSI', '2023', '2024-03-31', '2024-04-05'],
      ['OFI', '2023-Q4', '2024-03-28', '2024-04-05'], // the month ends with Easter
    ]) {
      const row = await rowOf(gateway, flow, period);
      assert.deepEqual([row.deadline, row.cycleEnd, row.source], [deadline, cycleEnd, 'counted'], `${flow} ${period}`);
    }
  });

  it('takes rows from a compiler, each in place of the one before', async () => {
    const gateway = await aGateway();
    const upload = (sender, row) => gateway.as(sender).post('/api/calendar', `${HEADER}\n${row}\n`);
    assert.equal((await upload('ncb-de', 'BSI,M,2026-09,2026-12-24,')).status, 403);
    await upload('compiler', 'BSI,M,2026-09,2026-10-20,2026-10-21');
    assert.deepEqual((await upload('compiler', 'BSI,M,2026-09,2026-10-23T18:00,')).body, { rows: 1 });
    assert.deepEqual(await rowOf(gateway, 'BSI', '2026-09'), {
      flow: 'BSI',
      freq: 'M',
      period: '2026-09',
      deadline: '2026-10-23T16:00:00.000Z',
      cycleEnd: '2026-10-29',
      deadlineAt: '2026-10-23T16:00:00.000Z',
      cycleEndAt: '2026-10-29T23:00:00.000Z',
      source: 'loaded',
    });
  });

  it('names a bad row, and loads nothing', async () => {
    const gateway = await aGateway({ structures: PRICES });
    for (const [row, message] of [
      ['XYZ,M,2026-08,2026-09-20,', /"XYZ" is not known/],
      ['PRICES,M,2026-08,2026-09-20,', /no family file/],
      ['BSI,Q,2026-08,2026-09-20,', /"2026-08" is not a quarter/],
      ['BSI,M,2026-08,20.09.26,', /deadline "20.09.26"/],
      ['BSI,M,2026-08,2026-08-31,', /after the end of 2026-08/],
      ['BSI,M,2026-08,2026-09-20,2026-09-19', /before the deadline/],
      ['BSI,M,2026-09,2026-10-29,', /other dates on line 2/],
      ['BSI,M,2026-08,2026-09-20,,x', /under no heading/],
    ]) {
      const { status, body } = await gateway
        .as('compiler')
        .post('/api/calendar', `${HEADER}\nBSI,M,2026-09,2026-10-30,\n${row}\n`);
      assert.deepEqual([status, body.detail.slice(0, 7)], [400, 'Line 3:']);
      assert.match(body.detail, message);
    }
    assert.equal((await rowOf(gateway, 'BSI', '2026-09')).source, 'counted');
  });

  it('is served as iCalendar', async () => {
    const { headers, text } = await (
      await aGateway()
    )
      .as('consumer')
      .get('/api/calendar?flow=BSI&startPeriod=2026-09&endPeriod=2026-09', { Accept: 'text/calendar' });
    assert.match(headers['content-type'], /^text\/calendar/);
    assert.match(
      text,
      /^BEGIN:VCALENDAR\r\n[^]*DTSTART;VALUE=DATE:20261021\r\n[^]*SUMMARY:BSI 2026-09 is due\r\n[^]*END:VCALENDAR\r\n$/,
    );
  });
});

describe('the status of reports', () => {
  const both = (area, period, value = 1) => [
    loans(area, { [period]: value }),
    loans(area, { [period]: value }, { BS_ITEM: 'A21' }),
  ];
  const PATH = '/api/status?flow=BSI&period=2026-09';
  const statesOf = async (reader, path = PATH) =>
    (await reader.get(path)).body.reports.map(
      ({ reporter, state, late }) => `${reporter} ${state}${late ? ' late' : ''}`,
    );

  it('follows each reporter through the deadline', async () => {
    const areas = ['AT', 'BE', 'DE', 'FR'];
    const gateway = await aGateway({
      now: '2026-10-21T21:59:59Z',
      stored: [...areas.flatMap((area) => both(area, '2026-08')), loans('AT', { '2026-08': 1 }, { DATA_TYPE: '4' })],
    });
    for (const area of areas) await gateway.tokenOf(`ncb-${area.toLowerCase()}`);
    await gateway.as('ncb-at').send(both('AT', '2026-09', NaN));
    await gateway.as('ncb-be').send(loans('BE', { '2026-09': 1 }));
    assert.deepEqual(await statesOf(gateway.as('compiler')), [
      'ncb-at complete',
      'ncb-be incomplete',
      'ncb-de due',
      'ncb-fr due',
    ]);
    gateway.setTime('2026-10-21T22:00:00Z');
    await gateway.as('ncb-at').send(both('AT', '2026-09', 2));
    await gateway.as('ncb-de').send(both('DE', '2026-09'));
    assert.deepEqual(await statesOf(gateway.as('compiler')), [
      'ncb-at complete',
      'ncb-be incomplete late',
      'ncb-de complete late',
      'ncb-fr overdue late',
    ]);
    const { reports } = (await gateway.as('ncb-be').get(PATH)).body;
    assert.deepEqual(
      reports.map(({ reporter, deadline, missing }) => [reporter, deadline, missing]),
      [['ncb-be', '2026-10-21', ['M.BE.N.A.A21.A.1.U2.2240.Z01.E']]],
    );
    assert.deepEqual(
      [(await gateway.as('consumer').get(PATH)).status, (await gateway.as('public').get(PATH)).status],
      [403, 401],
    );
  });

  it('tells a reporter that has stopped from one that has never begun', async () => {
    const gateway = await aGateway({ now: '2026-10-23T09:00:00Z', stored: both('DE', '2026-06') });
    for (const name of ['ncb-de', 'ncb-fr']) await gateway.tokenOf(name);
    const { reports } = (await gateway.as('compiler').get(PATH)).body;
    assert.deepEqual(
      reports.map(({ state, isFirst }) => `${state} ${isFirst}`),
      ['overdue false', 'overdue true'],
    );
    const { bytes } = await gateway.as('ncb-de').get('/api/template?flow=BSI&period=2026-09');
    assert.equal(rowsIn(bytes).length, 2);
  });

  it('counts all missing series where it lists only some', async () => {
    const gateway = await aGateway({ stored: both('DE', '2026-08') });
    const [{ missing, missingCount }] = (await gateway.as('ncb-de').get(`${PATH}&maxMissing=1`)).body.reports;
    assert.deepEqual([missing, missingCount], [[loans('DE').key], 2]);
  });

  it('follows a late file that comes after it has been asked', async () => {
    const gateway = await aGateway({ stored: [...both('DE', '2026-08'), ...both('AT', '2026-09')] });
    for (const name of ['ncb-at', 'ncb-de']) await gateway.tokenOf(name);
    gateway.setTime('2026-10-23T09:00:00Z');
    assert.deepEqual(await statesOf(gateway.as('compiler')), ['ncb-at complete', 'ncb-de overdue late']);
    await gateway.as('ncb-de').send(both('DE', '2026-09'));
    assert.deepEqual(await statesOf(gateway.as('compiler')), ['ncb-at complete', 'ncb-de complete late']);
  });

  it('expects what a compiler has listed, in place of what came last time', async () => {
    const gateway = await aGateway({ stored: both('DE', '2026-08') });
    const expect = (...keys) =>
      loadExpected(
        gateway.core,
        callerWithRole('compiler'),
        sourceOf(`flow,key\n${keys.map((key) => `BSI,${key}\n`).join('')}`),
      );
    await gateway.as('ncb-de').send(loans('DE', { '2026-09': 1 }));
    await expect(loans('DE').key, 'M.DE.N.A.A22.A.1.U2.2250.Z01.E');
    assert.deepEqual((await gateway.as('ncb-de').get(PATH)).body.reports[0].missing, [
      'M.DE.N.A.A22.A.1.U2.2250.Z01.E',
    ]);
    await assert.rejects(expect(loans('DE').key, 'M.DE'), { line: 3, message: /must have a code for each/ });
    await expect(loans('DE').key, 'Q.DE.N.A.A22.A.1.U2.2250.Z01.E');
    assert.deepEqual(await statesOf(gateway.as('ncb-de')), ['ncb-de complete']);
  });

  it('does not call a report late for a series that has longer', async () => {
    const employees = (year) => shares('DE', { [year]: 1 }, { SSI_INDICATOR: 'N30' });
    const gateway = await aGateway({
      now: '2026-03-01T09:00:00Z',
      stored: [shares('DE', { 2024: 1, 2025: 1 }), employees(2024)],
    });
    gateway.setTime('2026-05-01T09:00:00Z');
    assert.deepEqual(await statesOf(gateway.as('ncb-de'), '/api/status?flow=SSI'), ['ncb-de incomplete']);
    await gateway.as('ncb-de').send(employees(2025));
    gateway.setTime('2026-07-01T09:00:00Z');
    assert.deepEqual(await statesOf(gateway.as('ncb-de'), '/api/status?flow=SSI'), ['ncb-de complete']);
  });

  it('counts a held file from when it was received', async () => {
    const gateway = await aGateway({ now: '2026-10-23T09:00:00Z', stored: loans('DE', { '2026-01': 1 }) });
    assert.equal(
      (await gateway.as('ncb-de').send([loans('DE', { '2026-01': 2 }), rates('DE', { '2026-09': 1 })], { note: 'why' }))
        .status,
      'held',
    );
    gateway.setTime('2026-10-30T09:00:00Z');
    await gateway.tick();
    assert.deepEqual(await statesOf(gateway.as('ncb-de'), '/api/status?flow=MIR'), ['ncb-de complete']);
  });

  it('covers a frequency that has only loaded deadlines', async () => {
    const gateway = await aGateway();
    await gateway.loadCalendar('MIR,Q,2026-Q3,2026-10-05 18:00,');
    assert.deepEqual(await statesOf(gateway.as('ncb-de'), '/api/status?flow=MIR'), [
      'ncb-de due',
      'ncb-de overdue late',
    ]);
  });

  it('is on the command line too, with the same deadline in any zone', async () => {
    const gateway = await aGateway({ now: '2024-10-21T21:59:59Z', stored: loans('DE', { '2024-09': 1 }) });
    await gateway.tokenOf('ncb-de');
    const db = ['--db', gateway.db];
    await run(['expected', 'load', aFile(`flow;key\nBSI;BSI.${loans('DE').key}\n`), ...db]);
    for (const TZ of ['Pacific/Kiritimati', 'America/Los_Angeles']) {
      assert.match(
        (await run(['status', '--flow', 'BSI', '--period', '2024-09', ...db], { env: { TZ } })).stdout,
        /BSI +2024-09 +ncb-de +2024-10-21 +complete +-\n/,
      );
    }
    assert.equal(
      (await run(['calendar', 'load', '-', ...db], { input: `${HEADER}\nBSI,M,2024-09,2024-10-18,\n` })).stdout,
      'loaded 1 deadline\n',
    );
    assert.equal(
      JSON.parse((await run(['status', '--period', '2024-09', '--flow', 'BSI', '--json', ...db])).stdout).late,
      true,
    );
  });
});

describe('the audit trail', () => {
  it('tells the compiler who did what, and holds no token', async () => {
    const gateway = await aGateway({ structures: PRICES, stored: shares('DE', { 2020: 1 }) });
    const compiler = gateway.as('compiler');
    await gateway.as('ncb-de').send(shares('DE', { 2020: 2 }), { note: 'why' });
    assert.equal((await gateway.as('ncb-de').get('/api/audit')).status, 403);
    await compiler.post('/api/transmissions/2/reject', 'reason=no');
    await compiler.post('/api/calendar', `${HEADER}\nBSI,M,2026-09,2026-10-23,\n`);
    await revokeAccount(gateway.core, 'ncb-de');
    await gateway.as('ncb-de').get('/service/dataflow');
    const { body, text } = await compiler.get('/api/audit');
    assert.deepEqual(
      body.events
        .reverse()
        .map(({ actor, action, subject, detail }) => [actor, action, subject.split(',')[0], detail].join(' | ')),
      [
        'the command line | structures-loaded | dataflow ECB:PRICES(1.0) | merging',
        'the command line | account-added | compiler | compiler',
        'the command line | account-added | ncb-de | reporter DE',
        'compiler | transmission-rejected | 2 | no',
        'compiler | calendar-loaded | ECB:BSI(1.0) | 1 rows',
        'the command line | account-revoked | ncb-de | ',
        '127.0.0.1 | sign-in-refused | ncb-de | the token is revoked',
      ],
    );
    assert.ok(!text.includes(await gateway.tokenOf('ncb-de')));
    assert.match(
      (await run(['audit', '--last', '1', '--db', gateway.db])).stdout,
      /^TIME.*\n.*sign-in-refused +ncb-de: the token is revoked\n$/,
    );
  });
});
