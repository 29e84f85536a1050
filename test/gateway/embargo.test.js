import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { convert, readSeries } from 'sdmx-gateway';
import { send } from 'sdmx-gateway/client';
import { revokeAccount } from '#src/gateway/admin/accounts.js';
import { keepReleasing, measurePause } from '#src/gateway/jobs/release-timer.js';
import { aFile, afterTest } from '../support/cleanup.js';
import { run } from '../support/command.js';
import { eventually } from '../support/eventually.js';
import { fileOf, loans, rulesOf, shares } from '../support/files.js';
import { aGateway, NOW } from '../support/gateway.js';
import { read } from '../support/reading.js';

/** A message for Malta with the value 999 for 2026-11, and with an EmbargoDate of 2030-01-01T10:00:00Z. */
const CASE = readFileSync(new URL('../cases/confidentiality/embargo.xml', import.meta.url), 'utf8');
const MALTA = { flow: 'BSI', key: 'M.MT' };
const caseWith = (time) => CASE.replace('2030-01-01T10:00:00Z', time);

const END = '2026-10-13T08:00:00.000Z';
const DURING_CYCLE = '2026-10-22T09:00:00.000Z';
const CYCLE_END = '2026-10-27T23:00:00.000Z';
const SEPTEMBER = loans('DE', { '2026-09': 100 });
const justBefore = (time) => new Date(Date.parse(time) - 1).toISOString();
const waitsOf = ({ heldFor = [] }) => heldFor.map(({ until, time }) => time ?? until);

/** Moves the clock, lets the gateway release what is due, and returns the receipt of a transmission. */
async function receiptAt(gateway, time, id) {
  gateway.setTime(time);
  await gateway.tick();
  return (await gateway.as('compiler').get(`/api/transmissions/${id}`)).body;
}

