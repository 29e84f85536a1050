import assert from 'node:assert/strict';
import fc from 'fast-check';
import { endOfFrankfurtDay, frankfurtDay, parseTime } from '#src/model/data/frankfurt-time.js';
import { Period } from '#src/model/data/period.js';

const dateOf = (day) => new Date(day * 86_400_000).toISOString().slice(0, 10);

describe('a period', () => {
  for (const [written, text, first, last] of [
    ['2024', '2024', '2024-01-01', '2024-12-31'],
    ['2024-A1', '2024', '2024-01-01', '2024-12-31'],
    ['2024-S2', '2024-S2', '2024-07-01', '2024-12-31'],
    ['2024-H1', '2024-S1', '2024-01-01', '2024-06-30'],
    ['2024-Q3', '2024-Q3', '2024-07-01', '2024-09-30'],
    ['2024-02', '2024-02', '2024-02-01', '2024-02-29'],
    ['1900-M02', '1900-02', '1900-02-01', '1900-02-28'],
    ['2020-W53', '2020-W53', '2020-12-28', '2021-01-03'],
    ['2025-W01', '2025-W01', '2024-12-30', '2025-01-05'],
    ['2024-02-29', '2024-02-29', '2024-02-29', '2024-02-29'],
    ['2024-D366', '2024-12-31', '2024-12-31', '2024-12-31'],
    ['0099', '0099', '0099-01-01', '0099-12-31'],
  ]) {
    it(`${written} runs from ${first} to ${last}`, () => {
      const period = Period.parse(written);
      assert.deepEqual([period.text, dateOf(period.start), dateOf(period.end)], [text, first, last]);
    });
  }

  it('is not read where it does not exist', () => {
    for (const text of [
      '2024-13',
      '2024-00',
      '2023-02-29',
      '2024-Q5',
      '2024-Q0',
      '2024-S3',
      '2021-W53',
      '2024-W00',
      '2023-D366',
      '24',
      '0000',
      '',
      '2024-3',
    ]) {
      assert.equal(Period.parse(text), undefined, text);
    }
  });

  it('reads back from its text and its id, and follows the one before without a gap', () => {
    const frequency = fc.constantFrom('year', 'half-year', 'quarter', 'month', 'week', 'day');
    fc.assert(
      fc.property(frequency, fc.integer({ min: -200_000, max: 200_000 }), (length, day) => {
        const period = Period.containing(length, day);
        assert.ok(period.start <= day && day <= period.end);
        assert.equal(Period.parse(period.text).id, period.id);
        assert.equal(Period.fromId(period.id).text, period.text);
        assert.equal(period.previous.end + 1, period.start);
        assert.ok(period.isBefore(period.next));
      }),
      { seed: 1, numRuns: 2000 },
    );
  });
});

describe('Frankfurt time', () => {
  it('turns the day two hours before UTC in summer, and one in winter', () => {
    const days = ['2026-06-30T21:59:59Z', '2026-06-30T22:00:00Z', '2026-12-31T22:59:59Z', '2026-12-31T23:00:00Z'];
    assert.deepEqual(
      days.map((time) => dateOf(frankfurtDay(new Date(time)))),
      ['2026-06-30', '2026-07-01', '2026-12-31', '2027-01-01'],
    );
  });

  it('ends the days round a change of the clocks at midnight', () => {
    const ends = ['2026-03-28', '2026-03-29', '2026-10-24', '2026-10-25'].map((day) =>
      endOfFrankfurtDay(Period.parse(day).end).toISOString(),
    );
    assert.deepEqual(ends, [
      '2026-03-28T23:00:00.000Z',
      '2026-03-29T22:00:00.000Z',
      '2026-10-24T22:00:00.000Z',
      '2026-10-25T23:00:00.000Z',
    ]);
  });

  it('applies to a time without a zone', () => {
    assert.equal(parseTime('2026-07-01T12:00').toISOString(), '2026-07-01T10:00:00.000Z');
    assert.equal(parseTime('2026-07-01T12:00:00.5-03:30').toISOString(), '2026-07-01T15:30:00.500Z');
    for (const text of ['2026-02-30T00:00:00Z', '2026-07-01T25:00:00Z', 'yesterday'])
      assert.equal(parseTime(text), undefined);
  });
});
