import assert from 'node:assert/strict';
import { deleting, loans, rulesOf, series } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { constraint, keySet, region, structureMessage } from '../support/xml.js';

const FLOW = ['Dataflow', 'BSI'];
const item = (code, area = 'DE', period = '2026-09') =>
  series('BSI', `M.${area}.N.A.${code}.A.1.U2.2240.Z01.E`, { [period]: 1 });
const constrained = (...constraints) => aGateway({ structures: structureMessage(...constraints) });
const allows = async (caller, file) =>
  !rulesOf(await caller.send(file, { dryRun: true })).includes('error not-allowed');

describe('an allowed constraint', () => {
  const cases = {
    'an included region': [region({ BS_ITEM: ['A20', 'L20'], FREQ: ['M'] }), 'A20 L20'],
    'a region that cascades': [region({ BS_ITEM: ['A20+'] }), 'A20 A21'],
    'an excluded region': [region({ BS_ITEM: ['A20'], REF_AREA: ['DE'] }, false), 'A21 L20'],
    'both kinds of region': [region({ BS_ITEM: ['A20+'] }) + region({ BS_ITEM: ['A21'] }, false), 'A20'],
    'an included key set': [
      keySet([{ REF_AREA: 'DE', BS_ITEM: 'A21' }, { REF_AREA: 'FR', BS_ITEM: 'A20' }, { BS_ITEM: 'L20' }]),
      'A21 L20',
    ],
    'an excluded key set': [
      keySet(
        [
          { REF_AREA: 'DE', BS_ITEM: 'A21' },
          { REF_AREA: 'FR', BS_ITEM: 'A20' },
        ],
        false,
      ),
      'A20 L20',
    ],
  };
  for (const [name, [content, expected]] of Object.entries(cases)) {
    it(`with ${name} lets a reporter send ${expected}`, async () => {
      const ncb = (await constrained(constraint('C', FLOW, content))).as('ncb-de');
      const allowed = [];
      for (const code of ['A20', 'A21', 'L20']) if (await allows(ncb, item(code))) allowed.push(code);
      assert.equal(allowed.join(' '), expected);
    });
  }

  it('names itself and the code, and binds neither a compiler nor a Delete', async () => {
    const gateway = await constrained(constraint('ITEMS', ['DataStructure', 'ECB_BSI1'], region({ BS_ITEM: ['L20'] })));
    const {
      status,
      findings: [finding],
    } = await gateway.as('ncb-de').send(item('A20'));
    assert.deepEqual([status, finding.rule, finding.line], ['rejected', 'not-allowed', 2]);
    assert.match(finding.message, /ECB:ITEMS\(1.0\).*BS_ITEM A20/);
    assert.equal((await gateway.as('compiler').send(item('A20'))).status, 'accepted');
    assert.equal((await gateway.as('ncb-de').send(deleting(loans('DE', { '2026-09': '' })))).counts.deleted, 1);
  });

  it('is refused where a part of it could not be enforced', async () => {
    const keys = keySet([{ BS_ITEM: 'L20' }], false);
    for (const content of [
      keys.replace('<s:Key>', '<s:Key validTo="2020-12">'),
      keys.replace('</s:Key>', '<s:Component id="OBS_STATUS"/>$&'),
      region({ BS_ITEM: [] }),
    ])
      await assert.rejects(constrained(constraint('C', FLOW, content)), /cannot be enforced|without any value/);
  });

  it('bounds the periods', async () => {
    const range = '<c:TimeRange><c:AfterPeriod isInclusive="false">2025</c:AfterPeriod></c:TimeRange>';
    const ncb = (await constrained(constraint('C', FLOW, region({ TIME_PERIOD: range })))).as('ncb-de');
    assert.deepEqual(
      [await allows(ncb, item('A20', 'DE', '2025-12')), await allows(ncb, item('A20', 'DE', '2026-01'))],
      [false, true],
    );
  });

  it('on an agreement binds that area alone, and an actual one binds nobody', async () => {
    const only = region({ BS_ITEM: ['L20'] });
    const gateway = await constrained(
      constraint('C', ['ProvisionAgreement', 'BSI_DE'], only),
      constraint('D', FLOW, only, 'Actual'),
    );
    assert.deepEqual(
      [await allows(gateway.as('ncb-de'), item('A20')), await allows(gateway.as('ncb-fr'), item('A20', 'FR'))],
      [false, true],
    );
  });

  it("narrows the flow's schema and partial codelists, and not those of its DSD", async () => {
    const reader = (await constrained(constraint('C', FLOW, region({ BS_ITEM: ['L20'] })))).as('public');
    const hasLoans = async (path) => /"A2C"/.test((await reader.get(`/service/${path}`)).text);
    assert.deepEqual(
      [
        await hasLoans('schema/dataflow/ECB/BSI'),
        await hasLoans('dataflow/ECB/BSI?references=all&detail=referencepartial'),
        await hasLoans('schema/datastructure/ECB/ECB_BSI1'),
      ],
      [false, false, true],
    );
  });
});
