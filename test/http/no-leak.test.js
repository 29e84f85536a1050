/*
 * Nothing that a caller gets may depend on a value that is hidden from that caller. This test fills two stores that
 * differ only in hidden values, compiles both, and compares their answers to random requests on every GET route.
 * For example, Germany's confidential stock is 0 in one store and missing in the other: the stock, and the transactions,
 * index and growth rate that are derived from it, must look the same in both.
 * A second pair of stores differs only in what has not been published.
 */
import assert from 'node:assert/strict';
import { DATA_FORMATS } from '#src/formats/data-formats.js';
import { createRoutes } from '#src/http/app.js';
import { DATA_DETAILS } from '#src/model/queries/message.js';
import { compiled, flagged, flows, FOUNDERS, growth, index, reclassified, stocks } from '../support/derived.js';
import { bsiWithEmbargo, embargoed, pricesWithEmbargo } from '../support/embargoes.js';
import { deleting, loans, prices, series, shares } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { seeded } from '../support/random.js';
import { runCount } from '../support/run-count.js';
import { aStoreWithUnpublishedData } from '../support/unpublished-store.js';

const STEPS = 8;
/** After the other steps, the last one among them, derived series rely on the flags that a commit passes on to them. */
const COMPILED_STEPS = [0, 1, 3, 4, 6];
/** The id of the held transmission, which follows the compiler's files and compilations. */
const HELD_ID = 1 + STEPS + COMPILED_STEPS.length + 1;
/** A route with n query parameters gets 5 + EFFORT × n² requests. */
const EFFORT = runCount({ short: 0.5, long: 2 });
const PERIODS = ['2026-07', '2026-08', '2026-09'];
const timeOf = (step) => `2026-10-0${step + 1}T09:00:00Z`;
/** One embargo ends at this time, which is after the last step. */
const EMBARGO_END = '2026-10-08T10:00:00Z';
/** `rates-de` reports for Germany, but only to MIR. So Germany's values in all other flows are hidden from it. */
const CALLERS = ['public', 'consumer', 'ncb-fr', 'rates-de'];

/** What to put into each parameter of a path. A route with a new one fails the test until it is added here. */
const SEGMENTS = {
  flow: ['BSI', 'PRICES'],
  key: ['all', 'M.DE', 'M.IT', loans('DE').key, loans('IT').key, 'M.U2', flows('DE').key],
  provider: ['all', 'DE+IT'],
  context: ['dataflow', '*'],
  component: ['all', 'REF_AREA'],
  id: [
    '1',
    '2',
    String(HELD_ID),
    String(HELD_ID + 1),
    String(HELD_ID + 2),
    'CL_OBS_CONF',
    'BSI',
    'BSI',
    'BSI',
    'PRICES',
    '*',
  ],
  resource: ['dataflow', 'codelist', 'provisionagreement'],
  agency: ['ECB'],
  version: ['latest'],
  item: ['C'],
  rest: ['data'],
  codelist: ['CL_AREA_EE', 'CL_BS_ITEM'],
};

/** The same for each query parameter. The routes tell which they know when they refuse an unknown one. */
const PARAMETERS = {
  format: [...DATA_FORMATS.map(({ names }) => names[0]), 'ics'],
  startPeriod: ['2026-08'],
  endPeriod: ['2026-08'],
  firstNObservations: [1, 2],
  lastNObservations: [1, 2],
  detail: DATA_DETAILS,
  updatedAfter: ['2000-01-01T00:00:00Z', ...[0, 1, 2, 3, 4, 5, 6].map(timeOf)],
  asOf: [3, 4, 5, 6, 7].map(timeOf),
  includeHistory: [true],
  dimensionAtObservation: ['TIME_PERIOD', 'AllDimensions', 'REF_AREA'],
  references: ['all', 'codelist'],
  'c[COMPONENT]': [
    ['OBS_VALUE', 'ge:1'],
    ['OBS_VALUE', 'NaN'],
    ['OBS_STATUS', 'P,A'],
    ['OBS_COM', 'ne:a'],
    ['BREAKS', 'a'],
    ['REF_AREA', 'ne:FR'],
  ],
  attributes: ['obs', 'OBS_COM,BREAKS', 'none'],
  measures: ['all', 'none'],
  sort: ['OBS_VALUE:desc', 'OBS_STATUS', 'OBS_COM+TIME_PERIOD:desc'],
  mode: ['exact', 'available'],
  labels: ['id', 'id', 'both'],
  keys: ['none', 'none', 'both'],
  timeFormat: ['original', 'original', 'normalized'],
  reportingYearStartDay: ['--01-01'],
  explicitMeasure: [false],
  deletion: [true],
  reader: ['public', 'ncb-de'],
  q: ['ital', 'spain', 'loans', loans('IT').key],
  key: ['M.DE', 'M.IT+ES'],
  closed: ['A20'],
  area: ['DE', 'FR'],
  transmission: [1, 3],
  flow: ['BSI', 'SSI'],
  period: ['2026-09', '2026-08'],
  status: ['accepted', 'held', 'all'],
  limit: [3],
  maxMissing: [1],
  before: [5],
  offset: [0, 1],
};

