import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { compiled, flows, FOUNDERS, index, reclassified, stocks } from '../support/derived.js';
import { classesOf, deleting, loans, rates, rulesOf, shares } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { months } from '../support/months.js';

const maturities = (area, values) =>
  Object.entries(values).map(([MATURITY_ORIG, value]) => loans(area, { '2026-09': value }, { MATURITY_ORIG }));
const FAULTY = { A: 110, F: 20, I: 30, J: 50 };
const listed = async (caller, query = '') =>
  (await caller.get(`/api/findings?${query}`)).body.findings.map(({ id, status }) => `${id} ${status}`);

async function withFinding() {
  const gateway = await aGateway();
  await gateway.as('ncb-de').send(maturities('DE', FAULTY));
  return { gateway, ncb: gateway.as('ncb-de'), compiler: gateway.as('compiler') };
}

describe('a finding', () => {
  it('is listed with its terms, once, however often its data are sent', async () => {
    const { ncb } = await withFinding();
    assert.deepEqual(rulesOf(await ncb.send(maturities('DE', FAULTY))), ['warning linear']);
    const [{ terms, message, ...finding }, another] = (await ncb.get('/api/findings')).body.findings;
    assert.deepEqual(
      [finding, another],
      [
        {
          id: 1,
          status: 'open',
          rule: 'linear',
          flow: 'BSI',
          area: 'DE',
          key: loans('DE').key,
          period: '2026-09',
          transmission: 1,
          foundAt: '2026-10-12T09:00:00.000Z',
          explanation: null,
          acceptance: null,
        },
        undefined,
      ],
    );
    assert.deepEqual(
      terms.map(({ key, value }) => `${key.split('.')[5]} ${value}`),
      ['A 110', 'F 20', 'I 30', 'J 50'],
    );
    assert.match(message, /The gap is 10/);
  });

  for (const [what, file, expected] of [
    ['any of its terms is corrected', maturities('DE', { J: 60 }), ['1 corrected']],
    ['a term is deleted', deleting(maturities('DE', { I: '' }).flat()), ['1 corrected']],
    ['other values fail too', maturities('DE', { J: 55 }), ['2 open', '1 replaced']],
  ]) {
    it(`closes when ${what}`, async () => {
      const { ncb } = await withFinding();
      await ncb.send(file, { dryRun: true });
      assert.deepEqual(await listed(ncb), ['1 open']);
      await ncb.send(file);
      assert.deepEqual(await listed(ncb, 'status=all'), expected);
    });
  }

  it('closes when the value before it is corrected', async () => {
    const compiler = (await aGateway({ stored: loans('DE', { '2026-08': 5, '2026-09': 0 }) })).as('compiler');
    assert.deepEqual(await listed(compiler), ['1 open']);
    await compiler.send(loans('DE', { '2026-08': 0 }));
    assert.deepEqual(await listed(compiler), []);
  });

  for (const wrong of [
    [10_000, 10_010],
    [0, 0],
    [-1000, -1010],
  ])
    it(`moves on to the second of ${wrong.join(' and ')} when the first is corrected`, async () => {
      const stored = loans('DE', months('2025-01', [...Array(12).fill(1000), ...wrong]));
      const compiler = (await aGateway({ stored })).as('compiler');
      const { findings } = await compiler.send(loans('DE', { '2026-01': 1000 }));
      assert.deepEqual(
        [findings.map(({ period }) => period), await listed(compiler, 'status=all')],
        [['2026-02'], ['2 open', '1 corrected']],
      );
    });

  it("closes when a compiler accepts the reporter's explanation, for as long as its values stay", async () => {
    const { ncb, compiler } = await withFinding();
    assert.equal((await compiler.post('/api/findings/1/accept')).status, 409);
    assert.equal((await ncb.post('/api/findings/1/explain', '{"reason": " "}')).status, 400);
    assert.equal((await ncb.post('/api/findings/1/explain', '{"reason": "10 have no maturity"}')).body.status, 'open');
    assert.equal((await ncb.post('/api/findings/1/accept')).status, 403);
    const { body } = await compiler.post('/api/findings/1/accept');
    assert.deepEqual(
      [body.status, body.explanation.by, body.explanation.text, body.acceptance.by],
      ['accepted', 'ncb-de', '10 have no maturity', 'compiler'],
    );
    assert.equal((await compiler.get('/api/audit')).body.events[0].action, 'finding-accepted');
    assert.equal((await ncb.post('/api/findings/1/explain', 'reason=more')).status, 409);
    assert.deepEqual([rulesOf(await ncb.send(maturities('DE', FAULTY))), await listed(ncb)], [[], []]);
    await ncb.send(maturities('DE', { A: 120 }));
    assert.deepEqual(await listed(ncb, 'status=all'), ['2 open', '1 accepted']);
  });

  it("is for the compiler and its area's reporter alone", async () => {
    const { gateway, compiler } = await withFinding();
    await compiler.send([maturities('FR', FAULTY), [shares('FR', { 2025: 0.5 })]].flat());
    const other = gateway.as('ncb-fr');
    assert.deepEqual(await listed(other), ['3 open', '2 open']);
    assert.deepEqual([await listed(other, 'area=DE'), await listed(other, 'transmission=1')], [[], []]);
    assert.deepEqual(await listed(gateway.as('rates', { role: 'reporter', areas: ['FR'], flows: ['MIR'] })), []);
    assert.deepEqual([await listed(compiler, 'flow=SSI'), await listed(compiler, 'area=DE')], [['3 open'], ['1 open']]);
    assert.match((await compiler.get('/api/findings?limit=2')).body.next, /before=2/);
    assert.equal((await other.post('/api/findings/1/explain', 'reason=mine')).status, 404);
    assert.deepEqual(
      [
        (await gateway.as('consumer').get('/api/findings')).status,
        (await gateway.as('public').get('/api/findings')).status,
      ],
      [403, 401],
    );
  });

  it('opens when a held file is released, and not for a rejected one', async () => {
    const gateway = await aGateway({ stored: shares('DE', { 2020: 30 }) });
    const [ncb, file] = [gateway.as('ncb-de'), shares('DE', { 2020: 0.3 })];
    assert.equal((await ncb.send(file)).status, 'rejected');
    const held = await ncb.send(file, { note: 'anew' });
    assert.deepEqual([held.status, rulesOf(held), await listed(ncb)], ['held', ['warning implausible'], []]);
    assert.deepEqual(rulesOf((await gateway.as('compiler').post(`/api/transmissions/${held.id}/approve`)).body), [
      'warning implausible',
    ]);
    assert.deepEqual(await listed(ncb), ['1 open']);
  });
});

