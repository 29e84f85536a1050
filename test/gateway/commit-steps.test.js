import assert from 'node:assert/strict';
import { COMMIT_STEPS } from '#src/gateway/open.js';
import { Key } from '#src/model/data/key.js';
import { TABLES } from '#src/store/copy.js';
import { tamper } from '../support/database.js';
import { compiled, flagged, flows, reclassified, stocks } from '../support/derived.js';
import { pricesWithEmbargo } from '../support/embargoes.js';
import { deleting, prices, rulesOf, series } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { setMode } from '../support/publications.js';

const DURING_CYCLE = '2026-10-22T09:00:00.000Z';
const METHODS = ['observe', 'check', 'save', 'amend', 'settled'];
/** The tables that a transmission may change although it is not accepted. A step that writes in `settled` adds its own. */
const RECEIPT_TABLES = ['transmissions', 'transmission_flows', 'file_parts', 'holds'];

const maturity = (code, periods) => series('BSI', `M.DE.N.A.A20.${code}.1.U2.2240.Z01.E`, periods);

/** A reporter's file that flags an input of derived series, and breaks the equation A = F + K. It revises old periods. */
const REVISION = [
  stocks('DE', '2025-02', [flagged(110, 'C')]),
  maturity('F', { '2025-04': 40 }),
  maturity('K', { '2025-04': 10 }),
  stocks('DE', '2025-04', [131]),
];
/** What only a compiler may send: an override, and a value that is flagged, deleted and sent anew, as in a history. */
const COMPILERS_PART = [
  stocks('DE', '2025-05', [flagged(140, 'C')]),
  deleting(stocks('DE', '2025-05', [''])),
  stocks('DE', '2025-05', [flagged(141, 'F')]),
  flows('DE', '2025-05', [7]),
];
const EMBARGOED = prices('DE', { '2026-09': [1, { OBS_CONF: 'E', EMBARGO_TIME: '2026-10-23T10:00:00Z' }] });
/** With all three parts, every step has something to do. */
const BUSY = [...REVISION, ...COMPILERS_PART, EMBARGOED];

/** A gateway with derived series, and with a held transmission for the same flow. */
async function aBusyGateway() {
  const gateway = await aGateway({
    now: DURING_CYCLE,
    structures: pricesWithEmbargo(),
    stored: [stocks('DE', '2025-01', [100, 110, 120, 130, 140]), reclassified('DE', '2025-01', [0])],
  });
  await compiled(gateway);
  await setMode(gateway, 'BSI', 'scheduled');
  const held = await gateway.as('ncb-de').send(stocks('DE', '2025-01', [101]), { note: 'late bank report' });
  assert.equal(held.status, 'held');
  return gateway;
}

/** Makes the gateway run other steps from now on. */
function useSteps({ core }, steps) {
  const environmentOf = Object.getPrototypeOf(core).commitEnvironment;
  core.commitEnvironment = (catalogue) => ({ ...environmentOf.call(core, catalogue), steps });
}

/** Returns all rows of the store, by table. */
function dump({ db }, except = []) {
  const tables = Object.entries(TABLES).filter(([name]) => !except.includes(name));
  return tamper(db, async (connection) => {
    const rows = {};
    for (const [name, key] of tables) rows[name] = await connection(name).orderBy(key);
    return rows;
  });
}

/** Returns a step factory whose step does its work in one method, and then fails. */
function failingIn(method, create) {
  return (context) => {
    const step = create(context);
    const original = step[method]?.bind(step);
    const failure = new Error(`${method} has failed`);
    step[method] =
      method === 'amend'
        ? async function* (tables) {
            yield* original?.(tables) ?? [];
            throw failure;
          }
        : async (...parameters) => {
            await original?.(...parameters);
            throw failure;
          };
    return step;
  };
}

/** Returns a step factory that lists the calls that its step gets. A run of equal calls is listed once. */
function recording(calls) {
  const note = (call) => void (calls.at(-1) === call || calls.push(call));
  return () => ({
    observe: ({ origin }) => note(`observe ${origin}`),
    check: async () => note('check'),
    save: async () => note('save'),
    amend: () => (note('amend'), []),
    settled: async ({ status }) => note(`settled ${status}`),
  });
}

