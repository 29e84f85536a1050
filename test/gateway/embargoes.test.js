import assert from 'node:assert/strict';
import { DATA_FORMATS } from '#src/formats/data-formats.js';
import { verify } from '#src/gateway/admin/verify.js';
import { compiled, flagged, flows, FOUNDERS, index, reclassified, stocks } from '../support/derived.js';
import { bsiWithEmbargo, embargoed, pricesWithEmbargo } from '../support/embargoes.js';
import { classesOf, deleting, prices, rulesOf, series } from '../support/files.js';
import { aGateway, NOW } from '../support/gateway.js';
import { PRICES } from '../support/xml.js';

const END = '2026-10-13T08:00:00.000Z';
const JUST_BEFORE = '2026-10-13T07:59:59.999Z';
const LATER = '2026-10-14T08:00:00.000Z';
const MUCH_LATER = '2026-10-20T08:00:00.000Z';
const BREAD = prices('DE');
const VIEW = 'OBS_VALUE OBS_CONF';

const bread = (version, attributes) => prices('DE', { '2026-09': version }, attributes);
const seen = (gateway, query, reader = 'public') => gateway.as(reader).cells(BREAD, VIEW, query);

async function send(gateway, file) {
  const receipt = await gateway.as('compiler').send(file);
  assert.equal(receipt.status, 'accepted', JSON.stringify(receipt.findings));
  return receipt;
}

function aGatewayWith(stored, level, attributes) {
  return aGateway({ structures: pricesWithEmbargo(level, attributes), stored });
}

