import assert from 'node:assert/strict';
import { funds, loans, rates, rulesOf, shares } from '../support/files.js';
import { aGateway } from '../support/gateway.js';

/** What a file gets without a note and with one: its status, or the error that rejects it. */
async function outcomes(now, stored, file, calendar = []) {
  const gateway = await aGateway({ now, stored });
  if (calendar.length > 0) await gateway.loadCalendar(...calendar);
  const outcome = async (note) => {
    const { status, findings, heldFor } = await gateway.as('ncb-de').send(file, { dryRun: true, note });
    if (status === 'rejected') return findings[0].rule;
    return status === 'held' ? `held for ${heldFor.map(({ until, period }) => period ?? until)}` : status;
  };
  return `${await outcome('')}, ${await outcome('late bank report')}`;
}

describe('the revision policy', () => {
  // September 2026: the 15th TARGET day after it is 21 October and the 19th the 27th. The clocks go back on the 25th.
  for (const [make, deadline, cycleEnd] of [
    [loans, '2026-10-21T22:00:00Z', '2026-10-27T23:00:00Z'],
    [rates, '2026-10-27T23:00:00Z', '2026-11-02T23:00:00Z'],
  ]) {
    const { flow } = make('DE');
    const stored = make('DE', { '2025-03': 100, '2026-08': 100 });
    const revision = make('DE', { '2025-03': 100.1 });
    const aSecondBefore = (time) => new Date(Date.parse(time) - 1000).toISOString();

    for (const [when, now, expected] of [
      ["in the deadline's last second", aSecondBefore(deadline), 'note-required, accepted'],
      ['as the production cycle begins', deadline, 'note-required, held for 2026-09'],
      ["in the cycle's last second", aSecondBefore(cycleEnd), 'note-required, held for 2026-09'],
      ['as the cycle ends', cycleEnd, 'note-required, accepted'],
    ]) {
      it(`gives a ${flow} revision that comes alone ${when}: ${expected}`, async () =>
        assert.equal(await outcomes(now, stored, revision), expected));
    }

    for (const [company, periods] of Object.entries({
      'the current period': { '2026-09': 1 },
      'the previous period': { '2026-08': 100.1 },
    })) {
      it(`accepts a ${flow} revision with a note during the cycle, if it also changes ${company}`, async () => {
        assert.equal(await outcomes(deadline, stored, [revision, make('DE', periods)]), 'note-required, accepted');
      });
    }

    it(`holds a ${flow} revision whose company is unchanged, or is an old period`, async () => {
      assert.equal(
        await outcomes(deadline, stored, [revision, make('DE', { '2026-08': 100, '2026-07': 1 })]),
        'note-required, held for 2026-09',
      );
    });
  }

  it("stops counting August as company at October's turn in Frankfurt, while the cycle goes on", async () => {
    const [stored, file] = [rates('DE', { '2025-03': 1 }), rates('DE', { '2025-03': 1.1, '2026-08': 1 })];
    assert.equal(await outcomes('2026-10-31T22:59:59Z', stored, file), 'note-required, accepted');
    assert.equal(await outcomes('2026-10-31T23:00:00Z', stored, file), 'note-required, held for 2026-09');
  });

  it("minds only the cycles of the revised series' frequency", async () => {
    const quarterly = (value) => loans('DE', { '2025-Q1': value }, { FREQ: 'Q' });
    assert.equal(await outcomes('2026-10-22T09:00:00Z', quarterly(1), quarterly(2)), 'note-required, accepted');
    assert.equal(await outcomes('2026-11-10T09:00:00Z', quarterly(1), quarterly(2)), 'note-required, held for 2026-Q3');
  });

  it('minds any cycle that the calendar has running, and the calendar before the count', async () => {
    const [stored, file] = [loans('DE', { '2025-03': 1 }), loans('DE', { '2025-03': 2 })];
    assert.equal(
      await outcomes('2026-10-12T09:00:00Z', stored, file, ['BSI,M,2026-01,2026-02-20,2026-10-12']),
      'note-required, held for 2026-01',
    );
    assert.equal(
      await outcomes('2026-10-22T09:00:00Z', stored, file, ['BSI,M,2026-09,2026-10-23,']),
      'note-required, accepted',
    );
  });

  for (const [when, now, company, expected] of [
    ['with new data for the current year', '2026-12-31T22:59:59Z', { 2025: 30 }, 'accepted, accepted'],
    [
      'with those data a second later, when the year has turned',
      '2026-12-31T23:00:00Z',
      { 2025: 30 },
      'note-required, held for approval',
    ],
    ['with an ordinary revision', '2026-03-01T09:00:00Z', { 2024: 30.1 }, 'note-required, held for approval'],
    ['alone', '2026-03-01T09:00:00Z', {}, 'note-required, held for approval'],
  ]) {
    it(`gives an SSI revision ${when}: ${expected}`, async () => {
      assert.equal(
        await outcomes(now, shares('DE', { 2020: 30, 2024: 30 }), shares('DE', { 2020: 30.1, ...company })),
        expected,
      );
    });
  }

  for (const [when, now, company, expected] of [
    ['with a fourth quarter that is current', '2026-02-01T09:00:00Z', { '2025-Q4': 1 }, 'accepted, accepted'],
    [
      'with a fourth quarter that is the previous one',
      '2026-06-30T21:59:59Z',
      { '2025-Q4': 1, '2026-Q1': 1 },
      'accepted, accepted',
    ],
    ['with that quarter a second later', '2026-06-30T22:00:00Z', { '2025-Q4': 1 }, 'note-required, held for approval'],
    ['with another current quarter', '2026-07-15T09:00:00Z', { '2026-Q2': 1 }, 'send-separately, send-separately'],
    ['alone', '2026-02-01T09:00:00Z', {}, 'note-required, held for approval'],
  ]) {
    it(`gives an OFI revision ${when}: ${expected}`, async () => {
      assert.equal(
        await outcomes(now, funds('DE', { '2020-Q1': 1 }), funds('DE', { '2020-Q1': 2, ...company })),
        expected,
      );
    });
  }

  it('warns once of new data that come after their deadline', async () => {
    const gateway = await aGateway({ now: '2026-10-21T21:59:59Z' });
    const send = async (periods) =>
      rulesOf(
        await gateway
          .as('ncb-de')
          .send([loans('DE', periods), loans('DE', periods, { BS_ITEM: 'A21' })], { dryRun: true }),
      );
    assert.deepEqual(
      [await send({ '2026-09': 1 }), await send({ '2026-08': 1 }), await send({ '2026-07': 1 })],
      [[], ['warning late'], []],
    );
    gateway.setTime('2026-10-21T22:00:00Z');
    assert.deepEqual(await send({ '2026-09': 1 }), ['warning late']);
  });

  it('gives the number of employees until 31 May', async () => {
    const ncb = (await aGateway({ now: '2026-04-01T09:00:00Z' })).as('ncb-de');
    assert.deepEqual(rulesOf(await ncb.send(shares('DE', { 2025: 1 }, { SSI_INDICATOR: 'N30' }))), []);
    assert.deepEqual(rulesOf(await ncb.send(shares('DE', { 2025: 30 }))), ['warning late']);
  });
});