const housing = (area, ...rest) => series('BSI', `M.${area}.N.A.A22.A.1.U2.2250.Z01.E`, ...rest);

/**
 * The stocks of all members of the euro area, so that its totals are derived.
 *
 * In January and February three members are confidential. The total is then served although it depends on their values,
 * which is the one exception to the rule. So `plan` decides the sum of the three, and `secret` only how it is split.
 * In May and June one member is confidential. The total is then masked, so `secret` decides that member's value.
 */
function euroAreaMembers(plan, secret) {
  const rows = [];
  for (const period of ['2000-01', '2000-02', '2000-05', '2000-06']) {
    const hidden = { AT: 1 + secret.below(9) };
    if (period < '2000-05') {
      hidden.BE = 1 + secret.below(9);
      hidden.NL = 20 + plan.below(9) - hidden.AT - hidden.BE;
    }
    for (const area of FOUNDERS)
      rows.push(...housing(area, { [period]: area in hidden ? flagged(hidden[area], 'C') : 10 + plan.below(3) }));
  }
  return rows;
}

/**
 * Observations that are flagged E. July's embargo ends in the end, so only the versions that are replaced before then are
 * secret. August's lasts, and September has no time. All members of the euro area are embargoed, so their total is too.
 */
function embargoedValues(step, secret) {
  const secretTime = () => `2027-02-0${1 + secret.below(9)}T09:00:00Z`;
  return [
    prices('AT', {
      '2026-07': embargoed(step < STEPS - 1 ? secret.below(3) : 1, EMBARGO_END),
      '2026-08': embargoed(secret.pick(0, 1, NaN), secretTime()),
      '2026-09': embargoed(secret.below(3)),
    }),
    FOUNDERS.flatMap((area) =>
      series('BSI', `M.${area}.N.A.A21.A.1.U2.2250.Z01.E`, {
        '2000-01': 10,
        // France's reporter is one of the callers, and sees its own value.
        '2000-02': area === 'FR' ? embargoed(9, '2027-02-01T09:00:00Z') : embargoed(secret.below(9), secretTime()),
      }),
    ),
  ].flat();
}

/**
 * Fills a gateway. `plan` decides all that the caller may know: periods, flags, deletions and free values.
 * `secret` decides the rest: hidden values, their statuses and comments, and what is in a hidden series.
 */
