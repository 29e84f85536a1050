import assert from 'node:assert/strict';
import { DATA_FORMATS } from '#src/formats/data-formats.js';
import { deleting, loans, prices, rates, rulesOf } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { codelist, dataflow, dataStructure, PRICE_DIMENSIONS, PRICES, structureMessage } from '../support/xml.js';

describe('confidentiality', () => {
  const stored = loans('DE', {
    '2026-06': [1, { OBS_CONF: 'F' }],
    '2026-07': [2, { OBS_CONF: 'N' }],
    '2026-08': [3, { OBS_CONF: 'C' }],
    '2026-09': [4, { OBS_CONF: 'D' }],
  });

  for (const [reader, seen] of Object.entries({
    public: '1 - - -',
    consumer: '1 2 - -',
    'ncb-fr': '1 2 - -',
    'ncb-de': '1 2 3 4',
    compiler: '1 2 3 4',
  })) {
    it(`shows ${reader} ${seen} of the values flagged F, N, C and D`, async () => {
      assert.equal((await (await aGateway({ stored })).as(reader).cells(loans('DE'), 'OBS_VALUE')).join(' '), seen);
    });
  }

  for (const [reader, seen] of Object.entries({
    public: 'AT',
    consumer: 'AT BE',
    'ncb-fr': 'AT BE',
    'ncb-de': 'AT BE DE',
    compiler: 'AT BE DE',
  })) {
    it(`shows ${reader} the series of ${seen}, where AVAILABILITY is A, D and E`, async () => {
      const series = Object.entries({ AT: 'A', BE: 'D', DE: 'E' }).map(([area, AVAILABILITY]) =>
        loans(area, { '2026-09': 1 }, { AVAILABILITY }),
      );
      const gateway = await aGateway({ stored: series });
      assert.equal(
        (await gateway.as(reader).cells({ flow: 'BSI' }, 'REF_AREA', { detail: 'serieskeysonly' })).join(' '),
        seen,
      );
    });
  }

  it('masks with the period, the flag and status Q, and nothing else, in every format', async () => {
    const secret = [7.654321, { OBS_STATUS: 'B', OBS_CONF: 'C', OBS_PRE_BREAK: '7.654322', OBS_COM: 'was 7.654323' }];
    const reader = (await aGateway({ stored: rates('DE', { '2026-09': secret }) })).as('consumer');
    assert.deepEqual(
      await reader.cells(rates('DE'), 'TIME_PERIOD OBS_VALUE OBS_STATUS OBS_CONF OBS_PRE_BREAK OBS_COM'),
      ['2026-09 - Q C - -'],
    );
    for (const { names } of DATA_FORMATS) {
      const { status, text } = await reader.get(`/service/data/MIR?format=${names[0]}`);
      assert.equal(status, 200);
      assert.doesNotMatch(text, /65432/);
    }
  });

  it('answers for a hidden series as for one that was never sent', async () => {
    const path = `/service/data/BSI/${loans('DE').key}`;
    const gateway = await aGateway({ stored: loans('DE', { '2026-09': 1 }, { AVAILABILITY: 'E' }) });
    await gateway.assertHidden('consumer', loans('DE'));
    const hidden = await gateway.as('consumer').get(path);
    const absent = await (await aGateway()).as('consumer').get(path);
    assert.deepEqual([hidden.status, hidden.text], [404, absent.text]);
  });

  it('counts a flag above the observation just the same', async () => {
    const gateway = await aGateway({
      structures: PRICES,
      stored: prices('DE', { '2026-09': [1, { OBS_CONF: 'F' }] }, { CONF_STATUS: 'N' }),
    });
    assert.deepEqual(await gateway.as('public').cells(prices('DE'), 'OBS_VALUE OBS_STATUS'), ['- Q']);
    assert.deepEqual(await gateway.as('consumer').values(prices('DE')), { '2026-09': 1 });
  });

  it('gives no status where the codelist lacks Q, and still knows the masked observation', async () => {
    const attributes = { OBS_STATUS: ['observation', 'CL_FEW'], CONF_STATUS_OBS: ['observation', 'CL_OBS_CONF'] };
    const structures = structureMessage(
      dataflow('PRICES', 'P'),
      codelist('CL_FEW', { A: 'Normal' }),
      dataStructure('P', PRICE_DIMENSIONS, attributes),
    );
    const gateway = await aGateway({
      structures,
      stored: prices('DE', { '2026-09': [1, { OBS_STATUS: 'A', CONF_STATUS_OBS: 'C' }] }),
    });
    assert.deepEqual(await gateway.as('public').cells(prices('DE'), 'OBS_VALUE OBS_STATUS CONF_STATUS_OBS'), ['- - C']);
    const { text } = await gateway.as('public').get('/service/data/PRICES');
    assert.deepEqual(rulesOf(await gateway.as('compiler').send(text)), ['error masked-value']);
  });

  it('is not lifted by deleting a flag, or by deleting a series and sending it anew', async () => {
    const gateway = await aGateway({
      structures: PRICES,
      stored: [
        loans('DE', { '2026-09': 1 }, { AVAILABILITY: 'E' }),
        prices('DE', { '2026-09': [1, { OBS_CONF: 'C' }] }),
      ],
    });
    const compiler = gateway.as('compiler');
    assert.deepEqual(rulesOf(await compiler.send(deleting(loans('DE', undefined, { AVAILABILITY: '-' })))), [
      'warning flag-kept',
    ]);
    assert.deepEqual(rulesOf(await compiler.send(deleting(prices('DE', { '2026-09': ['', { OBS_CONF: '-' }] })))), [
      'warning flag-kept',
    ]);
    await compiler.send(deleting([...loans('DE'), ...prices('DE')]));
    await compiler.send([loans('DE', { '2026-09': 2 }), prices('DE', { '2026-09': 2 })]);
    await gateway.assertHidden('consumer', loans('DE'));
    assert.deepEqual(await gateway.as('consumer').values(prices('DE')), { '2026-09': NaN });
  });

  it('warns where AVAILABILITY becomes less strict', async () => {
    const gateway = await aGateway({ stored: loans('DE', { '2026-09': 1 }, { AVAILABILITY: 'E' }) });
    assert.deepEqual(rulesOf(await gateway.as('ncb-de').send(loans('DE', undefined, { AVAILABILITY: 'D' }))), [
      'warning confidentiality-lowered',
    ]);
    assert.deepEqual(await gateway.as('consumer').values(loans('DE')), { '2026-09': 1 });
  });
});