describe('a file under an embargo', () => {
  for (const sender of ['ncb-mt', 'compiler']) {
    it(`is held until the EmbargoDate of its header, if ${sender} sends it`, async () => {
      const gateway = await aGateway({ now: '2026-12-05T09:00:00Z' });
      const { status, body } = await gateway.as(sender).post('/api/transmissions', CASE);
      const time = '2030-01-01T10:00:00.000Z';
      assert.deepEqual([status, body.heldFor], [202, [{ until: 'embargo', flow: 'ECB:BSI(1.0)', time }]]);
      assert.equal((await receiptAt(gateway, justBefore(time), 1)).status, 'held');
      await gateway.as('compiler').assertAbsent(MALTA);

      const { committedAt, decision } = await receiptAt(gateway, time, 1);
      assert.deepEqual([committedAt, decision.outcome, decision.reason], [time, 'released', 'The embargo has ended.']);
      assert.deepEqual(await gateway.as('public').values(MALTA), { '2026-11': 999 });
      await gateway.as('public').assertAbsent(MALTA, { asOf: justBefore(time) });
    });
  }

  it('is recognised in every format that has a header for it', async () => {
    const compiler = (await aGateway({ now: '2026-12-05T09:00:00Z' })).as('compiler');
    const parsed = await read(CASE);
    const formats = ['genericdata', 'generictimeseriesdata', 'structurespecifictimeseriesdata', 'sdmx-ml-3.0'];
    const files = await Promise.all(formats.map((format) => parsed.convert(format)));
    files.push(
      '<CompactData xmlns="http://www.SDMX.org/resources/SDMXML/schemas/v2_0/message"><Header>' +
        '<KeyFamilyRef>ECB_BSI1</KeyFamilyRef><EmbargoDate>2030-01-01T10:00:00Z</EmbargoDate></Header>' +
        `<DataSet>${/<Series.*<\/Series>/.exec(CASE)[0]}</DataSet></CompactData>`,
      (await parsed.convert('sdmx-json-2.0')).replace('"test":', '"embargoDate":"2030-01-01T10:00:00Z","test":'),
    );
    for (const file of files)
      assert.deepEqual(waitsOf(await compiler.send(file, { dryRun: true })), ['2030-01-01T10:00:00.000Z'], file);
    assert.deepEqual((await compiler.get('/api/transmissions')).body.transmissions, []);
  });

  it('waits for the later of the header and the option, and takes a time without a zone as Frankfurt time', async () => {
    const compiler = (await aGateway({ now: '2026-12-05T09:00:00Z' })).as('compiler');
    for (const [header, option, expected] of [
      ['2030-01-01T10:00:00Z', '2029-01-01T10:00:00Z', '2030-01-01T10:00:00.000Z'],
      ['2030-01-01T10:00:00Z', '2020-01-01T10:00:00Z', '2030-01-01T10:00:00.000Z'],
      ['2020-01-01T10:00:00Z', '2030-07-01 10:00', '2030-07-01T08:00:00.000Z'],
      ['2030-01-01T10:00:00', '2029-01-01T10:00:00Z', '2030-01-01T09:00:00.000Z'],
      ['2030-01-01T24:00:00Z', '2029-01-01T10:00:00Z', '2030-01-02T00:00:00.000Z'],
      ['2020-01-01T10:00:00Z', '2030-01-01T10:00:00+02:00', '2030-01-01T08:00:00.000Z'],
    ]) {
      // The plus of a zone is not escaped here, as in a URL that someone has typed.
      const { body } = await compiler.post(`/api/transmissions?dryRun=true&embargo=${option}`, caseWith(header));
      assert.deepEqual([body.status, waitsOf(body)], ['held', [expected]], `${header} ${option}`);
    }
  });

  it('is accepted at once if the time has come, with a warning if an option gave it', async () => {
    const compiler = (await aGateway({ now: '2030-01-01T10:00:00Z' })).as('compiler');
    const receipts = [await compiler.send(CASE), await compiler.send(SEPTEMBER, { embargo: END })];
    assert.deepEqual(
      receipts.map((receipt) => [receipt.status, ...rulesOf(receipt)]),
      [['accepted'], ['accepted', 'warning embargo-passed']],
    );
  });

  it('is refused if the time is malformed, empty or only a date', async () => {
    const compiler = (await aGateway({ now: '2026-12-05T09:00:00Z' })).as('compiler');
    for (const time of ['tomorrow', '', '2030-01-01', '2030-02-30T10:00:00Z', '01.01.2030 10:00']) {
      assert.deepEqual(rulesOf(await compiler.send(caseWith(time))), ['error unreadable'], time);
      const { status, body } = await compiler.post(`/api/transmissions?embargo=${time}`, SEPTEMBER);
      assert.deepEqual([status, /is not a time/.test(body.detail)], [400, true], time);
    }
    await compiler.assertAbsent({ flow: 'BSI' });
  });

  it('is checked on arrival, and is rejected then if it has errors', async () => {
    const receipt = await (await aGateway()).as('ncb-fr').send(SEPTEMBER, { embargo: END });
    assert.deepEqual([receipt.status, receipt.heldFor], ['rejected', undefined]);
  });

  it('may be approved earlier by a compiler, and by nobody else', async () => {
    const gateway = await aGateway();
    await gateway.as('ncb-de').send(SEPTEMBER, { embargo: END });
    assert.equal((await gateway.as('ncb-de').post('/api/transmissions/1/approve')).status, 403);
    assert.equal((await gateway.as('compiler').post('/api/transmissions/1/approve')).body.status, 'accepted');
    assert.deepEqual(await gateway.as('public').values(SEPTEMBER), { '2026-09': 100 });
  });

  for (const embargo of ['2026-10-23T08:00:00.000Z', '2026-11-02T08:00:00.000Z']) {
    it(`waits for both its production cycle and an embargo until ${embargo}`, async () => {
      const gateway = await aGateway({ now: DURING_CYCLE, stored: loans('DE', { '2025-03': 100 }) });
      const held = await gateway.as('ncb-de').send(loans('DE', { '2025-03': 104 }), { note: 'Late', embargo });
      assert.deepEqual(waitsOf(held), ['cycle-end', embargo]);
      const last = [embargo, CYCLE_END].sort()[1];
      assert.equal((await receiptAt(gateway, justBefore(last), held.id)).status, 'held');
      assert.equal((await receiptAt(gateway, last, held.id)).status, 'accepted');
    });
  }

  it('still waits after its embargo if the policy asks for an approval', async () => {
    const gateway = await aGateway({ stored: shares('DE', { 2019: 30 }) });
    const { id } = await gateway.as('ncb-de').send(shares('DE', { 2019: 31 }), { note: 'Late', embargo: END });
    assert.equal((await receiptAt(gateway, CYCLE_END, id)).status, 'held');
  });

  it('gives way to a later file, whose sender is warned that it comes out first', async () => {
    const gateway = await aGateway();
    const reporter = gateway.as('ncb-de');
    await reporter.send([SEPTEMBER, loans('DE', { '2025-08': 99 })], { embargo: END });
    const rulesFor = async (name, file, options) =>
      rulesOf(await gateway.as(name).send(file, { ...options, dryRun: true }));
    assert.deepEqual(await rulesFor('ncb-de', SEPTEMBER, { embargo: END }), []);
    assert.deepEqual(await rulesFor('ncb-de', loans('DE', { '2026-07': 1 })), []);
    assert.deepEqual(await rulesFor('compiler', loans('FR', { '2026-09': 1 })), []);
    assert.deepEqual(await rulesFor('compiler', SEPTEMBER), ['warning embargo-overtaken']);
    assert.deepEqual(await rulesFor('ncb-de-2', SEPTEMBER), []);

    assert.deepEqual(rulesOf(await reporter.send(loans('DE', { '2026-09': 101 }))), ['warning embargo-overtaken']);
    assert.deepEqual(rulesOf(await receiptAt(gateway, END, 1)), ['warning superseded']);
    assert.deepEqual(await gateway.as('public').values(SEPTEMBER), { '2025-08': 99, '2026-09': 101 });
  });

  it('shows in the status of reports, and is not late if it arrived in time', async () => {
    const gateway = await aGateway({ stored: loans('DE', { '2026-08': 99 }) });
    const { id } = await gateway.as('ncb-de').send(SEPTEMBER, { embargo: CYCLE_END });
    const report = async () => {
      const { body } = await gateway.as('compiler').get('/api/status?flow=BSI&period=2026-09');
      return body.reports.map(({ state, late, embargo }) => [state, late, embargo]);
    };
    assert.deepEqual(await report(), [['due', false, CYCLE_END]]);
    assert.deepEqual(rulesOf(await receiptAt(gateway, CYCLE_END, id)), []);
    assert.deepEqual(await report(), [['complete', false, undefined]]);
  });

  it('keeps the warning that it arrived late', async () => {
    const gateway = await aGateway({ now: DURING_CYCLE });
    const held = await gateway.as('ncb-de').send(SEPTEMBER, { embargo: CYCLE_END });
    assert.deepEqual(
      [rulesOf(held), rulesOf(await receiptAt(gateway, CYCLE_END, 1))],
      [['warning late'], ['warning late']],
    );
  });

  it("wakes a server's timer at its time", async () => {
    const gateway = await aGateway();
    await gateway.as('compiler').send(SEPTEMBER, { embargo: END });
    assert.equal(await measurePause(gateway.core, new Date(NOW)), 2000);
    const shortlyBefore = gateway.setTime('2026-10-13T07:59:59.960Z');
    assert.equal(await measurePause(gateway.core, shortlyBefore), 40);
    afterTest(keepReleasing(gateway.core, gateway.context.jobs, assert.ifError));
    gateway.setTime(END);
    await eventually(async () => assert.deepEqual(await gateway.as('public').values(SEPTEMBER), { '2026-09': 100 }));
  });

  it('is sent by the library with a Date or a string', async () => {
    const gateway = await aGateway();
    const options = { url: gateway.url, token: await gateway.tokenOf('ncb-de') };
    const sendWith = (embargo) => send(Buffer.from(fileOf(SEPTEMBER)), { ...options, embargo });
    for (const embargo of [new Date(END), '2026-10-13T10:00'])
      assert.deepEqual(waitsOf(await sendWith(embargo)), [END]);
    for (const embargo of [new Date(NaN), '', null]) await assert.rejects(sendWith(embargo), { kind: 'invalid' });
  });

  it('is sent, imported and released on the command line', async () => {
    // The commands run on the real clock, for which the first embargo has ended and the second has not.
    const gateway = await aGateway({ now: '2020-01-10T09:00:00Z' });
    const env = { SDMX_GATEWAY_DB: gateway.db, SDMX_GATEWAY_TOKEN: await gateway.tokenOf('ncb-de') };
    const sendUntil = (period, time, ...command) =>
      run([...command, aFile(fileOf(loans('DE', { [period]: 1 }))), '--embargo', time], { env });
    const sent = await sendUntil('2019-12', '2020-01-28T10:00', 'send', '--url', gateway.url);
    assert.match(sent.stdout, /1 held.*\nIt waits for the end of its embargo at 2020-01-28T09:00:00.000Z, or for a/);
    const [imported, refused] = await Promise.all(
      ['2999-01-01T10:00', ''].map((time) => sendUntil('2019-11', time, 'import')),
    );
    assert.deepEqual([imported.status, /2 held/.test(imported.stdout), refused.status], [0, true, 2]);
    const { stdout } = await run(['transmissions', 'release'], { env });
    assert.match(stdout, /^ncb-de: transmission 1 accepted.*\nreleased by .*: The embargo has ended\.\n$/);
    assert.deepEqual(await gateway.as('public').values(loans('DE')), { '2019-12': 1 });
  });

  it('keeps its embargo when it is converted to SDMX-ML, and otherwise gives a warning', async () => {
    const warnings = [];
    const options = { onWarning: (message) => warnings.push(message) };
    const file = Buffer.from(caseWith('2999-01-01T10:00:00Z'));
    const xml = await buffer(convert(file, { ...options, to: 'genericdata' }));
    assert.match(
      xml.toString(),
      /<message:EmbargoDate>2999-01-01T10:00:00.000Z<\/message:EmbargoDate><\/message:Header>/,
    );
    await buffer(convert(Buffer.from(caseWith('2020-01-01T10:00:00Z')), { ...options, to: 'csv' }));
    assert.deepEqual(warnings, []);
    await buffer(convert(file, { ...options, to: 'csv' }));
    await readSeries(file, options).next();
    assert.deepEqual(
      warnings.map((message) => /under an embargo until 2999-01-01T10/.test(message)),
      [true, true],
    );
  });
});

