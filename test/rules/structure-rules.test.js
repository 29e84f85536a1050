import assert from 'node:assert/strict';
import { classesOf, deleting, fileOf, loans, rates, rulesOf, series } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { PRICES, specific } from '../support/xml.js';

const sep = { '2026-09': 1 };

describe('the structure rules', () => {
  for (const [rule, what, file, message] of [
    [
      'unknown-flow',
      'a flow that is not known',
      loans('DE', sep, { STRUCTURE_ID: 'ECB:BIS(1.0)' }),
      /ECB:BIS\(1.0\).*Did you mean ECB:BSI/,
    ],
    ['bad-key', 'a key that lacks a dimension', loans('DE', sep, { BS_ITEM: '' }), /lacks BS_ITEM/],
    [
      'unknown-code',
      'a letter for a digit',
      loans('DE', sep, { CURRENCY_TRANS: 'ZO1' }),
      /"ZO1" is not in CL_CURRENCY. Did you mean "Z01"/,
    ],
    ['unknown-code', 'a zero too many', loans('DE', sep, { BS_COUNT_SECTOR: '00000' }), /Did you mean "0000"/],
    ['unknown-code', 'two letters swapped', loans('DE', sep, { BS_ITEM: '2A0' }), /Did you mean "A20" \(Loans\)/],
    ['unknown-code', "an attribute's code", loans('DE', sep, { OBS_CONF: 'X' }), /OBS_CONF "X" is not in CL_OBS_CONF/],
    [
      'too-long',
      'a text over its length',
      loans('DE', sep, { DOM_SER_IDS: 'x'.repeat(71) }),
      /71 characters, and may have 70/,
    ],
    ['bad-period', 'a period that does not exist', loans('DE', { '2026-13': 1 }), /"2026-13" is not a real period/],
    ['bad-period', 'a period of another frequency', loans('DE', { '2026-Q2': 1 }), /is a quarter/],
    ['bad-period', 'a value without a period', loans('DE', { '': 1 }), /needs a TIME_PERIOD/],
    ['bad-value', 'a value that is no number', loans('DE', { '2026-09': '12.5m' }), /"12.5m" is not a number/],
    [
      'bad-value',
      'a pre-break value that is no number',
      loans('DE', sep, { OBS_PRE_BREAK: 'old' }),
      /OBS_PRE_BREAK "old"/,
    ],
    ['bad-value', 'a text that XML cannot carry', loans('DE', sep, { OBS_COM: 'a\x07b' }), /control character/],
    [
      'duplicate',
      'two values for one observation',
      [loans('DE', sep), loans('DE', { '2026-09': 2 })],
      /2 here and 1 on line 3/,
    ],
    [
      'duplicate',
      'two flags for one observation',
      [loans('DE', sep, { OBS_CONF: 'C' }), loans('DE', sep, { OBS_CONF: 'F' })],
      /OBS_CONF/,
    ],
    [
      'duplicate',
      'two titles for one sibling group',
      [loans('DE', sep, { TITLE: 'a' }), loans('DE', { '2026-Q2': 1 }, { FREQ: 'Q', TITLE: 'b' })],
      /TITLE/,
    ],
    ['value-required', 'a flag without its value', loans('DE', { '2026-09': ['', { OBS_CONF: 'C' }] }), /OBS_CONF/],
  ]) {
    it(`reject the whole file for ${what}, as ${rule}`, async () => {
      const compiler = (await aGateway()).as('compiler');
      const receipt = await compiler.send([loans('FR', sep), ...file]);
      assert.deepEqual([receipt.status, receipt.committedAt, rulesOf(receipt)], ['rejected', null, [`error ${rule}`]]);
      assert.match(receipt.findings[0].message, message);
      await compiler.assertAbsent({ flow: 'BSI' });
    });
  }

  it('give a reporter all the errors of a file at once, each with its line and its key', async () => {
    const gateway = await aGateway({ stored: loans('DE', { '2025-03': 100 }) });
    const file = [
      loans('DE', { '2026-08': 'x', '2026-09': 1, '2026-12': 1, '2025-03': 101 }),
      loans('DE', sep, { BS_ITEM: 'Q99' }),
      loans('FR', sep),
    ];
    const { findings } = await gateway.as('ncb-de').send(file);
    assert.deepEqual(
      findings.map(({ line, rule, key, period }) => [line, rule, key, period]),
      [
        [2, 'bad-value', loans('DE').key, '2026-08'],
        [4, 'future-period', loans('DE').key, '2026-12'],
        [5, 'note-required', loans('DE').key, '2025-03'],
        [6, 'unknown-code', 'M.DE.N.A.Q99.A.1.U2.2240.Z01.E', undefined],
        [7, 'out-of-scope', loans('FR').key, undefined],
      ],
    );
  });

  it('give all the errors of one row', async () => {
    const receipt = await (
      await aGateway()
    )
      .as('ncb-de')
      .send([loans('DE', { '2030-10': 'x' }, { OBS_STATUS: 'B' }), loans('FR', { '2026-13': 1 })]);
    assert.deepEqual(receipt.findings.map(({ line, rule }) => `${line} ${rule}`).sort(), [
      '2 bad-status',
      '2 bad-value',
      '2 future-period',
      '3 bad-period',
      '3 out-of-scope',
    ]);
  });

  it('list 1,000 findings and count the rest, and let one fault on many lines hide no other', async () => {
    const months = Object.fromEntries(
      Array.from({ length: 1200 }, (_, at) => [
        `${1900 + Math.floor(at / 12)}-${String((at % 12) + 1).padStart(2, '0')}`,
        1,
      ]),
    );
    const receipt = await (
      await aGateway()
    )
      .as('compiler')
      .send([loans('D3', months, { BS_ITEM: 'Q99', REF_AREA: 'DE' }), loans('DE', sep, { BS_ITEM: 'Q98' })]);
    assert.equal(receipt.findings.length, 1000);
    assert.deepEqual(receipt.unlistedFindings, { 'unknown-code': 201 });
    assert.match(receipt.findings.at(-1).message, /Q98/);
  });

  it('take an exact repeat, and count it once', async () => {
    const receipt = await (await aGateway()).as('compiler').send([loans('DE', sep), loans('DE', sep)]);
    assert.deepEqual([receipt.findings, classesOf(receipt)], [[], { new: 1 }]);
  });

  it('apply data sets in order, where ACTION or VALID_FROM changes', async () => {
    const file = [
      loans('DE', { '2026-07': 1, '2026-08': 2, '2026-09': 3 }),
      deleting(loans('DE', { '2026-07': '', '2026-08': '' })),
      loans('DE', { '2026-08': 20 }, { VALID_FROM: '2026-10-01T00:00:00Z' }),
      loans('DE', { '2026-08': 200 }, { VALID_FROM: '2026-10-02T00:00:00Z' }),
    ];
    const gateway = await aGateway({ stored: file });
    assert.deepEqual(await gateway.as('compiler').values(loans('DE')), { '2026-08': 200, '2026-09': 3 });
  });

  it('take several flows in one file', async () => {
    const receipt = await (await aGateway()).as('ncb-de').send([loans('DE', sep), rates('DE', sep)]);
    assert.deepEqual([receipt.flows, receipt.counts.series, receipt.findings], [['BSI', 'MIR'], 2, []]);
  });

  it('take NA as Namibia, and count a length in characters', async () => {
    const receipt = await (await aGateway()).as('compiler').send(loans('NA', sep, { DOM_SER_IDS: '😀'.repeat(70) }));
    assert.deepEqual(receipt.findings, []);
  });

  for (const [rule, what, file] of [
    ['unknown-attribute', 'a column that is not known', loans('DE', sep, { COMMENT: 'x' })],
    [
      'missing-attribute',
      'a mandatory attribute without a default',
      series('BSI', 'M.DK.N.A.A20.A.1.U2.2240.Z01.N', sep),
    ],
    ['maybe-cut-short', 'a last line without a line end', fileOf(loans('DE', sep)).trimEnd()],
    ['no-observation', 'a comment on nothing', loans('DE', { '2026-09': 1, '2026-08': ['', { OBS_COM: 'why' }] })],
    ['empty-value', 'a row that sends nothing', loans('DE', { '2026-09': 1, '2026-08': '' })],
  ]) {
    it(`only warn of ${what}, as ${rule}`, async () => {
      const receipt = await (await aGateway()).as('compiler').send(file);
      assert.deepEqual(
        [receipt.status, rulesOf(receipt), classesOf(receipt)],
        ['accepted', [`warning ${rule}`], { new: 1 }],
      );
    });
  }

  describe('on SDMX-ML', () => {
    const bread = (observation) =>
      `<Series FREQ="M" REF_AREA="DE" PRODUCT="BREAD">\n<Obs TIME_PERIOD="2026-09" OBS_VALUE="1" ${observation}/></Series>`;

    it('reject an attribute that is not in the DSD', async () => {
      const { findings } = await (
        await aGateway({ structures: PRICES })
      )
        .as('compiler')
        .send(specific(bread('OBS_CNF="C"')));
      assert.deepEqual(
        findings.map(({ severity, rule, line }) => [severity, rule, line]),
        [['error', 'unknown-attribute', 3]],
      );
      assert.match(findings[0].message, /Did you mean "OBS_CONF"/);
    });

    it('make a test message a dry run, unless told to ignore the mark', async () => {
      const compiler = (await aGateway({ structures: PRICES })).as('compiler');
      const trial = await compiler.send(specific(bread(''), { test: true }));
      assert.deepEqual([trial.id, trial.status, rulesOf(trial)], [undefined, 'accepted', ['warning test-message']]);
      await compiler.assertAbsent({ flow: 'PRICES' });
      assert.equal((await compiler.send(specific(bread(''), { test: true }), { ignoreTest: true })).id, 1);
    });

    it('take the flow from the caller where the file names none, and refuse one that contradicts it', async () => {
      const compiler = (await aGateway({ structures: PRICES })).as('compiler');
      assert.deepEqual(rulesOf(await compiler.send(specific(bread(''), { dsd: null }))), ['error unknown-flow']);
      assert.deepEqual(rulesOf(await compiler.send(specific(bread('')), { flow: 'BSI' })), ['error unknown-flow']);
      assert.deepEqual((await compiler.send(specific(bread(''), { dsd: null }), { flow: 'PRICES' })).flows, ['PRICES']);
    });
  });
});
