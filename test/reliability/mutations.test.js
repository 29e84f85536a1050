import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import { DATA_FORMATS } from '#src/formats/data-formats.js';
import { loadCalendar } from '#src/gateway/reporting/calendar.js';
import { loadExpected } from '#src/gateway/reporting/expected.js';
import { receive } from '#src/gateway/transmissions/receive.js';
import { verify } from '#src/gateway/admin/verify.js';
import { GatewayError } from '#src/model/errors.js';
import { callerWithRole } from '#src/model/access/caller.js';
import { deleting, loans, prices, sourceOf } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { seeded } from '../support/random.js';
import { read } from '../support/reading.js';
import { runCount } from '../support/run-count.js';
import { date, partsOf, workbookOf, zipOf } from '../support/workbook.js';
import { PRICES } from '../support/xml.js';

const ROUNDS = Number(process.env.MUTATIONS ?? runCount({ short: 40, long: 400 }));
const COMPILER = callerWithRole('compiler');
const SPLINTERS = [
  '"',
  ',',
  ';',
  '\n',
  '\r',
  '<',
  '>',
  '/>',
  '&',
  '&#0;',
  '\0',
  '\ufeff',
  '-',
  '.',
  ':',
  ' ',
  'NaN',
  '1e999',
  '__proto__',
  'constructor',
  'Delete',
  '<!--',
  '<![CDATA[',
  '9999',
  '',
];

function mutate(original, { below, pick }) {
  let bytes = Buffer.from(original);
  for (let edits = 1 + below(3); edits > 0; edits--) {
    const [at, from] = [below(bytes.length), below(bytes.length)];
    const splice = (length, inserted) =>
      Buffer.concat([bytes.subarray(0, at), Buffer.from(inserted), bytes.subarray(at + length)]);
    const word = /[\w-]*/.exec(bytes.toString('latin1', at))[0].length;
    bytes = pick(
      () => splice(1, [below(256)]),
      () => splice(below(40), ''),
      () => splice(0, pick(...SPLINTERS)),
      () => splice(word, pick(...SPLINTERS)),
      () => splice(0, bytes.subarray(from, from + below(200))),
      () => (below(4) === 0 ? bytes.subarray(0, at) : bytes),
    )();
  }
  return bytes;
}

/** Runs `take` on mutations of a file. It may refuse one with a message, and must not fail in any other way. */
async function assertSurvives(original, take) {
  const [random, outcomes] = [seeded(original.length), new Set()];
  for (let round = 0; round < ROUNDS; round++) {
    const bytes = mutate(original, random);
    try {
      outcomes.add((await take(sourceOf(bytes, 50 + random.below(3000)))) ?? 'accepted');
    } catch (error) {
      assert.ok(error instanceof GatewayError, `${error.stack}\nfor ${JSON.stringify(bytes.toString())}`);
      outcomes.add('rejected');
    }
  }
  assert.deepEqual([...outcomes].sort(), ['accepted', 'rejected']);
}

async function statusOf({ core }, file) {
  return (await receive(core, file, { sender: COMPILER, receivedAt: new Date() }).catch(assert.fail)).status;
}

describe('any bytes @seeded', () => {
  const sample = [
    loans(
      'DE',
      { '2026-08': [1.5, { OBS_COM: 'a, "b"' }], '2026-09': [NaN, { OBS_CONF: 'C' }] },
      { NAT_TITLE: 'Kredite für' },
    ),
    prices('FR', { '2026-07': 1, '2026-08': 2, '2026-09': 3 }, { TITLE: 't', SOURCE_AGENCY: 's' }),
    deleting([...loans('DE', { '2026-08': '' }), ...prices('DE')]),
  ];

  for (const {
    names: [format],
    oneFlow,
  } of DATA_FORMATS) {
    it(`give a receipt where they began as ${format}, and leave a sound store`, async () => {
      const gateway = await aGateway({ structures: PRICES });
      const original = await read(oneFlow ? sample.flat().filter((row) => !row.PRODUCT) : sample);
      await assertSurvives(await original.bytes(format), (file) => statusOf(gateway, file));
      assert.deepEqual((await verify(gateway.core.store)).faults, []);
      for (const flow of oneFlow ? ['BSI'] : ['BSI', 'PRICES']) {
        const { bytes } = await gateway
          .as('compiler')
          .get(`/service/data/${flow}?includeHistory=true&format=${format}`);
        assert.equal((await read(bytes)).status, 'accepted');
      }
    });
  }

  const table =
    'Prices\nKEY;TIME_PERIOD;OBS_VALUE;OBS_STATUS\nPRICES.m.de.MILK;31.08.2026;1.234,5;a\nPRICES.M.DE.MILK;2026Sep;NA;L\n';
  for (const [what, original] of Object.entries({
    'CSV from a spreadsheet': table,
    gzip: gzipSync(table),
    zip: zipOf({ 'a.csv': table }),
    'a download':
      'DATE,TIME PERIOD,Milk (PRICES.M.DE.MILK),obs. status\n2026-08-31,2026Aug,1.5,Normal value (A)\n2026-09-30,2026Sep,2\n',
    'SDMX-ML 2.0':
      '<CompactData xmlns="http://www.SDMX.org/resources/SDMXML/schemas/v2_0/message"><Header><KeyFamilyRef>ECB_PRICES1</KeyFamilyRef></Header>' +
      '<DataSet><Series FREQ="M" REF_AREA="DE" PRODUCT="MILK"><Obs TIME_PERIOD="2026-09" OBS_VALUE="1"/></Series></DataSet></CompactData>',
  })) {
    it(`give a receipt where they began as ${what}`, async () => {
      const gateway = await aGateway({ structures: PRICES });
      await assertSurvives(original, (file) => statusOf(gateway, file));
      assert.deepEqual((await verify(gateway.core.store)).faults, []);
    });
  }

  it('give a receipt where they began as a sheet inside a sound workbook', async () => {
    const gateway = await aGateway({ structures: PRICES });
    const parts = partsOf(
      workbookOf({
        Data: [
          ['KEY', 'TIME_PERIOD', 'OBS_VALUE'],
          ['PRICES.M.DE.MILK', date('2026-09-30'), 1.5],
        ],
      }),
    );
    const name = 'xl/worksheets/sheet1.xml';
    await assertSurvives(parts[name], async (file) =>
      statusOf(gateway, sourceOf(zipOf({ ...parts, [name]: Buffer.concat(await file().toArray()) }))),
    );
  });

  it('load or get a message where they began as a structure message', async () => {
    const gateway = await aGateway();
    await assertSurvives(PRICES, async (file) => void (await gateway.load(Buffer.concat(await file().toArray()))));
    assert.equal((await gateway.as('public').get('/service/structure/all/all/all')).status, 200);
  });

  it('load or get a message where they began as a calendar or a list of series', async () => {
    const gateway = await aGateway();
    const calendar =
      'flow,freq,period,deadline,cycle_end\nBSI,M,2026-09,2026-10-22,2026-10-27\nMIR,M,2026-09,2026-10-28T18:00:00+01:00,\n';
    await assertSurvives(calendar, async (file) => void (await loadCalendar(gateway.core, COMPILER, file)));
    await assertSurvives(
      `flow,key\nBSI,${loans('DE').key}\n`,
      async (file) => void (await loadExpected(gateway.core, COMPILER, file)),
    );
    for (const path of ['/api/calendar?format=ics', '/api/status'])
      assert.equal((await gateway.as('compiler').get(path)).status, 200);
  });
});
