import assert from 'node:assert/strict';
import fc from 'fast-check';
import { readSeries } from 'sdmx-gateway';
import { deleting, DIMENSIONS, loans, parseCsv, rates, series } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { runCount } from '../support/run-count.js';
import { PRICE_ATTRIBUTES, PRICES } from '../support/xml.js';
import { bytesOf, collect } from './programs.js';

const read = (rows, options) => collect(readSeries(bytesOf(rows), { structure: bytesOf(PRICES), ...options }));
const valuesOf = ({ observations }) => Object.fromEntries(observations.map(({ period, value }) => [period, value]));
/** Gives rows a time of validity, which makes them a data set of their own. */
const validFrom = (day, rows) => rows.map((row) => ({ ...row, VALID_FROM: `2025-01-0${day}T00:00:00Z` }));

describe('readSeries', () => {
  it('yields plain data, with null for a missing value and no default attributes', async () => {
    const rows = loans(
      'DE',
      { '2024-03': ['', { OBS_STATUS: 'L' }], '2024-01': 0, '2024-02': [1.5, { OBS_CONF: 'C' }] },
      { BREAKS: 'A merger', TITLE: 'Loans' },
    );
    assert.deepEqual(await read(rows), [
      {
        flow: 'BSI',
        key: rows.key,
        dimensions: Object.fromEntries(DIMENSIONS.BSI.map((id, position) => [id, rows.key.split('.')[position]])),
        attributes: { BREAKS: 'A merger', TITLE: 'Loans' },
        observations: [
          { period: '2024-01', value: 0, attributes: {} },
          { period: '2024-02', value: 1.5, attributes: { OBS_CONF: 'C' } },
          { period: '2024-03', value: null, attributes: { OBS_STATUS: 'L' } },
        ],
      },
    ]);
  });

  it('yields each series once, flow by flow and in order of key', async () => {
    const all = await read([
      rates('FR', { '2024-01': 1 }),
      loans('FR', { '2024-01': 2 }),
      loans('DE', { '2024-01': 3 }),
      loans('FR', { '2024-02': 4 }),
    ]);
    assert.deepEqual(
      all.map(({ flow, dimensions, observations }) => `${flow} ${dimensions.REF_AREA} ${observations.length}`),
      ['MIR FR 1', 'BSI DE 1', 'BSI FR 2'],
    );
  });

  it('lets a later data set overwrite a value with its status, and keeps the flag and the comment', async () => {
    const first = { OBS_STATUS: 'P', OBS_CONF: 'C', OBS_COM: 'Estimated' };
    const [{ observations }] = await read([
      validFrom(1, loans('DE', { '2024-01': [1, first] })),
      validFrom(2, loans('DE', { '2024-01': 2 })),
    ]);
    assert.deepEqual(observations, [
      { period: '2024-01', value: 2, attributes: { OBS_CONF: 'C', OBS_COM: 'Estimated' } },
    ]);
  });

  it('never yields a deletion, even one that has a value, and warns that the file has deletions', async () => {
    const warnings = [];
    const rows = [deleting(loans('DE', { '2024-01': 5 })), deleting(loans('FR'))];
    assert.deepEqual(await read(rows, { onWarning: (message) => warnings.push(message) }), []);
    assert.match(warnings.join('\n'), /^The file has deletions.*$/);
  });

  it('applies a deletion to the data before it, and not to the data after it', async () => {
    const all = await read([
      loans('DE', { '2024-01': 1, '2024-02': 2 }),
      loans('FR', { '2024-01': 3 }),
      deleting([...loans('DE', { '2024-01': '', '2024-03': '' }), ...loans('FR')]),
      loans('DE', { '2024-03': 4 }),
    ]);
    assert.deepEqual(all.map(valuesOf), [{ '2024-02': 2, '2024-03': 4 }]);
  });

  it("gives a group's attributes to each of its series, and yields no group by itself", async () => {
    const siblings = [series('PRICES', 'A.DE.BREAD', { 2024: 1 }), series('PRICES', 'M.DE.BREAD', { '2024-01': 2 })];
    const groups = ['.DE.BREAD', '.FR.MILK'].flatMap((key) => series('PRICES', key, undefined, { TITLE: key }));
    for (const rows of [
      [groups, ...siblings],
      [validFrom(1, siblings.flat()), validFrom(2, groups)],
    ])
      assert.deepEqual(
        (await read(rows)).map(({ key, attributes }) => `${key} ${attributes.TITLE}`),
        ['A.DE.BREAD .DE.BREAD', 'M.DE.BREAD .DE.BREAD'],
      );
  });

  it('does not take attributes without a value for a missing value', async () => {
    const [only] = await read(loans('DE', { '2024-01': 1, '2024-02': ['', { OBS_COM: 'Sent later' }] }));
    assert.deepEqual(valuesOf(only), { '2024-01': 1 });
  });

  it('gives what a gateway serves after it has received the same file @seeded', async () => {
    const key = fc.constantFrom('M.DE.BREAD', 'M.DE.MILK', 'M.FR.BREAD');
    const keyOrWildcard = fc.oneof(key, fc.constantFrom('.DE.', '..BREAD', '.DE.BREAD'));
    const period = fc.constantFrom('2024-01', '2024-02');
    const text = fc.constantFrom('a', 'b');
    const seriesAttribute = fc.constantFrom('BREAKS', 'TITLE');
    const rowsOf = (parts, build) => fc.tuple(...parts).map((values) => series('PRICES', ...build(...values)));
    const dataSet = fc.oneof(
      { weight: 4, arbitrary: rowsOf([key, period, fc.nat(9)], (key, period, value) => [key, { [period]: value }]) },
      rowsOf([key, period, text], (key, period, text) => [key, { [period]: [7, { OBS_COM: text }] }]),
      rowsOf([key, period, text], (key, period, text) => [key, { [period]: ['', { OBS_COM: text }] }]),
      rowsOf([key, seriesAttribute, text], (key, id, text) => [key, undefined, { [id]: text }]),
      rowsOf([keyOrWildcard], (key) => [key]).map(deleting),
      rowsOf([keyOrWildcard, period], (key, period) => [key, { [period]: '' }]).map(deleting),
      rowsOf([key, period], (key, period) => [key, { [period]: ['', { OBS_COM: '-' }] }]).map(deleting),
      rowsOf([keyOrWildcard, seriesAttribute], (key, id) => [key, undefined, { [id]: '-' }]).map(deleting),
    );
    const describeRow = (key, period, value, attributes) =>
      [key, period, value, ...Object.keys(PRICE_ATTRIBUTES).map((id) => attributes[id] || '-')].join(' ');

    const compiler = (await aGateway({ structures: PRICES })).as('compiler');
    const property = fc.asyncProperty(fc.array(dataSet, { minLength: 1, maxLength: 9, size: 'max' }), async (sets) => {
      const rows = sets.map((rows, index) => validFrom(index + 1, rows));
      await compiler.send(deleting([...series('PRICES', '.DE.'), ...series('PRICES', '.FR.')]));
      assert.equal((await compiler.send(rows)).status, 'accepted');
      const { status, text: csv } = await compiler.get('/service/data/PRICES/all?format=csvdata');
      const served = (status === 404 ? [] : parseCsv(csv))
        .filter((row) => row.TIME_PERIOD !== '')
        .map((row) => describeRow(row.KEY, row.TIME_PERIOD, row.OBS_VALUE, row));
      const yielded = (await read(rows)).flatMap(({ flow, key, attributes, observations }) =>
        observations.map(({ period, value, attributes: own }) =>
          describeRow(`${flow}.${key}`, period, value, { ...attributes, ...own }),
        ),
      );
      assert.deepEqual(yielded, served);
    });
    await fc.assert(property, { seed: 13, numRuns: runCount({ short: 25, long: 300 }) });
  });
});
