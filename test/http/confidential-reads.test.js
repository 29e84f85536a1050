import assert from 'node:assert/strict';
import { DATA_FORMATS } from '#src/formats/data-formats.js';
import { addPublication, setPublicationMode } from '#src/gateway/publications/publications.js';
import { serve } from '#src/library/server.js';
import { callerWithRole } from '#src/model/access/caller.js';
import { afterTest } from '../support/cleanup.js';
import { tamper } from '../support/database.js';
import { compiled, flagged, flows, stocks } from '../support/derived.js';
import { eventually } from '../support/eventually.js';
import { familiesWith } from '../support/families.js';
import { deleting, loans, series, shares } from '../support/files.js';
import { aGateway, NOW } from '../support/gateway.js';
import { callerOf } from '../support/live.js';

const SECRET = 777123;
const GERMAN = loans('DE', { '2026-07': flagged(100, 'N'), '2026-08': flagged(SECRET, 'C'), '2026-09': 102 });
const DE = `BSI ${GERMAN.key}`;
const REST_2 = '/sdmx/v2/data/dataflow/ECB/BSI/1.0';

const format = ({ actor, subject, detail }) => `${actor} | ${subject} | ${detail}`;

/** A gateway with `newReads`, which returns the entries on reads since it was last called, oldest first. */
async function anAuditedGateway(options) {
  const gateway = await aGateway(options);
  let seen = 0;
  gateway.newReads = async () => {
    const { body, text } = await gateway.as('compiler').get('/api/audit?limit=500');
    assert.doesNotMatch(text, new RegExp(SECRET));
    assert.doesNotMatch(gateway.logged.join(''), /confidential reads/);
    const reads = body.events.filter(({ action }) => action === 'confidential-read').reverse();
    const added = reads.slice(seen);
    seen = reads.length;
    return added.map(format);
  };
  await gateway.newReads();
  return gateway;
}

const storedReads = (db) => tamper(db, (knex) => knex('audit').where({ action: 'confidential-read' }).orderBy('id'));

