import assert from 'node:assert/strict';
import { loans, parseCsv, rulesOf } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { real } from './shared.js';

describe('the calendar of 2004', () => {
  const published = parseCsv(real('calendar-2004.csv'));
  const deadlinesOf = async (gateway) => {
    const { calendar } = (await gateway.as('consumer').get('/api/calendar?startPeriod=2003&endPeriod=2004')).body;
    return published.map(
      ({ flow, period }) => calendar.find((row) => row.flow === flow && row.period === period).deadline,
    );
  };

  it('has 8 of its 28 BSI and MIR dates on the TARGET count, and the rest up to three days later', async () => {
    const counted = await deadlinesOf(await aGateway());
    const gaps = published.flatMap(({ flow, deadline }, at) =>
      flow === 'SSI' ? [] : (Date.parse(deadline) - Date.parse(counted[at])) / 86_400_000,
    );
    assert.deepEqual(
      [gaps.length, gaps.filter((days) => days === 0).length, Math.min(...gaps), Math.max(...gaps)],
      [28, 8, 0, 3],
    );
  });

  it('loads, and then decides what is late', async () => {
    const gateway = await aGateway({ now: '2004-12-23T22:59:59Z' });
    assert.deepEqual((await gateway.as('compiler').post('/api/calendar', real('calendar-2004.csv'))).body, {
      rows: 30,
    });
    assert.deepEqual(
      await deadlinesOf(gateway),
      published.map(({ deadline }) => deadline),
    );
    const send = async () => rulesOf(await gateway.as('ncb-de').send(loans('DE', { '2004-11': 1 }), { dryRun: true }));
    assert.deepEqual(await send(), []);
    gateway.setTime('2004-12-23T23:00:00Z');
    assert.deepEqual(await send(), ['warning late']);
  });
});
