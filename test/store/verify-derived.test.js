import assert from 'node:assert/strict';
import { join } from 'node:path';
import { backUp, restore } from '#src/gateway/admin/backup.js';
import { verify } from '#src/gateway/admin/verify.js';
import { fileAt } from '#src/gateway/files/file-source.js';
import { Period } from '#src/model/data/period.js';
import { aFolder } from '../support/cleanup.js';
import { run } from '../support/command.js';
import { tamper } from '../support/database.js';
import { compiled, flagged, flows, FOUNDERS, index, stocks } from '../support/derived.js';
import { bsiWithEmbargo, embargoed } from '../support/embargoes.js';
import { familiesWith } from '../support/families.js';
import { deleting } from '../support/files.js';
import { aGateway } from '../support/gateway.js';

const { key: KEY } = flows('DE');
const idOf = (text) => Period.parse(text).id;
const range = (first, last = first) => [idOf(first), idOf(last)];
const faultsOf = async ({ core }) => (await verify(core.store)).faults;

/**
 * Commit 1 sends five stocks, and commit 2 derives the transactions of February to May. Commit 3 flags May's stock,
 * which locks May's transactions. Commit 4 overrides February's, and commit 5 sends July's.
 */
async function aCompiledGateway() {
  const gateway = await aGateway({ stored: stocks('DE', '2024-01', [100, 110, 125, 130, 150]) });
  await compiled(gateway);
  await gateway.as('compiler').send(stocks('DE', '2024-05', [flagged(150, 'C')]));
  await gateway.as('compiler').send(flows('DE', '2024-02', [9]));
  await gateway.as('compiler').send(flows('DE', '2024-07', [1]));
  return gateway;
}

const rowIn = (knex) => knex('derived_series').where({ key: KEY });

/** Returns a damage that replaces some fields of the record of the transactions. */
const withFields = (fields) => async (knex) => {
  const { provenance } = await rowIn(knex).first();
  await rowIn(knex).update({ provenance: JSON.stringify({ ...JSON.parse(provenance), ...fields }) });
};

