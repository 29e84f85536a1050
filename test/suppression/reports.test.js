import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { aFile } from '../support/cleanup.js';
import { run } from '../support/command.js';
import { aDatabase } from '../support/database.js';
import { compiled, flagged, FOUNDERS, growth, stocks } from '../support/derived.js';
import { familiesWith } from '../support/families.js';
import { fileOf, rulesOf } from '../support/files.js';
import { aGateway, NOW } from '../support/gateway.js';
import { auditOf, masked, maskedFor, maturities, maturity } from '../support/suppression.js';

const PERIOD = '2026-09';
const secret = (value) => flagged(value, 'C');
const TABLE = maturities('MT', PERIOD, { A: 1000, F: secret(137), I: 263, J: 600 });
const [A, F, I, J] = ['A', 'F', 'I', 'J'].map((code) => maturity('MT', code).key);
const withMode = (mode) => familiesWith('bsi', (file) => (file.suppression = mode));
const STORED_AT = new Date(NOW).toISOString();

describe('the warning recoverable', () => {
  it('gives the route and the hidden cell, in a dry run as in the receipt', async () => {
    const gateway = await aGateway();
    const expected = {
      severity: 'warning',
      rule: 'recoverable',
      line: 3,
      period: PERIOD,
      key: F,
      message: `The public could work out this hidden value as ${A} - ${I} - ${J}. So the gateway also hides ${I} (OBS_CONF D).`,
    };
    assert.deepEqual((await gateway.as('ncb-mt').send(TABLE, { dryRun: true })).findings, [expected]);
    await gateway.as('compiler').assertAbsent(maturity('MT', 'I'));
    assert.deepEqual((await gateway.as('ncb-mt').send(TABLE)).findings, [expected]);
  });

  it('is given for the reported case of a flag that follows from others', async () => {
    const gateway = await aGateway();
    const file = readFileSync(new URL('../cases/flag-follows-from-others.csv', import.meta.url));
    const { findings } = await gateway.as('ncb-de').send(file);
    assert.deepEqual(
      findings.map(({ rule, line }) => [rule, line]),
      [['recoverable', 3]],
    );
  });

  it('is not given to a reporter that has protected its own table', async () => {
    const gateway = await aGateway();
    const file = maturities('MT', PERIOD, { A: 1000, F: secret(137), I: 263, J: flagged(600, 'D') });
    assert.deepEqual(rulesOf(await gateway.as('ncb-mt').send(file)), []);
    assert.deepEqual(await gateway.as('public').values(maturity('MT', 'I')), { [PERIOD]: 263 });
  });

  it("tells a reporter nothing of other areas, even where its own cell is hidden for another's", async () => {
    // France has not reported yet. Once Germany's value is served too, France could work out Luxembourg's.
    const others = FOUNDERS.filter((area) => !['DE', 'FR', 'LU'].includes(area));
    const receipts = [];
    for (const luxembourg of [7, secret(7)]) {
      const gateway = await aGateway({
        stored: [
          stocks('U2', '2000-06', [1007]),
          stocks('LU', '2000-06', [luxembourg]),
          ...others.map((area) => stocks(area, '2000-06', [100])),
        ],
      });
      receipts.push(await gateway.as('ncb-de').send(stocks('DE', '2000-06', [100])));
      assert.equal(
        (await maskedFor(gateway, 'public')).includes(masked(stocks('DE'), '2000-06', 'D')),
        luxembourg !== 7,
      );
    }
    assert.deepEqual(receipts[1], receipts[0]);
  });

  it("is in a compilation's receipt and dry run, with the reader that it is about", async () => {
    const gateway = await aGateway({
      stored: FOUNDERS.map((area) => stocks(area, '2000-06', [['AT', 'BE', 'LU'].includes(area) ? secret(7) : 100])),
    });
    await gateway.tokenOf('belux', { role: 'reporter', areas: ['BE', 'LU'] });
    for (const query of ['?dryRun=true', '']) {
      const { findings } = await compiled(gateway, 'BSI', query);
      const [warning, ...more] = findings.filter(({ rule }) => rule === 'recoverable');
      assert.deepEqual([warning.key, more], [stocks('AT').key, []]);
      assert.match(warning.message, /^The reporter of BE and LU could work out .* also hides M\.U2\./);
    }
  });
});

