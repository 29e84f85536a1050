import assert from 'node:assert/strict';
import { deleting, loans, series } from '../support/files.js';
import { aGateway } from '../support/gateway.js';

const STORED = [
  loans('DE', { '2025-12': 1, '2026-01': 2 }),
  loans('FR', { '2026-01': 3, '2026-02': [4, { OBS_CONF: 'C' }] }),
  series('BSI', 'M.FR.N.A.A22.A.1.U2.2250.Z01.E', { '2026-03': 5 }),
  loans('IT', { '2020-01': 6 }, { AVAILABILITY: 'E' }),
];

/** The counts, the range of time and the codes of two dimensions. */
async function available(caller, url) {
  const { status, body } = await caller.get(url, { Accept: 'application/vnd.sdmx.structure+json;version=2.0.0' });
  if (status !== 200) return status;
  const [
    {
      annotations,
      cubeRegions: [{ keyValues }],
    },
  ] = body.data.dataConstraints;
  const member = (id) => keyValues.find((one) => one.id === id);
  const codes = (id) =>
    member(id)
      ?.values.map(({ value }) => value)
      .join('+') ?? '-';
  const range = Object.values(member('TIME_PERIOD')?.timeRange ?? {}).map(({ period }) => period.slice(0, 10));
  return [...annotations.map(({ id, title }) => `${id}=${title}`), codes('REF_AREA'), codes('BS_ITEM'), ...range].join(
    ' ',
  );
}

describe('an availability query', () => {
  it('gives the codes, the counts and the time of what the reader can get, in both versions', async () => {
    const gateway = await aGateway({ stored: STORED });
    for (const url of ['/service/availableconstraint/BSI', '/sdmx/v2/availability/dataflow/ECB/BSI/1.0/*/*']) {
      assert.equal(
        await available(gateway.as('public'), url),
        'series_count=3 obs_count=5 DE+FR A20+A22 2025-12-01 2026-03-31',
      );
      assert.equal(
        await available(gateway.as('compiler'), url),
        'series_count=4 obs_count=6 DE+FR+IT A20+A22 2020-01-01 2026-03-31',
      );
    }
  });

  it('in the mode "available" gives the codes that could still be chosen', async () => {
    const reader = (await aGateway({ stored: STORED })).as('public');
    const url = '/service/availableconstraint/BSI/M.DE...A20';
    assert.equal(await available(reader, url), 'series_count=1 obs_count=2 DE A20 2025-12-01 2026-01-31');
    assert.equal(
      await available(reader, `${url}?mode=available`),
      'series_count=1 obs_count=2 DE+FR A20 2025-12-01 2026-01-31',
    );
    assert.equal(
      await available(reader, `${url}?mode=available&endPeriod=2025`),
      'series_count=1 obs_count=1 DE A20 2025-12-01 2025-12-31',
    );
    assert.equal(
      await available(
        reader,
        '/sdmx/v2/availability/dataflow/ECB/BSI/1.0/*/BS_ITEM?mode=available&c[REF_AREA]=FR&c[BS_ITEM]=A22',
      ),
      'series_count=1 obs_count=1 - A20+A22',
    );
  });

  it('follows commits: new series, deletions and series that become hidden', async () => {
    const gateway = await aGateway({ stored: STORED });
    const ask = (query = '') => available(gateway.as('public'), `/service/availableconstraint/BSI${query}`);
    await ask();
    gateway.setTime('2026-10-13T09:00:00Z');
    await gateway
      .as('compiler')
      .send([
        loans('AT', { '2026-04': 1 }),
        loans('DE', undefined, { AVAILABILITY: 'E' }),
        deleting(loans('FR', { '2026-01': '' })),
      ]);
    assert.equal(await ask(), 'series_count=3 obs_count=3 AT+FR A20+A22 2026-02-01 2026-04-30');
    assert.equal(
      await ask('?updatedAfter=2026-10-13'),
      'series_count=3 obs_count=2 AT+DE+FR A20 2026-01-01 2026-04-30',
    );
  });

  it('gives the lists that it refers to with only the codes in use, and their parents', async () => {
    const gateway = await aGateway({ stored: STORED });
    await Promise.all(['ncb-fr', 'ncb-de'].map((name) => gateway.tokenOf(name)));
    const { data } = (
      await gateway.as('public').get('/service/availableconstraint/BSI/M.FR...A22?references=all&format=sdmx-json-2.0')
    ).body;
    const codes = (id) => data.codelists.find((list) => list.id === id).codes.map((code) => code.id);
    assert.deepEqual(codes('CL_FREQ'), ['M']);
    assert.ok(
      codes('CL_BS_ITEM').includes('A20') &&
        codes('CL_BS_ITEM').includes('A22') &&
        !codes('CL_BS_ITEM').includes('A21'),
    );
    assert.deepEqual(
      [data.dataflows[0].id, data.dataStructures[0].id, data.conceptSchemes[0].concepts.length],
      ['BSI', 'ECB_BSI1', 12],
    );
    assert.deepEqual(
      data.dataProviderSchemes[0].dataProviders.map(({ id }) => id),
      ['FR'],
    );
  });

  it('has no results for a hidden series, and needs a token where data do', async () => {
    const gateway = await aGateway({ stored: STORED });
    const reader = gateway.as('public');
    for (const [url, status] of [
      ['/service/availableconstraint/BSI/M.IT', 404],
      ['/sdmx/v2/availability/dataflow/ECB/BSI/1.0/M.IT', 204],
    ]) {
      assert.match(await available(gateway.as('compiler'), url), /^series_count=1 /);
      assert.equal(await available(reader, url), status);
    }
    assert.equal(await available(reader, '/service/availableconstraint/BSI/all/all/SIZE'), 400);
    assert.equal(
      await available((await aGateway({ isPublic: false })).as('public'), '/service/availableconstraint/BSI'),
      401,
    );
  });
});