describe('a held file of a revoked account', () => {
  it('waits for a compiler after its cycle or its embargo has ended, and says why', async () => {
    const gateway = await aGateway({ now: DURING_CYCLE, stored: loans('DE', { '2025-03': 100 }) });
    await gateway.as('ncb-de').send(loans('DE', { '2025-03': 104 }), { note: 'Late' });
    await gateway.as('ncb-de').send(SEPTEMBER, { embargo: CYCLE_END });
    await gateway.as('ncb-fr').send(loans('FR', { '2026-09': 1 }), { embargo: CYCLE_END });
    await revokeAccount(gateway.core, 'ncb-de');
    assert.equal((await receiptAt(gateway, CYCLE_END, 4)).status, 'accepted');

    const compiler = gateway.as('compiler');
    const reason = { until: 'approval', flow: 'ECB:BSI(1.0)', senderRevoked: true };
    const { transmissions } = (await compiler.get('/api/transmissions?status=held')).body;
    assert.deepEqual(
      transmissions.map(({ id, heldFor }) => [id, heldFor.at(-1)]),
      [
        [3, reason],
        [2, reason],
      ],
    );
    assert.deepEqual((await compiler.get('/api/transmissions/2')).body, transmissions[1]);
    const { stderr } = await run(['transmissions', 'list', '--db', gateway.db]);
    assert.match(stderr, /Transmission 2 waits for a compiler to approve it, as its sender's account is revoked\./);
    assert.deepEqual(await compiler.values(loans('DE')), { '2025-03': 100 });

    assert.equal((await compiler.post('/api/transmissions/2/approve')).body.status, 'accepted');
    assert.deepEqual(await compiler.values(loans('DE')), { '2025-03': 104 });
  });

  it('is not released by a job that was due before the revocation', async () => {
    const gateway = await aGateway();
    await gateway.as('ncb-de').send(SEPTEMBER, { embargo: END });
    gateway.setTime(END);
    await revokeAccount(gateway.core, 'ncb-de');
    assert.equal(await gateway.context.jobs.run('release', { id: 1 }), undefined);
    await gateway.as('compiler').assertAbsent(SEPTEMBER);
  });

  it('differs from that of an expired account, which is released', async () => {
    const gateway = await aGateway();
    const account = { role: 'reporter', areas: ['DE'], expiresAt: new Date(justBefore(END)) };
    await gateway.as('ncb-de', account).send(SEPTEMBER, { embargo: END });
    assert.equal((await receiptAt(gateway, END, 1)).status, 'accepted');
  });
});

describe('a file that release 0.1.0 has held for a production cycle', () => {
  /** Holds a file as that release did: without an embargo, and with only a warning for a column that it did not read. */
  async function anOldHold(file, options) {
    const gateway = await aGateway({ now: DURING_CYCLE, stored: loans('DE', { '2025-03': 100 }) });
    await gateway.as('ncb-de').send(file, { note: 'Late', ...options });
    await gateway.core.store.write(async ({ holds }) => {
      const [{ id, sender, flows, waits }] = await holds.all();
      await holds.update({ id, sender, flows, waits: waits.filter(({ until }) => until === 'cycle-end') });
    });
    return gateway;
  }

  it('waits for the embargo in its header too', async () => {
    const xml = await (await read(loans('DE', { '2025-03': 104 }))).convert('structurespecificdata');
    const embargo = '2026-11-02T08:00:00.000Z';
    const gateway = await anOldHold(
      xml.replace('</message:Header>', `<message:EmbargoDate>${embargo}</message:EmbargoDate>$&`),
    );
    const receipt = await receiptAt(gateway, CYCLE_END, 2);
    assert.deepEqual([receipt.status, waitsOf(receipt)], ['held', ['cycle-end', embargo]]);
    assert.equal((await receiptAt(gateway, embargo, 2)).status, 'accepted');
  });

  it('is rejected on release if it has flags that are not read', async () => {
    const gateway = await anOldHold(loans('DE', { '2025-03': [104, { OBS_CONFF: 'C' }] }), {
      ignoreColumn: 'OBS_CONFF',
    });
    const receipt = await receiptAt(gateway, CYCLE_END, 2);
    assert.deepEqual([receipt.status, rulesOf(receipt)], ['rejected', ['error unread-flags']]);
    assert.deepEqual(await gateway.as('public').values(loans('DE')), { '2025-03': 100 });
  });
});
