import assert from 'node:assert/strict';
import fc from 'fast-check';
import { queryData } from '#src/gateway/query/data.js';
import { verify } from '#src/gateway/admin/verify.js';
import { Attributes } from '#src/model/data/attributes.js';
import { Period } from '#src/model/data/period.js';
import { callerWithRole } from '#src/model/access/caller.js';
import { decodeBlock, encodeBlock } from '#src/store/blocks/codec.js';
import { Store } from '#src/store/store.js';
import { tamper } from '../support/database.js';
import { deleting, loans } from '../support/files.js';
import { aGateway } from '../support/gateway.js';

const plain = ({ exists, attributes, observations, deleted }) => ({
  exists,
  attributes: attributes?.json,
  observations: observations.map(({ period, value, attributes: own }) => [period.text, value, own.json]),
  deleted: deleted.map(({ period, attributes: own }) => [period.text, own.json]),
});

describe('a block', () => {
  const observation = (day, value, OBS_COM) => ({
    period: Period.containing('day', day),
    value,
    attributes: Attributes.of(Object.entries({ OBS_COM })),
  });

  it('reads back as it was written, with one, few or many sets of attributes', () => {
    const property = fc.property(
      fc.constantFrom(1, 2, 256, 257),
      fc.array(fc.double(), { minLength: 300, maxLength: 300 }),
      fc.boolean(),
      (sets, values, exists) => {
        const all = values.map((value, day) => observation(day - 150, value, `é${day % sets}`));
        const block = {
          exists,
          attributes: exists ? all[0].attributes : undefined,
          observations: all.slice(5),
          deleted: all.slice(0, 5),
        };
        assert.deepEqual(plain(decodeBlock(encodeBlock(block))), plain(block));
      },
    );
    fc.assert(property, { seed: 1, numRuns: 30 });
  });

  it('is known to be damaged whichever byte changes', () => {
    const bytes = encodeBlock({
      exists: true,
      observations: [observation(0, 1.5, 'a'), observation(1, 2, 'b')],
      deleted: [],
    });
    for (let at = 0; at < bytes.length; at++) {
      assert.throws(() => decodeBlock(Buffer.from(bytes).fill(bytes[at] ^ 4, at, at + 1)), /checksum|version|length/);
    }
  });
});

describe('the store', () => {
  const rowsIn = (db, table) => tamper(db, async (knex) => (await knex(table).where('key', loans('DE').key)).length);

  it('has a block for each series and commit, and no new version for what is unchanged', async () => {
    const gateway = await aGateway({ stored: loans('DE', { '2026-07': 1, '2026-08': 2 }) });
    await gateway.as('ncb-de').send(loans('DE', { '2026-08': 2 }));
    await gateway.as('ncb-de').send(loans('DE', { '2026-09': 3 }));
    await gateway.as('compiler').send(deleting(loans('DE')));
    assert.deepEqual([await rowsIn(gateway.db, 'change_log'), await rowsIn(gateway.db, 'current_blocks')], [3, 1]);
    assert.deepEqual((await verify(gateway.core.store)).faults, []);
  });

  it('gives rising commit times, even if the clock steps back', async () => {
    const gateway = await aGateway({ now: '2026-10-12T09:00:00Z', stored: loans('DE', { '2026-08': 1 }) });
    gateway.setTime('2026-10-12T08:00:00Z');
    assert.equal(
      (await gateway.as('ncb-de').send(loans('DE', { '2026-09': 1 }))).committedAt,
      '2026-10-12T09:00:00.001Z',
    );
  });

  it('pins an answer to its commit, whatever is written while it is read', async () => {
    const gateway = await aGateway({
      stored: [loans('DE', { '2026-09': 1 }, { TITLE: 'old' }), loans('FR', { '2026-09': 2 })],
    });
    const answer = await queryData(gateway.core, callerWithRole('compiler'), {
      flow: { id: 'BSI' },
      key: 'all',
      detail: 'full',
    });
    await gateway
      .as('compiler')
      .send([loans('AT', { '2026-09': 7 }), loans('DE', { '2026-09': 8 }, { TITLE: 'new' }), deleting(loans('FR'))]);
    const seen = [];
    for await (const dataSet of (await answer.message()).dataSets) {
      for await (const batch of dataSet.series()) {
        for (const { attributes, observations } of batch) seen.push([attributes.get('TITLE'), observations[0].value]);
      }
    }
    assert.deepEqual(seen, [
      ['old', 1],
      [undefined, 2],
    ]);
  });

  it('undoes what a late error finds already written', async () => {
    const gateway = await aGateway({ stored: loans('DE', { '2020-01': 1 }, { COUNT_AREA: 'ZW' }) });
    const areas = (await gateway.core.snapshot()).catalogue.flows[0].structure.dimensions[1].codes.keys();
    const receipt = await gateway
      .as('ncb-de')
      .send([...areas].map((COUNT_AREA) => loans('DE', { '2020-01': 2 }, { COUNT_AREA })));
    assert.equal(receipt.status, 'rejected');
    assert.deepEqual(await gateway.as('compiler').cells({ flow: 'BSI' }, 'OBS_VALUE'), ['1']);
  });

  it('never serves a damaged block, and verify names its series', async () => {
    const gateway = await aGateway({ stored: loans('DE', { '2026-09': 1 }) });
    await tamper(gateway.db, async (knex) => {
      const { block } = await knex('current_blocks').where('key', loans('DE').key).first();
      await knex('current_blocks')
        .where('key', loans('DE').key)
        .update({ block: block.fill(7, block.length - 1) });
    });
    assert.equal((await gateway.as('public').get('/service/data/BSI')).status, 500);
    assert.match((await verify(gateway.core.store)).faults.join(), new RegExp(`${loans('DE').key} is damaged`));
  });

  it('is found faulty where a log entry or a file is gone', async () => {
    const gateway = await aGateway({ stored: loans('DE', { '2026-08': 1 }) });
    await gateway.as('ncb-de').send(loans('DE', { '2026-09': 1 }));
    await tamper(gateway.db, async (knex) => {
      await knex('change_log').where({ commit_id: 2 }).delete();
      await knex('file_parts').where({ transmission_id: 1 }).delete();
    });
    assert.match(
      (await verify(gateway.core.store)).faults.join('\n'),
      /not the fold of its log.\nThe file of transmission 1/,
    );
  });

  it('is refused where it comes from a newer release', async () => {
    const { db } = await aGateway();
    await tamper(db, (knex) => knex('knex_migrations').insert({ name: '999-future', batch: 9 }));
    await assert.rejects(Store.open(db), /newer release.*999-future/);
  });
});
