import assert from 'node:assert/strict';
import { classesOf, deleting, loans, rates, rulesOf, shares } from '../support/files.js';
import { aGateway } from '../support/gateway.js';

describe('revisions', () => {
  it('count each observation in exactly one class', async () => {
    const stored = loans('DE', {
      '2026-02': 1,
      '2026-03': 1,
      '2026-04': [1, { OBS_STATUS: 'P' }],
      '2026-07': 1,
      '2026-08': 1,
      '2026-09': 1,
    });
    const file = [
      loans('DE', {
        '1999-01': 1,
        '2026-02': 1,
        '2026-03': [1, { OBS_STATUS: 'E' }],
        '2026-04': 2,
        '2026-07': 2,
        '2026-08': 2,
      }),
      deleting(loans('DE', { '2026-09': '' })),
    ];
    const { counts } = await (await aGateway({ stored })).as('compiler').send(file);
    assert.deepEqual(counts, {
      series: 1,
      observations: 7,
      new: 1,
      unchanged: 1,
      reflagged: 1,
      finalised: 1,
      ordinary: 1,
      extraordinary: 1,
      deleted: 1,
    });
  });

  it('become extraordinary at the turn of the month in Frankfurt', async () => {
    const gateway = await aGateway({ now: '2026-10-31T22:59:59Z', stored: loans('DE', { '2026-08': 1 }) });
    assert.deepEqual(classesOf(await gateway.as('compiler').send(loans('DE', { '2026-08': 2 }))), { ordinary: 1 });
    gateway.setTime('2026-10-31T23:00:00Z');
    assert.deepEqual(classesOf(await gateway.as('compiler').send(loans('DE', { '2026-08': 3 }))), { extraordinary: 1 });
  });

  describe('before the previous period', () => {
    const stored = loans('DE', { '2025-03': 100, '2025-04': 100 });
    const commented = [104, { OBS_COM: 'late bank report' }];

    for (const [what, file, note, findings] of [
      ['need a note', loans('DE', { '2025-03': 104 }), '', ['error note-required']],
      ['need more than blanks', loans('DE', { '2025-03': 104 }), '  ', ['error note-required']],
      ['pass with a note', loans('DE', { '2025-03': 104 }), 'late bank report', []],
      ['pass with a comment on each', loans('DE', { '2025-03': commented, '2025-04': commented }), '', []],
      [
        'do not pass with a comment on some',
        loans('DE', { '2025-03': commented, '2025-04': 104 }),
        '',
        ['error note-required'],
      ],
      [
        'do not pass with the deletion of a comment',
        [loans('DE', { '2025-03': 104 }), deleting(loans('DE', { '2025-03': ['', { OBS_COM: '-' }] }))],
        '',
        ['error note-required'],
      ],
      [
        'pass with a comment in an earlier data set',
        [loans('DE', { '2025-03': ['', { OBS_COM: 'why' }] }), loans('DE', { '2025-03': 104 }, { ACTION: 'R' })],
        '',
        [],
      ],
      ['include deletions', deleting(loans('DE', { '2025-03': '' })), '', ['error note-required']],
      [
        'include a value that is deleted and sent anew',
        [deleting(loans('DE', { '2025-03': '' })), loans('DE', { '2025-03': 104 })],
        '',
        ['error note-required'],
      ],
      ['do not include old data that are new', loans('DE', { '2001-01': 5 }), '', []],
    ]) {
      it(what, async () => {
        assert.deepEqual(rulesOf(await (await aGateway({ stored })).as('ncb-de').send(file, { note })), findings);
      });
    }
  });

  for (const [make, period, before, after, significant] of [
    [loans, '2026-09', 10_000, 10_501, true],
    [loans, '2026-09', 10_000, 10_500, false],
    [loans, '2026-09', -10_000, -9499, true],
    [loans, '2026-09', 200, 300, false],
    [loans, '2026-09', 200, 301, true],
    [rates, '2026-09', 2.1, 2.35, false],
    [rates, '2026-09', 2.1, 2.36, true],
    [shares, '2025', 40, 39.7, true],
  ]) {
    it(`from ${before} to ${after} in ${make('DE').flow} are ${significant ? '' : 'not '}significant`, async () => {
      const ncb = (await aGateway({ stored: make('DE', { [period]: before }) })).as('ncb-de');
      const file = make('DE', { [period]: after });
      assert.deepEqual(
        rulesOf(await ncb.send(file, { dryRun: true })),
        significant ? ['warning significant-revision'] : [],
      );
      assert.deepEqual(rulesOf(await ncb.send(file, { note: 'a merger' })), []);
    });
  }
});