describe("a family file's suppression", () => {
  const outcomeOf = async (families) => {
    const gateway = await aGateway({ families });
    const { findings } = await gateway.as('ncb-mt').send(TABLE);
    return [findings.map(({ message }) => message.split('. ').at(-1)), (await maskedFor(gateway, 'public')).length];
  };
  const ADVICE = [[`To prevent that, also flag ${I} (OBS_CONF D).`], 1];

  it('does nothing if it is off', async () => assert.deepEqual(await outcomeOf(withMode('off')), [[], 1]));

  it('only advises the sender if it is warn', async () => assert.deepEqual(await outcomeOf(withMode('warn')), ADVICE));

  it('is warn in a file that was written without the key', async () => {
    assert.deepEqual(await outcomeOf(familiesWith('bsi', (file) => delete file.suppression)), ADVICE);
  });

  it('is refused with its place if it is wrong', async () => {
    await assert.rejects(aGateway({ families: withMode('on') }), /suppression.*must be off, warn or apply/);
    await assert.rejects(aGateway({ families: withMode({ keep: [{ AREA: 'U2' }] }) }), /suppression\.keep\[0\].*AREA/);
  });
});

describe('a value that was disclosed before it was flagged', () => {
  async function aLateFlag() {
    const gateway = await aGateway({ stored: maturities('MT', PERIOD, { A: 1000, I: 263, J: 600 }) });
    gateway.setTime('2026-10-13T09:00:00Z');
    const receipt = await gateway.as('ncb-mt').send(maturities('MT', PERIOD, { F: secret(137) }));
    const findings = async (name, status = 'open') =>
      (await gateway.as(name).get(`/api/findings?status=${status}`)).body.findings;
    return { gateway, receipt, findings };
  }

  it('is masked, and its route is closed for new readers in all vintages', async () => {
    const { gateway, receipt } = await aLateFlag();
    assert.match(receipt.findings[0].message, /which have been served already\. So the gateway also hides/);
    assert.deepEqual(await maskedFor(gateway, 'public'), [`${F} ${PERIOD} C`, `${I} ${PERIOD} D`]);
    assert.deepEqual(await gateway.as('public').cells(maturity('MT', 'I'), 'OBS_VALUE', { asOf: NOW }), ['-']);
  });

  it('opens one finding for the compiler, with the time at which each term was served', async () => {
    const { gateway, findings } = await aLateFlag();
    await gateway.as('ncb-mt').send(maturities('MT', PERIOD, { F: secret(137), K: 863 }));
    const [finding, ...more] = await findings('compiler');
    const served = (key) => `${key} (served as of ${STORED_AT})`;
    assert.deepEqual(
      [finding.rule, finding.key, finding.period, finding.area, more],
      ['already-disclosed', F, PERIOD, 'MT', []],
    );
    assert.equal(
      finding.message,
      `The public can work out this hidden value as ${served(A)} - ${served(I)} - ${served(J)}.`,
    );
    assert.deepEqual(await findings('ncb-mt'), []);
  });

  it('is never reported as protected', async () => {
    const { gateway } = await aLateFlag();
    const { recoverable, rows } = await auditOf(gateway);
    assert.deepEqual([recoverable, rows.map(({ key, kind }) => [key, kind])], [1, [[F, 'already-disclosed']]]);
  });

  it('has its finding closed, and its cover lifted, when it is freed', async () => {
    const { gateway, findings } = await aLateFlag();
    await gateway.as('ncb-mt').send(maturities('MT', PERIOD, { F: flagged(137, 'F') }));
    await gateway.tick();
    assert.deepEqual([await findings('compiler'), (await findings('compiler', 'corrected')).length], [[], 1]);
    assert.deepEqual(await maskedFor(gateway, 'public'), []);
  });

  it('is reported where a served growth rate rests on it', async () => {
    const gateway = await aGateway({ stored: growth('MT', PERIOD, [10]) });
    await gateway.as('ncb-mt').send(stocks('MT', PERIOD, [secret(110)]));
    const { findings } = (await gateway.as('compiler').get('/api/findings')).body;
    assert.deepEqual(
      findings.map(({ rule, key }) => [rule, key]),
      [['already-disclosed', stocks('MT').key]],
    );
    assert.deepEqual(await gateway.as('public').cells(growth('MT'), 'OBS_VALUE OBS_CONF'), ['- D']);
  });

  it('keeps a new value from opening a route, where the old one only seemed to exist', async () => {
    // The total is stale after the revision, so the revised A would seem to equal the old one.
    const members = FOUNDERS.filter((area) => area !== 'DE').map((area) => stocks(area, '2000-06', [100]));
    const gateway = await aGateway({
      stored: [
        ...members,
        maturities('DE', '2000-06', { A: 1000, F: 137, I: 263, J: 600 }),
        stocks('U2', '2000-06', [2000]),
      ],
    });
    await gateway.as('compiler').send(maturities('DE', '2000-06', { A: 1100, F: secret(237) }));
    assert.deepEqual(await gateway.as('public').cells(stocks('DE'), 'OBS_VALUE OBS_CONF'), ['- D']);
  });
});