/** Returns a step factory that amends one stock of Germany's, once. */
function amending(period, edit) {
  return ({ flows: known, baseCommitId }) => {
    let isDone = false;
    return {
      async *amend(tables) {
        if (isDone) return;
        isDone = true;
        const flow = known.find(({ identity }) => identity.id === 'BSI');
        const key = Key.parse(stocks('DE').key);
        const stored = (await tables.blocks.statesAt(flow.label, [key.text], baseCommitId + 1))(key.text);
        const observations = [edit(stored.observations.find((observation) => observation.period.text === period))];
        yield { origin: 'amended', flow, keys: [{ key, stored, change: { exists: true, observations, deleted: [] } }] };
      },
    };
  };
}

const nameOf = (create) => create.name;

describe('the contract of a commit step', () => {
  for (const [position, create] of COMMIT_STEPS.entries()) {
    describe(nameOf(create), () => {
      const upToThis = COMMIT_STEPS.slice(0, position + 1);

      it('has work to do for the file that these tests send', async () => {
        const dumps = [];
        for (const steps of [upToThis.slice(0, -1), upToThis]) {
          const gateway = await aBusyGateway();
          useSteps(gateway, steps);
          const { status, findings } = await gateway.as('compiler').send(BUSY);
          assert.equal(status, 'accepted');
          dumps.push([findings, await dump(gateway, ['accounts', 'ledger', ...RECEIPT_TABLES])]);
        }
        assert.notDeepEqual(dumps[1], dumps[0]);
      });

      it('changes no data in a dry run, for a held file, or for a rejected file', async () => {
        const gateway = await aBusyGateway();
        useSteps(gateway, upToThis);
        const everything = await dump(gateway);
        assert.equal((await gateway.as('compiler').send(BUSY, { dryRun: true })).status, 'accepted');
        await compiled(gateway, 'BSI', '?dryRun=true');
        assert.deepEqual(await dump(gateway), everything);

        const data = await dump(gateway, RECEIPT_TABLES);
        assert.equal((await gateway.as('ncb-de').send(REVISION, { note: 'late bank report' })).status, 'held');
        assert.deepEqual(await dump(gateway, RECEIPT_TABLES), data);
        const rejected = await gateway.as('ncb-de').send(REVISION);
        assert.deepEqual([rejected.status, rulesOf(rejected)[0]], ['rejected', 'error note-required']);
        assert.deepEqual(await dump(gateway, RECEIPT_TABLES), data);
      });

      it('leaves no trace if it fails, in a file, a release or a compilation', async () => {
        const gateway = await aBusyGateway();
        const compiler = gateway.as('compiler');
        await compiler.send(stocks('DE', '2025-06', [150]));
        const everything = await dump(gateway);
        for (const method of METHODS) {
          useSteps(gateway, COMMIT_STEPS.with(position, failingIn(method, create)));
          const answers = [
            await compiler.post('/api/transmissions', BUSY),
            await compiler.post('/api/transmissions/3/approve'),
            await compiler.post('/api/flows/BSI/compile'),
          ];
          assert.deepEqual([method, ...answers.map(({ status }) => status)], [method, 500, 500, 500]);
          assert.deepEqual(await dump(gateway), everything, method);
        }
      });
    });
  }
});