async function aStore(caller, plan, secret) {
  const gateway = await aGateway({
    structures: pricesWithEmbargo(),
    families: bsiWithEmbargo(),
    now: '2026-09-30T09:00:00Z',
    // A year of free stocks, so that the later months have an index and a growth rate.
    stored: stocks('DE', '2025-07', Array(12).fill(2)),
  });
  const hides = (flag) => flag === 'C' || (flag === 'N' && caller === 'public');
  const flags = new Map(
    PERIODS.map((period) => [
      period,
      Array.from({ length: STEPS }, () => plan.pick('F', 'F', 'N', 'C', 'C', 'delete', 'skip')),
    ]),
  );
  const observation = (isHidden, OBS_CONF) => {
    const free = [plan.below(3), plan.pick('A', 'E'), plan.pick('a', 'b')];
    const [value, OBS_STATUS, OBS_COM] = isHidden
      ? [secret.pick(0, 1, NaN), secret.pick('A', 'P'), secret.pick('a', 'b')]
      : free;
    return [value, { OBS_CONF, OBS_STATUS, OBS_COM }];
  };
  for (let step = 0; step < STEPS; step++) {
    const german = [...flags].flatMap(([period, list]) => {
      if (list[step] === 'skip') return [];
      if (list[step] === 'delete') return deleting(loans('DE', { [period]: '' }));
      const last = list.findLast((flag) => flag.length === 1);
      return loans('DE', { [period]: observation(hides(list[step]) || hides(last), list[step]) });
    });
    const file = [
      german,
      loans('FR', { [plan.pick(...PERIODS)]: plan.below(3) }),
      // What is derived from a hidden stock is masked and not absent, so it shows the stock's periods (docs/derived.md).
      // Those are therefore the same in both stores. The periods of a hidden adjustment must not show.
      loans('IT', { [plan.pick(...PERIODS)]: secret.below(3) }, { AVAILABILITY: 'E', BREAKS: secret.pick('a', 'b') }),
      reclassified('IT', secret.pick(...PERIODS), [secret.below(3)], { AVAILABILITY: 'E' }),
      // Free at first, and hidden in the end: by AVAILABILITY, and by a flag above the observation.
      loans('ES', { '2026-09': secret.below(2) }, { AVAILABILITY: step < 4 ? 'A' : 'E' }),
      prices('DE', { '2026-09': observation(true, 'F') }, { CONF_STATUS: step < 4 ? 'F' : 'C' }),
      shares('DE', { 2020: [secret.below(3), { OBS_CONF: 'C' }] }),
      step % 4 === 0 ? euroAreaMembers(plan, secret) : [],
      embargoedValues(step, secret),
    ];
    gateway.setTime(timeOf(step));
    assert.equal((await gateway.as('compiler').send(file)).status, 'accepted');
    if (COMPILED_STEPS.includes(step)) await compiled(gateway);
  }
  const held = await gateway.as('ncb-de').send(shares('DE', { 2020: 5 + secret.below(3) }), { note: 'held' });
  assert.deepEqual([held.status, held.id], ['held', HELD_ID]);
  await gateway.as('ncb-fr').send([loans('DE', { '2026-09': 1 }), loans('IT', { '2026-09': 1 })]);
  await sendUnderEmbargo(gateway, secret);
  await gateway.tokenOf('rates-de', { role: 'reporter', areas: ['DE'], flows: ['MIR'] });
  gateway.setTime(EMBARGO_END);
  assert.deepEqual(await gateway.as(caller).values(prices('AT')), { '2026-07': 1, '2026-08': NaN, '2026-09': NaN });
  return gateway;
}

/**
 * Sends two files of free values that are held under an embargo. Everything about them is secret: their series,
 * periods and values, what they delete, and when they are due. The compiler's file is secret from France too.
 */
async function sendUnderEmbargo(gateway, secret) {
  const files = {
    compiler: [
      loans('FR', { [secret.pick(...PERIODS)]: secret.below(100) }),
      housing(secret.pick('FR', 'ES', 'MT'), { '2026-09': secret.below(100) }),
      deleting(loans('DE', { [secret.pick('2025-07', '2025-08')]: '' })),
    ],
    'ncb-de': housing('DE', { [secret.pick(...PERIODS)]: secret.below(100) }),
  };
  for (const [sender, file] of Object.entries(files)) {
    const receipt = await gateway.as(sender).send(file, { embargo: `2027-01-0${1 + secret.below(9)}T09:00:00Z` });
    assert.equal(receipt.heldFor?.at(-1).until, 'embargo', JSON.stringify(receipt.findings));
  }
  await gateway.tick();
}

/** Checks that the comparison has something to find: series are derived from hidden values, and differ between the stores. */
async function assertDerivedFromHiddenValues(stores, caller) {
  const history = (store, name, derived) =>
    store.as(name).cells(derived, 'TIME_PERIOD OBS_VALUE', { includeHistory: true });
  for (const derived of [flows('DE'), index('DE'), growth('DE'), housing('U2')]) {
    const [first, second] = await Promise.all(stores.map((store) => history(store, 'compiler', derived)));
    assert.notDeepEqual(first, second, derived.key);
  }
  for (const store of stores)
    assert.deepEqual(await store.as(caller).cells(housing('U2'), 'OBS_CONF OBS_STATUS'), ['F A', 'F A', 'C Q', 'C Q']);
}

function pathFor(pattern, { pick, chance }) {
  let path = pattern;
  while (path.includes('{')) path = path.replace(/\{([^{}]*)\}/, (_, inner) => (chance(0.7) ? inner : ''));
  return path.replace(/[:*](\w+)/g, (_, name) => {
    assert.ok(SEGMENTS[name], `No values for the path parameter ${name} of ${pattern}`);
    return pick(...SEGMENTS[name]);
  });
}

const parameter = (name, value) => (Array.isArray(value) ? [`c[${value[0]}]`, value[1]] : [name, value]);