describe('an observation that is flagged E', () => {
  for (const [timeLevel, flagLevel] of [
    ['observation', 'observation'],
    ['series', 'observation'],
    ['group', 'observation'],
    ['dataset', 'observation'],
    ['series', 'series'],
    ['dataset', 'group'],
  ]) {
    const flag = flagLevel === 'observation' ? 'OBS_CONF' : 'CONF_STATUS';
    const file = (value, EMBARGO_TIME) => bread(value, { [flag]: 'E', EMBARGO_TIME });
    const aStore = () => aGatewayWith(file(7.25, END), timeLevel, flag === 'OBS_CONF' ? {} : { [flag]: [flagLevel] });
    const view = (gateway, reader, query) => gateway.as(reader).cells(BREAD, `OBS_VALUE ${flag}`, query);

    it(`is masked until its time, and then free (time of the ${timeLevel}, flag of the ${flagLevel})`, async () => {
      const gateway = await aStore();
      gateway.setTime(JUST_BEFORE);
      for (const reader of ['public', 'consumer', 'ncb-fr']) assert.deepEqual(await view(gateway, reader), ['- E']);
      for (const reader of ['compiler', 'ncb-de']) assert.deepEqual(await view(gateway, reader), ['7.25 E']);
      gateway.setTime(END);
      for (const reader of ['public', 'consumer', 'compiler'])
        assert.deepEqual(await view(gateway, reader), ['7.25 E']);
      assert.ok((await view(gateway, 'public', { updatedAfter: JUST_BEFORE })).includes('7.25 E'));
      await gateway.as('compiler').assertNothingNew(BREAD, { updatedAfter: JUST_BEFORE });
      const again = await send(gateway, file(7.25, END));
      assert.deepEqual([classesOf(again), rulesOf(again)], [{ unchanged: 1 }, []]);
      assert.deepEqual((await verify(gateway.core.store)).faults, []);
    });

    it(`follows a time that is moved (time of the ${timeLevel}, flag of the ${flagLevel})`, async () => {
      const gateway = await aStore();
      // A time above the series is moved through another series, or through no series at all.
      const moveTo = (EMBARGO_TIME) => {
        if (timeLevel === 'observation') return send(gateway, bread('', { EMBARGO_TIME }));
        const key = { series: 'M.DE.BREAD', group: '.DE.BREAD', dataset: 'M.FR.MILK' }[timeLevel];
        return send(gateway, series('PRICES', key, undefined, { EMBARGO_TIME }));
      };
      await moveTo(LATER);
      gateway.setTime(END);
      assert.deepEqual(await view(gateway, 'public'), ['- E']);
      gateway.setTime(LATER);
      assert.deepEqual(await view(gateway, 'public'), ['7.25 E']);
      await moveTo(MUCH_LATER);
      assert.deepEqual(await view(gateway, 'public'), ['- E']);
      assert.deepEqual(rulesOf(await moveTo(END)), ['warning confidentiality-lowered']);
      assert.deepEqual(await view(gateway, 'public'), ['7.25 E']);
    });
  }

  it('is free at once if its time has passed when it is sent', async () => {
    const gateway = await aGatewayWith(bread(embargoed(7.25, '2026-01-01T00:00:00Z')));
    assert.deepEqual(await seen(gateway, { includeHistory: true }), ['7.25 E']);
  });

  it('takes a time without a zone as Frankfurt time', async () => {
    const gateway = await aGatewayWith(bread(embargoed(7.25, '2026-10-13T10:00:00')));
    gateway.setTime(JUST_BEFORE);
    assert.deepEqual(await seen(gateway), ['- E']);
    gateway.setTime(END);
    assert.deepEqual(await seen(gateway), ['7.25 E']);
  });

  it('stays masked, with a warning, if its time is absent, malformed, or attached below the flag', async () => {
    const gateway = await aGatewayWith();
    const files = ['', 'soon', '2026-10-13', '2026-02-30T10:00:00Z'].map((time) => bread(embargoed(7.25, time)));
    for (const file of [...files, bread([7.25, { OBS_CONF: 'F', EMBARGO_TIME: END }], { CONF_STATUS: 'E' })]) {
      assert.ok(rulesOf(await send(gateway, file)).includes('warning embargo-without-time'));
      gateway.setTime(MUCH_LATER);
      assert.deepEqual(await gateway.as('consumer').values(BREAD), { '2026-09': NaN });
    }
  });

  for (const level of ['observation', 'series']) {
    it(`does not take the time of an earlier embargo that has ended (time of the ${level})`, async () => {
      const gateway = await aGatewayWith(bread(embargoed(7.25, END)), level);
      gateway.setTime(LATER);
      assert.deepEqual(rulesOf(await send(gateway, bread(embargoed(8.5)))), ['warning embargo-without-time']);
      assert.deepEqual(await seen(gateway), ['- E']);
      await send(gateway, bread(embargoed(8.5, MUCH_LATER)));
      gateway.setTime(MUCH_LATER);
      assert.deepEqual(await seen(gateway), ['8.5 E']);
    });
  }

  it('stays masked in a DSD without EMBARGO_TIME', async () => {
    const gateway = await aGateway({ structures: PRICES, stored: bread(flagged(7.25, 'E')) });
    gateway.setTime(MUCH_LATER);
    assert.deepEqual(await seen(gateway), ['- E']);
  });

  it('is not freed by its time if it has another flag by then, or has been deleted', async () => {
    const gateway = await aGatewayWith([bread(embargoed(7.25, END)), prices('FR', { '2026-09': embargoed(8.5, END) })]);
    await send(gateway, [bread(flagged(7.25, 'C')), deleting(prices('FR', { '2026-09': '' }))]);
    gateway.setTime(LATER);
    const { text } = await gateway.as('consumer').query({ flow: 'PRICES' }, { includeHistory: true });
    assert.doesNotMatch(text, /7\.25|8\.5/);
    assert.equal((await gateway.as('compiler').get('/api/transmissions')).body.transmissions.length, 2);
  });

  it('never shows the state that the store keeps in its flag', async () => {
    const gateway = await aGatewayWith(bread(7.25, { OBS_CONF: 'E', CONF_STATUS: 'E', EMBARGO_TIME: END }), 'series');
    for (const time of [NOW, END]) {
      gateway.setTime(time);
      const paths = DATA_FORMATS.map(({ names }) => `/service/data/PRICES?includeHistory=true&format=${names[0]}`);
      for (const path of [...paths, '/api/flows/PRICES/series', '/sdmx/v2/data/dataflow/ECB/PRICES?c[CONF_STATUS]=E']) {
        for (const reader of ['public', 'compiler']) {
          const { status, text } = await gateway.as(reader).get(path);
          assert.equal(status, 200, text);
          assert.doesNotMatch(text, /pending|ended/);
        }
      }
    }
    await gateway.load(pricesWithEmbargo('series', { CONF_STATUS: ['series', 'CL_OBS_CONF'], NAT_TITLE: ['group'] }));
  });
});