describe('verify, on the record of derived series', () => {
  it('names the series and the fault of each kind of damage', async () => {
    const gateway = await aCompiledGateway();
    const healthy = await tamper(gateway.db, (knex) => knex('derived_series'));
    assert.deepEqual(await faultsOf(gateway), []);
    const may = idOf('2024-05');
    for (const [damage, fault] of [
      [(knex) => rowIn(knex).delete(), /is missing, though a compilation has written 2024-02/],
      [(knex) => rowIn(knex).update({ provenance: '{"commitId":2,' }), /cannot be read: it is not JSON/],
      [(knex) => rowIn(knex).update({ provenance: 'null' }), /cannot be read: it names no commit/],
      [withFields({ runs: undefined }), /not ranges of periods/],
      [withFields({ runs: [range('2024-05', '2024-03')] }), /not ranges of periods/],
      [withFields({ runs: [range('2024-05'), range('2024-03')] }), /not ranges of periods/],
      [withFields({ ever: [range('2024-02', '2024-Q2')] }), /not ranges of periods/],
      [withFields({ ever: [[may, 1e15]] }), /not ranges of periods/],
      [withFields({ ever: [[may + 8, may + 8]] }), /not ranges of periods/],
      [withFields({ anchors: [may] }), /its index starts from are not a range/],
      [withFields({ base: { period: 'soon', written: '' } }), /the base of its index/],
      [withFields({ commitId: 6 }), /names commit 6, which does not exist/],
      [withFields({ commitId: 1 }), /names commit 1, which is not the last compilation/],
      [withFields({ ever: [range('2024-02', '2024-07')] }), /2024-06 was derived, but no compilation wrote it/],
      [withFields({ ever: [range('2024-03', '2024-05')] }), /lacks 2024-02, which a compilation has written/],
      [withFields({ runs: [range('2024-03', '2024-06')] }), /2024-06 is derived, but there is no such observation/],
      [withFields({ runs: [range('2024-07')] }), /2024-07 is derived, but its value was sent/],
      [withFields({ runs: [range('2024-02', '2024-05')] }), /2024-02 is derived, but commit 4 has replaced it/],
      [withFields({ seals: [[may, 3, 7]] }), /a vintage lock is malformed/],
      [withFields({ seals: [[may, 6, 2]] }), /locks 2024-05 at commit 6, which does not exist/],
      [withFields({ seals: [[may, 1, 2]] }), /locks 2024-05 at commit 1, when there had been no such observation/],
      [withFields({ seals: [[idOf('2023-05'), 3, 2]] }), /locks 2023-05 at commit 3, when there had been no such/],
      [withFields({ seals: [[may, 3, 1]] }), /lacks the lock on the vintages of 2024-05 before commit 3/],
      [withFields({ seals: undefined }), /lacks the lock on the vintages of 2024-05 before commit 3/],
    ]) {
      await tamper(gateway.db, async (knex) => {
        await knex('derived_series').delete();
        await knex('derived_series').insert(healthy);
        await damage(knex);
      });
      const faults = await faultsOf(gateway);
      assert.equal(faults.length, 1, `${fault}: ${faults}`);
      assert.ok(faults[0].startsWith(`The record of the derived series ECB:BSI(1.0) ${KEY} `), faults[0]);
      assert.match(faults[0], fault);
    }
  });

  it('finds a compiled value that is taken for a sent one, a row without a series, and an emptied table', async () => {
    const gateway = await aGateway({ stored: stocks('DE', '2024-01', [100, 110, 125]) });
    await compiled(gateway);
    await tamper(gateway.db, async (knex) => {
      await knex('derived_series').insert({ ...(await rowIn(knex).first()), flow: 'ECB:GONE(1.0)' });
      await withFields({ runs: [range('2024-02')] })(knex);
    });
    const faults = (await faultsOf(gateway)).sort();
    assert.equal(faults.length, 2);
    assert.match(faults[0], /2024-03 was sent, but a compilation wrote it/);
    assert.match(faults[1], /ECB:GONE\(1.0\) .* belongs to no stored series/);
    const rows = await tamper(gateway.db, (knex) => knex('derived_series').where({ flow: 'ECB:BSI(1.0)' }).delete());
    const { status, stdout } = await run(['verify', '--db', gateway.db]);
    assert.deepEqual([status, stdout.match(/is missing/g).length], [1, rows]);
  });

  it('finds nothing after overrides, deletions and changes of flags, nor while those go on', async () => {
    const gateway = await aGateway({ stored: FOUNDERS.map((area) => stocks(area, '2000-01', [100, 110, 125, 130])) });
    const send = (file, parameters) => async () =>
      assert.equal((await gateway.as('compiler').send(file, parameters)).status, 'accepted');
    for (const step of [
      send(flows('DE', '2000-02', [10, 14])),
      send(flows('FR', '2000-03', [flagged(15, 'C')])),
      send(stocks('IT', '2000-02', [flagged(111, 'N')])),
      send(stocks('IT', '2000-02', [flagged(111, 'C')])),
      send(stocks('IT', '2000-02', [flagged(111, 'F')])),
      send(deleting(flows('DE', '2000-02', ['']))),
      send(deleting(flows('FR', '2000-03', ['']))),
      send(deleting(index('ES'))),
      send(stocks('PT', undefined, undefined, { AVAILABILITY: 'N' })),
      send(deleting(stocks('AT'))),
      send(stocks('AT', '2000-03', [1, 2]), { note: 'Compilation of BSI' }),
    ]) {
      for (const change of [() => compiled(gateway), step]) {
        const [during] = await Promise.all([faultsOf(gateway), change()]);
        assert.deepEqual([during, await faultsOf(gateway)], [[], []]);
      }
    }
  });

  it('asks for no lock where the end of an embargo leaves an aggregate confidential', async () => {
    const end = '2026-10-13T08:00:00Z';
    const members = FOUNDERS.map((area) =>
      stocks(area, '2000-01', [area === 'LU' ? flagged(1, 'C') : embargoed(1, end)]),
    );
    const gateway = await aGateway({ families: bsiWithEmbargo(), stored: members });
    await compiled(gateway);
    gateway.setTime(end);
    await gateway.tick();
    assert.deepEqual(await gateway.as('public').cells(stocks('U2'), 'OBS_VALUE OBS_CONF'), ['- C']);
    assert.deepEqual(await faultsOf(gateway), []);
  });

  it('stays true when a file overrides a value under family files that do not derive its series', async () => {
    const gateway = await aGateway({ stored: stocks('DE', '2024-01', [100, 110, 125, 130]) });
    await compiled(gateway);
    const families = familiesWith('bsi', (family) => delete family.derivations);
    const other = (await aGateway({ db: gateway.db, families })).as('other', { role: 'compiler' });
    await other.send([flows('DE', '2024-02', [9]), deleting(flows('DE', '2024-03', ['']))]);
    assert.deepEqual(await faultsOf(gateway), []);
    await compiled(gateway);
    assert.deepEqual(await gateway.as('compiler').values(flows('DE')), { '2024-02': 9, '2024-03': 15, '2024-04': 5 });
  });

  it('keeps a damaged record from being restored, but not one that has only missed a file', async () => {
    const gateway = await aCompiledGateway();
    const [stale, damaged] = [join(aFolder(), 'stale'), join(aFolder(), 'damaged')];
    await tamper(gateway.db, withFields({ runs: [range('2024-02', '2024-05')] }));
    await backUp(gateway.core, stale);
    assert.match((await restore((await aGateway()).core, fileAt(stale))).faults[0], /commit 4 has replaced it/);
    await tamper(gateway.db, (knex) => rowIn(knex).delete());
    await assert.rejects(backUp(gateway.core, damaged), /the store is damaged.*is missing/);
    await assert.rejects(restore((await aGateway()).core, fileAt(damaged)), /nothing is restored.*is missing/);
  });
});