async function parametersOf(gateway, path) {
  const { text } = await gateway.as('compiler').get(`${path}?unheardOf=1`);
  const names = /Known here: ([\w, [\]]+)\./.exec(text)?.[1].split(', ') ?? [];
  for (const name of names) assert.ok(PARAMETERS[name], `No values for the parameter ${name} of ${path}`);
  return names;
}

async function answerOf(gateway, caller, url) {
  const { status, headers, text: whole } = await gateway.as(caller).get(url);
  const text = whole.replace(/^sdmx_gateway_request_duration.*\n/gm, '');
  return [
    status,
    headers['content-type'],
    headers.etag,
    headers['x-as-of'],
    text.replace(/[0-9a-f]{8}-[0-9a-f-]{27}/g, 'ID').replaceAll(gateway.url, ''),
  ];
}

/** Compares two answers. A failure shows only the text around the first difference, as an answer can be long. */
function assertSameAnswer(first, second, url) {
  const texts = [first, second].map((answer) => JSON.stringify(answer));
  if (texts[0] === texts[1]) return;
  const at = texts[0].split('').findIndex((character, place) => character !== texts[1][place]);
  assert.fail([url, ...texts.map((text) => text.slice(Math.max(0, at - 600), at + 200))].join('\n\n'));
}

/** Compares the answers of two stores to random requests on every GET route. */
async function assertSameOnEveryRoute(stores, caller, random, effort = EFFORT) {
  let answered = 0;
  for (const { path: pattern } of createRoutes(stores[0].context).filter(({ method }) => method === 'get')) {
    const [names] = await Promise.all(stores.map((store) => parametersOf(store, pathFor(pattern, seeded(1)))));
    for (let round = 0; round < 5 + effort * names.length ** 2; round++) {
      const query = names
        .filter(() => random.chance(Math.min(0.35, 3.5 / names.length)))
        .map((name) => parameter(name, random.pick(...PARAMETERS[name])));
      const url = `${pathFor(pattern, random)}?${new URLSearchParams(query)}`;
      const [first, second] = await Promise.all(stores.map((store) => answerOf(store, caller, url)));
      assertSameAnswer(first, second, url);
      if (first[0] === 200 && url.includes('/data/')) answered++;
    }
  }
  assert.ok(answered > 20 * effort, `only ${answered} data queries had an answer`);
}

describe('two stores that differ only in hidden values @seeded', () => {
  for (let seed = 0; seed < runCount({ short: 4, long: 8 }); seed++) {
    const caller = CALLERS[seed % CALLERS.length];
    it(`give ${caller} the same answer on every route, in every format and with every parameter (seed ${seed})`, async () => {
      const stores = [
        await aStore(caller, seeded(seed), seeded(100 + seed)),
        await aStore(caller, seeded(seed), seeded(200 + seed)),
      ];
      const random = seeded(seed);
      const [one, other] = await Promise.all(
        stores.map((store) => answerOf(store, 'compiler', '/service/data/BSI?includeHistory=true')),
      );
      assert.notEqual(one.at(-1), other.at(-1));
      await assertDerivedFromHiddenValues(stores, caller);
      await assertSameOnEveryRoute(stores, caller, random);
    });
  }
});

describe('two stores that differ only in unpublished values @seeded', () => {
  for (let seed = 0; seed < runCount({ short: 2, long: 6 }); seed++) {
    const caller = ['public', 'ncb-fr', 'consumer'][seed % 3];
    it(`give ${caller} the same answer on every route, in every format and with every parameter (seed ${seed})`, async () => {
      const stores = [
        await aStoreWithUnpublishedData(seeded(seed), seeded(100 + seed), timeOf),
        await aStoreWithUnpublishedData(seeded(seed), seeded(200 + seed), timeOf),
      ];
      for (const flow of ['BSI', 'MIR', 'PRICES']) {
        for (const query of ['', '&includeHistory=true', `&updatedAfter=${timeOf(2)}`, `&asOf=${timeOf(3)}`]) {
          const url = `/service/data/${flow}?format=csvdata${query}`;
          const answersTo = (name) => Promise.all(stores.map((store) => answerOf(store, name, url)));
          assert.notDeepEqual(...(await answersTo('compiler')), url);
          assertSameAnswer(...(await answersTo(caller)), url);
        }
      }
      await assertSameOnEveryRoute(stores, caller, seeded(seed), EFFORT / 2);
    });
  }
});