describe('the audit', () => {
  it('gives the served cells, with their factors and vintages, that add up to the value', async () => {
    const gateway = await aGateway({ families: withMode('off'), stored: TABLE });
    const term = (key, factor) => ({ flow: 'BSI', key, period: PERIOD, factor, vintage: STORED_AT });
    assert.deepEqual(await auditOf(gateway), {
      flow: 'BSI',
      suppression: 'off',
      asOf: STORED_AT,
      recoverable: 1,
      summary: [{ area: 'MT', primary: 1, secondary: 0, derived: 0 }],
      rows: [
        {
          key: F,
          period: PERIOD,
          vintage: STORED_AT,
          reader: 'public',
          kind: 'value',
          terms: [term(A, 1), term(I, -1), term(J, -1)],
        },
      ],
    });
  });

  it("looks through one reader's eyes", async () => {
    const members = FOUNDERS.map((area) => stocks(area, '2000-06', [['AT', 'BE'].includes(area) ? secret(7) : 100]));
    const gateway = await aGateway({ families: withMode('off'), stored: [...members, stocks('U2', '2000-06', [914])] });
    for (const name of ['ncb-at', 'ncb-de']) await gateway.tokenOf(name);
    const keysFor = async (reader) =>
      (await auditOf(gateway, 'BSI', reader)).rows.map(({ key, reader: by }) => `${key.split('.')[1]} ${by}`);
    assert.deepEqual(
      [
        await keysFor('public'),
        await keysFor('consumer'),
        await keysFor('ncb-de'),
        await keysFor('ncb-at'),
        await keysFor(),
      ],
      [[], [], [], ['BE ncb-at'], ['AT area BE', 'BE ncb-at']],
    );
  });

  it('lists the bare change of a hidden value, which is not suppressed', async () => {
    const members = FOUNDERS.map((area) =>
      stocks(area, '2000-06', [['AT', 'BE', 'LU'].includes(area) ? secret(7) : 100]),
    );
    const gateway = await aGateway({ stored: members });
    await compiled(gateway);
    await gateway.as('compiler').send(stocks('LU', '2000-06', [secret(9)]));
    await compiled(gateway);
    const { recoverable, rows } = await auditOf(gateway, 'BSI', 'public');
    assert.deepEqual(
      [recoverable, rows.map(({ key, kind, terms }) => [key, kind, terms.map((term) => [term.key, term.factor])])],
      [
        0,
        [
          [
            stocks('LU').key,
            'change',
            [
              [stocks('U2').key, 1],
              [stocks('U2').key, -1],
            ],
          ],
        ],
      ],
    );
    assert.deepEqual(await gateway.as('public').values(stocks('U2')), { '2000-06': 823 });
  });

  it('is for compilers, and names a reader or a flow that does not exist', async () => {
    const gateway = await aGateway();
    const statusOf = async (name, path) => (await gateway.as(name).get(`/api/flows/${path}`)).status;
    assert.deepEqual(
      [
        await statusOf('public', 'BSI/disclosure'),
        await statusOf('ncb-mt', 'BSI/disclosure'),
        await statusOf('compiler', 'BSI/disclosure?reader=nobody'),
        await statusOf('compiler', 'BSI/disclosure?reader=compiler'),
        await statusOf('compiler', 'XYZ/disclosure'),
      ],
      [401, 403, 404, 400, 404],
    );
  });

  it('is a command that exits with 1 if anything is recoverable', async () => {
    const [unprotected, safe] = [await aDatabase(), await aDatabase()];
    const file = aFile(fileOf(TABLE));
    await Promise.all([
      run(['import', file, '--db', unprotected, '--families', withMode('off')]),
      run(['import', file, '--db', safe]),
    ]);
    const [exposed, clean] = await Promise.all([
      run(['confidentiality', 'audit', 'BSI', '--db', unprotected]),
      run(['confidentiality', 'audit', 'BSI', '--reader', 'public', '--json', '--db', safe]),
    ]);
    assert.deepEqual([exposed.status, exposed.stdout.split('\n')[0]], [1, `BSI.${F} ${PERIOD} value, to public:`]);
    assert.deepEqual(
      [clean.status, JSON.parse(clean.stdout).summary],
      [0, [{ area: 'MT', primary: 1, secondary: 1, derived: 0 }]],
    );

    // A command lifts the marks itself, because no server may be running.
    await run(['import', aFile(fileOf(maturities('MT', PERIOD, { F: flagged(137, 'F') }))), '--db', safe]);
    assert.match((await run(['export', 'BSI', I, '--db', safe])).stdout, /,263,/);
  });
});
