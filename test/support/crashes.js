import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { aServer, run } from './command.js';
import { aToken, bulk, callerOf } from './live.js';
import { seeded } from './random.js';

const SERIES = 400;
const MONTHS = 60;

/**
 * Kills a server at seeded points of a transmission that revises every observation, and checks the store after each
 * restart. The points are shares of the time that the last whole transmission took, so they cover it on any machine.
 */
export async function assertSurvivesKills(db, rounds, seed) {
  const random = seeded(seed);
  const token = await aToken(db, 'compiler');
  const acknowledged = [];
  let value = 0;
  let server = await aServer(['serve', '--db', db]);
  for (let round = 0; round < rounds; round++) {
    const compiler = callerOf(server, token);
    // The dry run starts the server's job thread, which must not count towards the duration.
    await compiler.send(bulk(1, 1, 0), { dryRun: true });
    const started = performance.now();
    acknowledged.push(await compiler.send(bulk(SERIES, MONTHS, ++value)));
    const duration = performance.now() - started;

    const sending = compiler.send(bulk(SERIES, MONTHS, ++value)).catch(() => undefined);
    await sleep((duration * (round + random.below(100) / 100)) / rounds);
    await server.stop('SIGKILL');
    const receipt = await sending;
    if (receipt) acknowledged.push(receipt);

    server = await aServer(['serve', '--db', db]);
    const afterRestart = callerOf(server, token);
    const rows = await afterRestart.rows({ flow: 'BSI' }, { detail: 'dataonly' });
    const { transmissions } = (await afterRestart.get('/api/transmissions?limit=500')).body;
    const wasApplied = transmissions[0].id > acknowledged.at(receipt ? -2 : -1).id;
    assert.deepEqual(
      [rows.length, [...new Set(rows.map((row) => Number(row.OBS_VALUE)))]],
      [SERIES * MONTHS, [wasApplied ? value : value - 1]],
    );
    for (const earlier of acknowledged)
      assert.deepEqual(
        transmissions.find(({ id }) => id === earlier.id),
        earlier,
      );
    const verified = await run(['verify', '--db', db]);
    assert.equal(verified.status, 0, verified.stdout);
  }
}