describe('the end of an embargo', () => {
  it('changes the ETag, and reaches a mirror exactly once', async () => {
    const gateway = await aGatewayWith(bread(embargoed(7.25, END)));
    const consumer = gateway.as('consumer');
    const path = '/service/data/PRICES?format=csvdata';
    const { etag, 'x-as-of': updatedAfter } = (await consumer.get(path)).headers;
    gateway.setTime(JUST_BEFORE);
    assert.equal((await consumer.get(path, { 'If-None-Match': etag })).status, 304);
    await consumer.assertNothingNew(BREAD, { updatedAfter });
    gateway.setTime(LATER);
    const { status, headers } = await consumer.get(path, { 'If-None-Match': etag });
    assert.deepEqual([status, headers['x-as-of']], [200, END]);
    const delta = await consumer.cells(BREAD, 'ACTION OBS_VALUE VALID_FROM', { updatedAfter });
    assert.deepEqual(
      delta.filter((row) => row.startsWith('Replace')),
      [`Replace 7.25 ${END}`],
    );
    await consumer.assertNothingNew(BREAD, { updatedAfter: END });
  });

  it('is a vintage at its own time, and frees no version that was replaced before it', async () => {
    const gateway = await aGatewayWith(bread(flagged(6, 'F')));
    await send(gateway, bread(embargoed(7.25, END)));
    await send(gateway, bread(embargoed(8.5, END)));
    gateway.setTime(LATER);
    assert.deepEqual(await seen(gateway, { asOf: END }), ['8.5 E']);
    assert.deepEqual(await seen(gateway, { asOf: JUST_BEFORE }), ['- E']);
    const history = await seen(gateway, { includeHistory: true });
    assert.deepEqual(
      history.filter((row) => row !== '- -'),
      ['6 F', '- E', '8.5 E'],
    );
  });

  it('is committed once, however many requests to however many gateways find it due', async () => {
    const first = await aGatewayWith([bread(embargoed(7.25, END)), prices('FR', { '2026-09': embargoed(8.5, LATER) })]);
    const second = await aGateway({ db: first.db });
    for (const gateway of [first, second]) gateway.setTime(MUCH_LATER);
    const views = await Promise.all([first, second, first, second].map((gateway) => seen(gateway)));
    assert.deepEqual(views, Array(4).fill(['7.25 E']));
    const { transmissions } = (await first.as('compiler').get('/api/transmissions')).body;
    assert.deepEqual(
      transmissions.map(({ note, committedAt }) => [note, committedAt]),
      [
        ['End of an embargo', LATER],
        ['End of an embargo', END],
        [null, new Date(NOW).toISOString()],
      ],
    );
  });

  it("is committed by the server's timer, if no request comes", async () => {
    const gateway = await aGatewayWith(bread(embargoed(7.25, END)));
    gateway.setTime(LATER);
    await gateway.tick();
    assert.equal((await gateway.core.store.read.ledger.head()).commit.time.toISOString(), END);
  });

  it('leaves the value masked, and reads working, while the store cannot be written', async () => {
    const gateway = await aGatewayWith(bread(embargoed(7.25, END)));
    gateway.setTime(LATER);
    gateway.core.store.write = () => Promise.reject(new Error('The disk is full.'));
    assert.deepEqual(await seen(gateway), ['- E']);
    await assert.rejects(gateway.tick(), /The disk is full/);
    delete gateway.core.store.write;
    assert.deepEqual(await seen(gateway), ['7.25 E']);
  });
});