describe('a compilation', () => {
  it('is a transmission with a receipt, a dry run, a file and a vintage, and a second one changes nothing', async () => {
    const gateway = await aGateway({ stored: stocks('DE', '2024-01', [100, 110]) });
    const compiler = gateway.as('compiler');
    const rehearsal = await compiled(gateway, 'BSI', '?dryRun=true');
    assert.deepEqual([rehearsal.id, classesOf(rehearsal)], [undefined, { new: 3 }]);
    await compiler.assertAbsent(flows('DE'));
    gateway.setTime('2026-10-13T09:00Z');
    const receipt = await compiled(gateway);
    assert.deepEqual([receipt.counts, receipt.findings], [rehearsal.counts, rehearsal.findings]);
    assert.deepEqual((await compiler.get('/api/transmissions/2')).body, receipt);
    const { bytes, text } = await compiler.get('/api/transmissions/2/file');
    assert.equal(createHash('sha256').update(bytes).digest('hex'), receipt.sha256);
    assert.match(
      text,
      /^M.U2.N.A.A20.A.1.U2.2240.Z01.E\t2024-01\t2024-02\tThere is no total, as nothing is known for AT, BE, ES/m,
    );
    assert.deepEqual(await compiler.values(flows('DE')), { '2024-02': 10 });
    await compiler.assertAbsent(flows('DE'), { asOf: '2026-10-13T08:00:00Z' });
    assert.deepEqual(classesOf(await compiled(gateway)), { unchanged: 3 });
    await compiler.assertNothingNew({ flow: 'BSI' }, { updatedAfter: receipt.committedAt });
  });

  for (const [reader, flow, status] of [
    ['public', 'BSI', 401],
    ['ncb-de', 'BSI', 403],
    ['compiler', 'SSI', 422],
    ['compiler', 'XYZ', 404],
    ['compiler', 'BSI', 201],
  ]) {
    it(`of ${flow} answers ${status} to ${reader}`, async () => {
      assert.equal((await (await aGateway()).as(reader).post(`/api/flows/${flow}/compile`)).status, status);
    });
  }
});

describe("a derived value's formula", () => {
  const formula = (caller, { flow, key }, period) =>
    caller.get(`/api/flows/${flow}/formula?key=${key}&period=${period}`);
  const inputsOf = ({ body }) => body.inputs.map(({ name, period, value }) => `${name} ${period} ${value}`);

  it('has its inputs as they were when it was compiled, for the compiler alone', async () => {
    const gateway = await aGateway({
      stored: [stocks('DE', '2024-01', [100, 130]), reclassified('DE', '2024-02', [5])],
    });
    const compiler = gateway.as('compiler');
    const { committedAt } = await compiled(gateway);
    await compiler.send(stocks('DE', '2024-02', [999]));
    const answer = await formula(compiler, flows('DE'), '2024-02');
    assert.deepEqual(
      [answer.body.value, answer.body.compiledAt, answer.body.formula],
      [25, committedAt, 'stock - previous stock - adjustment 5 - adjustment 6 - adjustment 7'],
    );
    assert.deepEqual(inputsOf(answer).slice(0, 4), [
      'stock 2024-02 130',
      'previous stock 2024-01 100',
      'adjustment 5 2024-02 5',
      'adjustment 6 2024-02 null',
    ]);
    assert.deepEqual(inputsOf(await formula(compiler, index('DE'), '2024-02')), [
      'previous index 2024-01 100',
      'flow 2024-02 25',
      'previous stock 2024-01 100',
    ]);
    assert.equal((await formula(compiler, stocks('DE'), '2024-02')).status, 404);
    assert.equal((await formula(gateway.as('ncb-de'), flows('DE'), '2024-02')).status, 403);
  });

  it('names each member, and the volume that was used', async () => {
    const stored = FOUNDERS.flatMap((area) => [
      rates(area, { '2000-01': 2 }),
      stocks(area, '2000-01', [10]),
      stocks(area, '2000-01', [7], { CURRENCY_TRANS: 'EUR' }),
    ]);
    const gateway = await aGateway({ stored });
    await compiled(gateway, 'MIR');
    assert.deepEqual(
      inputsOf(await formula(gateway.as('compiler'), rates('U2'), '2000-01')),
      FOUNDERS.flatMap((area) => [`rate ${area} 2000-01 2`, `volume ${area} 2000-01 7`]),
    );
  });
});