describe('the commit path', () => {
  async function callsFor(act) {
    const gateway = await aBusyGateway();
    const calls = [];
    useSteps(gateway, [...COMMIT_STEPS, recording(calls)]);
    await act(gateway);
    return calls;
  }

  const CASES = {
    'an accepted file': [
      (gateway) => gateway.as('compiler').send(BUSY),
      ['observe sent', 'check', 'save', 'observe amended', 'amend', 'settled accepted'],
    ],
    'a dry run': [(gateway) => gateway.as('compiler').send(BUSY, { dryRun: true }), ['observe sent', 'check']],
    'a held file': [
      (gateway) => gateway.as('ncb-de').send(REVISION, { note: 'why' }),
      ['observe sent', 'check', 'settled held'],
    ],
    'a rejected file': [
      (gateway) => gateway.as('ncb-de').send(REVISION),
      ['observe sent', 'check', 'settled rejected'],
    ],
    'an approval': [
      (gateway) => gateway.as('compiler').post('/api/transmissions/3/approve'),
      ['observe sent', 'check', 'save', 'amend', 'settled accepted'],
    ],
    "a compiler's rejection": [
      (gateway) => gateway.as('compiler').post('/api/transmissions/3/reject'),
      ['check', 'settled rejected'],
    ],
    'a compilation': [compiled, ['observe compiled', 'check', 'save', 'amend', 'settled accepted']],
  };
  for (const [name, [act, expected]] of Object.entries(CASES))
    it(`calls the steps in order for ${name}`, async () => assert.deepEqual(await callsFor(act), expected));

  it("rejects a compilation for a step's error, and keeps none of it", async () => {
    const gateway = await aGateway({ stored: stocks('DE', '2025-01', [100, 110]) });
    const data = await dump(gateway, RECEIPT_TABLES);
    useSteps(gateway, [() => ({ check: async (findings) => findings.error('linear', {}, 'It does not add up.') })]);
    const { body } = await gateway.as('compiler').post('/api/flows/BSI/compile');
    assert.deepEqual([body.status, body.committedAt], ['rejected', null]);
    assert.deepEqual(await dump(gateway, RECEIPT_TABLES), data);
  });

  it("passes a later step's stricter flag on to the derived series, in the next round of the same commit", async () => {
    const gateway = await aBusyGateway();
    const hide = (observation) => ({ ...observation, attributes: observation.attributes.set('OBS_CONF', 'C') });
    useSteps(gateway, [...COMMIT_STEPS, amending('2025-04', hide)]);
    await gateway.as('compiler').send(stocks('FR', '2025-01', [1]));
    assert.deepEqual(await gateway.as('public').cells(flows('DE'), 'TIME_PERIOD OBS_VALUE OBS_CONF'), [
      '2025-02 10 F',
      '2025-03 10 F',
      '2025-04 - C',
      '2025-05 - C',
    ]);
  });

  const FORBIDDEN = {
    'changes a value': (observation) => ({
      ...observation,
      value: 1,
      attributes: observation.attributes.set('OBS_CONF', 'C'),
    }),
    'makes no flag stricter': (observation) => observation,
  };
  for (const [fault, edit] of Object.entries(FORBIDDEN))
    it(`rolls back an amendment that ${fault}`, async () => {
      const gateway = await aBusyGateway();
      const everything = await dump(gateway);
      useSteps(gateway, [amending('2025-04', edit)]);
      const { status } = await gateway.as('compiler').post('/api/transmissions', stocks('FR', '2025-01', [1]));
      assert.equal(status, 500);
      assert.deepEqual(await dump(gateway), everything);
    });
});

describe('the order of the commit steps', () => {
  it('is coverage for holds, overrides, quality checks, embargoes, imported locks, flag propagation, suppression, publications', () => {
    assert.deepEqual(COMMIT_STEPS.map(nameOf), [
      'holdCoverage',
      'overrides',
      'qualityChecks',
      'embargoSchedule',
      'importedLocks',
      'flagPropagation',
      'secondarySuppression',
      'unpublishedChanges',
    ]);
  });

  it('lets the quality checks see a value that the same file overrides', async () => {
    const part = (code, type, periods) => series('BSI', `M.DE.N.A.A20.${code}.${type}.U2.2240.Z01.E`, periods);
    const gateway = await aGateway({
      stored: [stocks('DE', '2025-01', [100, 110]), part('F', '4', { '2025-02': 4 }), part('K', '4', { '2025-02': 6 })],
    });
    await compiled(gateway);
    const receipt = await gateway.as('compiler').send(flows('DE', '2025-02', [50]), { dryRun: true });
    assert.deepEqual(rulesOf(receipt), ['warning linear']);
  });

  it('fails where the quality checks come before the overrides', async () => {
    const gateway = await aGateway();
    useSteps(gateway, COMMIT_STEPS.toReversed());
    assert.equal((await gateway.as('compiler').post('/api/transmissions', BUSY)).status, 500);
    assert.match(gateway.logged.join(''), /Overrides must come before the steps that use it/);
  });

  it('keeps flag propagation away from a value that the same file overrides', async () => {
    const gateway = await aBusyGateway();
    // Secondary suppression would hide the override for a reason of its own.
    useSteps(
      gateway,
      COMMIT_STEPS.filter((create) => nameOf(create) !== 'secondarySuppression'),
    );
    await gateway.as('compiler').send([stocks('DE', '2025-02', [flagged(110, 'C')]), flows('DE', '2025-03', [12])]);
    assert.deepEqual((await gateway.as('compiler').cells(flows('DE'), 'TIME_PERIOD OBS_VALUE OBS_CONF')).slice(0, 2), [
      '2025-02 10 C',
      '2025-03 12 F',
    ]);
  });
});