describe('a value that is derived from an embargoed input', () => {
  const aBsiGateway = (stored) => aGateway({ families: bsiWithEmbargo(), stored });
  const lastOf = async (gateway, derived) => (await gateway.as('consumer').cells(derived, VIEW)).at(-1);
  const GERMAN = [stocks('DE', '2025-01', [100, 110, embargoed(132, END)]), reclassified('DE', '2025-01', [0])];

  it('is masked until the input is free, and then freed without a compilation', async () => {
    const gateway = await aBsiGateway(GERMAN);
    await compiled(gateway);
    gateway.setTime(JUST_BEFORE);
    assert.deepEqual([await lastOf(gateway, flows('DE')), await lastOf(gateway, index('DE'))], ['- E', '- E']);
    gateway.setTime(END);
    assert.equal(await lastOf(gateway, flows('DE')), '22 F');
    assert.equal(Math.round((await gateway.as('public').values(index('DE')))['2025-03']), 132);
    assert.deepEqual(Object.keys(classesOf(await compiled(gateway))), ['unchanged']);
  });

  it('waits for the last of its inputs', async () => {
    const gateway = await aBsiGateway([...GERMAN, reclassified('DE', '2025-03', [embargoed(2, LATER)])]);
    await compiled(gateway);
    gateway.setTime(END);
    assert.equal(await lastOf(gateway, flows('DE')), '- E');
    gateway.setTime(LATER);
    assert.equal(await lastOf(gateway, flows('DE')), '20 F');
  });

  it('stays hidden if another input has become confidential meanwhile, revised or not', async () => {
    for (const value of [110, 111]) {
      const gateway = await aBsiGateway(GERMAN);
      await compiled(gateway);
      await send(gateway, stocks('DE', '2025-02', [flagged(value, 'C')]));
      gateway.setTime(END);
      assert.equal(await lastOf(gateway, flows('DE')), '- C');
    }
  });

  it('waits for the next compilation if the input was revised under its embargo', async () => {
    const gateway = await aBsiGateway(GERMAN);
    await compiled(gateway);
    await send(gateway, stocks('DE', '2025-03', [embargoed(140, END)]));
    gateway.setTime(END);
    assert.equal(await lastOf(gateway, flows('DE')), '- E');
    await compiled(gateway);
    const history = await gateway.as('consumer').cells(flows('DE'), VIEW, { includeHistory: true });
    assert.deepEqual(history, ['10 F', '- E', '30 F']);
  });

  it('is hidden at once if the input is put under an embargo after the compilation', async () => {
    const gateway = await aBsiGateway([stocks('DE', '2025-01', [100, 110, 132]), reclassified('DE', '2025-01', [0])]);
    await compiled(gateway);
    await send(gateway, GERMAN);
    assert.equal(await lastOf(gateway, flows('DE')), '- E');
    gateway.setTime(END);
    assert.equal(await lastOf(gateway, flows('DE')), '22 F');
  });

  it('is masked in the euro area too, however many members are embargoed', async () => {
    const gateway = await aBsiGateway(FOUNDERS.map((area) => stocks(area, '2000-01', [10, embargoed(12, END)])));
    await compiled(gateway);
    assert.deepEqual([await lastOf(gateway, stocks('U2')), await lastOf(gateway, flows('U2'))], ['- E', '- E']);
    gateway.setTime(END);
    assert.deepEqual([await lastOf(gateway, stocks('U2')), await lastOf(gateway, flows('U2'))], ['132 F', '22 F']);
  });

  it('does not let embargoed members cover a confidential one', async () => {
    const versionOf = (area) => (area === 'LU' ? flagged(12, 'C') : embargoed(12, END));
    const gateway = await aBsiGateway(FOUNDERS.map((area) => stocks(area, '2000-01', [versionOf(area)])));
    await compiled(gateway);
    gateway.setTime(END);
    assert.equal(await lastOf(gateway, stocks('U2')), '- C');
  });
});