describe('the audit trail of reads', () => {
  it('names who was served a confidential value, when, and the flow, key and periods asked for', async () => {
    const gateway = await anAuditedGateway({ stored: [GERMAN, loans('FR', { '2026-08': 5 })] });
    await gateway.as('ncb-de').rows(loans('DE+FR'), { startPeriod: '2026-02', endPeriod: '2026' });
    const [{ at, ...event }] = (await gateway.as('compiler').get('/api/audit')).body.events;
    assert.deepEqual(
      [Date.parse(at), event.action, format(event)],
      [Date.parse(NOW), 'confidential-read', `ncb-de | BSI ${loans('DE+FR').key} | data, from 2026-02 to 2026`],
    );
  });

  it('has an entry in every format, in both versions of REST, also where the flags are not served', async () => {
    const gateway = await anAuditedGateway({ stored: GERMAN });
    for (const [name] of DATA_FORMATS.map(({ names }) => names)) {
      const reader = gateway.as(name, { role: 'compiler' });
      assert.equal((await reader.query(GERMAN, { format: name, detail: 'dataonly' })).status, 200, name);
      assert.equal((await reader.get(`${REST_2}/*?format=${name}&lastNObservations=2`)).status, 200, name);
      assert.deepEqual(await gateway.newReads(), [
        `${name} | ${DE} | data, all periods`,
        `${name} | BSI * | data, last 2`,
      ]);
    }
  });

  it('has none if the confidential value is masked, filtered out, left out or not sent', async () => {
    const gateway = await anAuditedGateway({ stored: [GERMAN, loans('FR', { '2026-08': flagged(NaN, 'C') })] });
    const compiler = gateway.as('compiler');
    for (const name of ['public', 'consumer', 'ncb-fr']) await gateway.as(name).rows({ flow: 'BSI' });
    await compiler.rows(loans('FR'));
    for (const parameters of [{ endPeriod: '2026-07' }, { lastNObservations: 1 }, { detail: 'nodata' }])
      await compiler.rows(GERMAN, parameters);
    for (const query of ['limit=1', 'offset=2', 'sort=OBS_VALUE:asc&limit=2', 'measures=none', 'c[OBS_VALUE]=lt:200'])
      assert.equal((await compiler.get(`${REST_2}/${GERMAN.key}?${query}`)).status, 200, query);
    const path = `/service/data/BSI/${GERMAN.key}`;
    const { etag } = (await compiler.request('head', path)).headers;
    assert.equal((await compiler.get(path, { 'If-None-Match': etag })).status, 304);
    for (const other of ['/api/flows/BSI/series', '/api/search?q=loans', '/api/template?flow=BSI&area=DE'])
      assert.equal((await compiler.get(other)).status, 200, other);
    assert.deepEqual(await gateway.newReads(), []);
  });

  it('names the filters on dimensions and time, and never one on values or attributes', async () => {
    const gateway = await anAuditedGateway({ stored: GERMAN });
    const filters = `c[REF_AREA]=DE,FR&c[TIME_PERIOD]=ge:2026-08&c[OBS_VALUE]=${SECRET}&c[OBS_COM]=ne:${SECRET}`;
    const { text } = await gateway.as('compiler').get(`${REST_2}/*?${filters}&sort=OBS_VALUE:desc&limit=1`);
    assert.ok(text.includes(SECRET), text);
    assert.deepEqual(await gateway.newReads(), [
      'compiler | BSI * c[REF_AREA]=DE,FR | data, c[TIME_PERIOD]=ge:2026-08',
    ]);
  });

  it('counts a series that AVAILABILITY hides, and a value before a break', async () => {
    const broken = loans('FR', { '2026-08': [1, { OBS_CONF: 'C', OBS_PRE_BREAK: SECRET }] });
    const gateway = await anAuditedGateway({ stored: [loans('DE', { '2026-08': 1 }, { AVAILABILITY: 'N' }), broken] });
    await gateway.as('ncb-de').rows(GERMAN, { detail: 'dataonly' });
    await gateway.as('ncb-fr').get(`${REST_2}/${broken.key}?measures=none&attributes=OBS_PRE_BREAK`);
    assert.deepEqual(await gateway.newReads(), [
      `ncb-de | ${DE} | data, all periods`,
      `ncb-fr | BSI ${broken.key} | data, all periods`,
    ]);
  });

  it("counts an old vintage that only a later flag hides, but not a hidden value's deletion", async () => {
    const gateway = await anAuditedGateway({ stored: loans('DE', { '2026-08': SECRET, '2026-09': 1 }) });
    const compiler = gateway.as('compiler');
    gateway.setTime('2026-10-12T10:00:00Z');
    await compiler.send(loans('DE', { '2026-08': flagged(5, 'C') }));
    await compiler.rows(GERMAN, { updatedAfter: NOW });
    gateway.setTime('2026-10-12T11:00:00Z');
    await compiler.send(deleting(loans('DE', { '2026-08': '' })));
    await compiler.rows(GERMAN);
    await compiler.rows(GERMAN, { updatedAfter: '2026-10-12T10:30:00Z', format: 'sdmx-csv-2.0' });
    await compiler.rows(GERMAN, { asOf: NOW });
    await compiler.rows(GERMAN, { includeHistory: true, format: 'sdmx-csv-2.0' });
    assert.deepEqual(
      await gateway.newReads(),
      ['changes', 'past vintage', 'history'].map((kind) => `compiler | ${DE} | ${kind}, all periods`),
    );
  });

  it('counts the locked vintage with which a delta tells a mirror of the lock', async () => {
    // Secondary suppression would hide the override itself, and this test needs the lock to be the only reason.
    const families = familiesWith('bsi', (family) => (family.suppression = 'off'));
    const gateway = await anAuditedGateway({ families, stored: stocks('DE', '2024-01', [100, 110]) });
    const compiler = gateway.as('compiler');
    await compiled(gateway);
    await compiler.send(flows('DE', '2024-02', [12]));
    gateway.setTime('2026-10-12T10:00:00Z');
    await compiler.send(stocks('DE', '2024-02', [flagged(110, 'C')]));
    await compiler.rows(flows('DE'));
    const delta = { updatedAfter: '2026-10-12T09:30:00Z', format: 'sdmx-csv-2.0' };
    assert.deepEqual(await compiler.cells(flows('DE'), 'OBS_VALUE OBS_CONF', delta), ['12 C', '12 F']);
    await compiler.rows(flows('DE'), { asOf: '2026-10-12T09:00:00.001Z', detail: 'dataonly' });
    assert.deepEqual(
      await gateway.newReads(),
      ['changes', 'past vintage'].map((kind) => `compiler | BSI ${flows('DE').key} | ${kind}, all periods`),
    );
  });

  it('counts a free value of a scheduled flow until it is published', async () => {
    const gateway = await anAuditedGateway({ stored: loans('DE', { '2026-08': 1 }) });
    const compiler = gateway.as('compiler');
    await setPublicationMode(gateway.core, callerWithRole('compiler'), 'BSI', 'scheduled');
    await compiler.send(loans('DE', { '2026-09': SECRET }));
    const readers = [compiler, gateway.as('ncb-de'), gateway.as('early', { role: 'consumer', early: true })];
    for (const reader of readers) await reader.rows(GERMAN, { endPeriod: '2026-08' });
    for (const name of ['consumer', 'ncb-fr']) await gateway.as(name).rows(GERMAN);
    assert.deepEqual(await gateway.newReads(), []);
    for (const reader of readers) await reader.rows(GERMAN);
    assert.deepEqual(
      await gateway.newReads(),
      ['compiler', 'ncb-de', 'early'].map((name) => `${name} | ${DE} | data, all periods`),
    );
    await addPublication(gateway.core, callerWithRole('compiler'), 'BSI');
    for (const reader of readers) await reader.rows(GERMAN, { startPeriod: '2026-09' });
    assert.deepEqual(await gateway.newReads(), []);
  });

  it('counts a formula whose input is confidential', async () => {
    const gateway = await anAuditedGateway({ stored: stocks('DE', '2024-01', [100, 110, flagged(SECRET, 'C')]) });
    const { id } = await compiled(gateway);
    const { key } = flows('DE');
    for (const period of ['2024-02', '2024-03'])
      assert.equal(
        (await gateway.as('compiler').get(`/api/flows/BSI/formula?key=${key}&period=${period}`)).status,
        200,
      );
    assert.match((await gateway.as('compiler').get(`/api/transmissions/${id}/file`)).text, /^Compilation of/);
    assert.deepEqual(await gateway.newReads(), [`compiler | BSI ${key} | formula, 2024-03`]);
  });

  it('counts a file from the time that one of its values is hidden, even a value that it did not change', async () => {
    const file = loans('DE', { '2026-08': SECRET, '2026-09': flagged(2, 'N') });
    const gateway = await anAuditedGateway({ stored: file });
    const ncb = gateway.as('ncb-de');
    const path = `/api/transmissions/${(await ncb.send(file)).id}/file`;
    await gateway.as('compiler').send(loans('DE', { '2026-09': 3 }));
    await ncb.get(path);
    assert.deepEqual(await gateway.newReads(), []);
    await ncb.send(loans('DE', { '2026-08': flagged(SECRET, 'C') }));
    await ncb.request('head', path);
    await ncb.get(path);
    assert.deepEqual(await gateway.newReads(), ['ncb-de | BSI | file of transmission 2']);
  });

  it('counts the changes and the file of a held transmission, which no consumer may see yet', async () => {
    const gateway = await anAuditedGateway({ stored: shares('DE', { 2018: 30 }) });
    const { id, status } = await gateway.as('ncb-de').send(shares('DE', { 2018: 31 }), { note: 'corrected' });
    assert.equal(status, 'held');
    for (const part of ['changes', 'file']) await gateway.as('compiler').get(`/api/transmissions/${id}/${part}`);
    assert.deepEqual(await gateway.newReads(), [
      `compiler | SSI ${shares('DE').key} | changes of transmission 2, 2018`,
      'compiler | SSI | file of transmission 2',
    ]);
  });

  it('counts the findings and receipts that quote a confidential term of an equation', async () => {
    const part = (area, counterpart, value) =>
      series('BSI', `M.${area}.N.A.A20.A.1.${counterpart}.2240.Z01.E`, { '2026-09': value });
    const unbalanced = (area, last) => [part(area, 'U2', 100), part(area, 'U6', 10), part(area, 'U5', last)];
    const gateway = await anAuditedGateway();
    const [compiler, germany, france] = ['compiler', 'ncb-de', 'ncb-fr'].map((name) => gateway.as(name));
    await france.send(unbalanced('FR', 20));
    assert.equal((await france.get('/api/findings')).body.total, 1);
    await france.get('/api/transmissions');
    assert.deepEqual(await gateway.newReads(), []);

    const { id } = await germany.send(unbalanced('DE', flagged(SECRET, 'C')));
    await compiler.get('/api/transmissions');
    await gateway.as('other', { role: 'compiler' }).get(`/api/transmissions/${id}`);
    await compiler.get('/api/findings');
    await germany.post('/api/findings/2/explain?reason=right');
    assert.deepEqual(await gateway.newReads(), [
      `ncb-de | ${DE} | receipt 2, 2026-09`,
      `compiler | ${DE} | receipt 2, 2026-09`,
      `other | ${DE} | receipt 2, 2026-09`,
      `compiler | ${DE} | finding 2, 2026-09`,
      `ncb-de | ${DE} | finding 2, 2026-09`,
    ]);
  });

  it('counts a dry run whose receipt quotes a stored confidential value', async () => {
    const gateway = await anAuditedGateway({ stored: loans('DE', { '2020-01': flagged(SECRET, 'C'), '2020-05': 1 }) });
    const tryOut = (periods) => gateway.as('ncb-de').send(loans('DE', periods), { dryRun: true });
    assert.match(JSON.stringify(await tryOut({ '2020-05': 2 })), /Going from 1 to 2/);
    assert.match(JSON.stringify(await tryOut({ '2020-01': 2 })), new RegExp(SECRET));
    assert.deepEqual(await gateway.newReads(), [`ncb-de | ${DE} | receipt of a dry run, 2020-01`]);
  });

  it('has the first read at once, and sums up the repeats of the next minute', async () => {
    const gateway = await anAuditedGateway({ stored: GERMAN });
    const readAt = (time) => gateway.setTime(`2026-10-12T${time}Z`) && gateway.as('compiler').rows(GERMAN);
    for (const time of ['09:00:00', '09:00:10', '09:00:20', '09:00:59']) await readAt(time);
    await eventually(async () => assert.equal((await storedReads(gateway.db)).length, 1));
    await readAt('09:01:00');
    const entry = `compiler | ${DE} | data, all periods`;
    assert.deepEqual(await gateway.newReads(), [entry, `${entry}; 3 more times since 2026-10-12T09:00:10.000Z`, entry]);
  });

  it('does not hold a read up while the write lock is taken, and keeps an entry that cannot be written', async () => {
    const gateway = await anAuditedGateway({ stored: GERMAN });
    await gateway.core.store.write(() => gateway.as('compiler').rows(GERMAN));
    assert.equal((await gateway.newReads()).length, 1);
    await tamper(gateway.db, (knex) => knex.schema.renameTable('audit', 'away'));
    await gateway.as('compiler').rows(GERMAN, { startPeriod: '2026' });
    await gateway.context.confidentialReads.flush();
    await tamper(gateway.db, (knex) => knex.schema.renameTable('away', 'audit'));
    // An attempt in the background may still be failing, so the log is emptied only once the entry is written.
    await gateway.context.confidentialReads.flush();
    assert.match(gateway.logged.splice(0).join(''), /confidential reads/);
    assert.deepEqual(await gateway.newReads(), [`compiler | ${DE} | data, from 2026`]);
  });

  it('loses nothing when the server is closed', async () => {
    const gateway = await aGateway({ stored: GERMAN });
    const server = await serve({ db: gateway.db, port: 0 });
    afterTest(server.close);
    const compiler = callerOf(server, await gateway.tokenOf('compiler'));
    for (let count = 0; count < 3; count++) await compiler.rows(GERMAN);
    await compiler.get('/api/transmissions/1/file');
    await server.close();
    assert.deepEqual((await storedReads(gateway.db)).map(({ detail }) => detail.replace(/ since .*/, '')).sort(), [
      'data, all periods',
      'data, all periods; 2 more times',
      'file of transmission 1',
    ]);
  });
});
