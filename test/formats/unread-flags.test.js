import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { validate } from 'sdmx-gateway';
import { send } from 'sdmx-gateway/client';
import { aFile } from '../support/cleanup.js';
import { run } from '../support/command.js';
import { aSqliteFile } from '../support/database.js';
import { DIMENSIONS, loans, prices, rulesOf, series, shares } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { read } from '../support/reading.js';
import { workbookOf } from '../support/workbook.js';
import { dataflow, dataStructure, PRICE_DIMENSIONS, specific, structureMessage } from '../support/xml.js';

const caseFile = (name) => readFileSync(new URL(`../cases/tables/${name}`, import.meta.url));
const csv = (rows) => rows.map((cells) => `"${cells.join('","')}"\n`).join('');
const KEY = `BSI.${loans('DE').key}`;
const REFUSED = ['error unread-flags'];
const WARNED = ['warning unknown-attribute'];

/** The rows of a table with one more column. There is a month for each of its `cells`. */
const table = (heading, ...cells) => [
  ['KEY', 'TIME_PERIOD', heading, 'OBS_VALUE'],
  ...cells.map((cell, at) => [KEY, `2025-0${at + 1}`, cell, '5']),
];

/** Reads a file against the built-in structures and a DSD that has only these attributes. */
const readWith = (attributes, file) =>
  read(file, {
    structure: structureMessage(
      dataflow('PRICES', 'OWN'),
      dataStructure('OWN', { ...PRICE_DIMENSIONS, PRODUCT: 'CL_BS_ITEM' }, attributes),
    ),
  });

/** Returns the rules of the findings for each of some files, by their names. */
async function rulesByName(names, fileOf) {
  const result = {};
  for (const name of names) result[name] = rulesOf(await read(fileOf(name)));
  return result;
}
const each = (names, rules) => Object.fromEntries(names.map((name) => [name, rules]));

describe('a column that is not read', () => {
  for (const name of ['flag-confidentiality.csv', 'flag-typo.csv']) {
    it(`keeps ${name} out of the store, and the error names OBS_CONF`, async () => {
      const compiler = (await aGateway()).as('compiler');
      const receipt = await compiler.send(caseFile(name));
      assert.deepEqual([receipt.status, rulesOf(receipt)], ['rejected', REFUSED]);
      assert.match(receipt.findings[0].message, /^Column 5 .* the heading OBS_CONF\. .*--ignore-column/);
      await compiler.assertAbsent({ flow: 'BSI' });
    });
  }

  it('rejects the file if its heading is like that of a flag, whatever its cells', async () => {
    const headings = [
      ...['OBS_CONFF', 'obs_cnof', 'OBSCONF', '0BS_CONF', 'OBS_COMF', 'CONF_OBS', 'OBS_CONF2', 'OBS_CONF\u200b'],
      ...['conf', 'Conf. flag', 'confStatus', 'CONF_STAUTS', 'Confidentality', 'Flag: confidential', 'AVAILABILTY'],
      ...['Observation confidentiality', 'CONFIDENTIALITY name', 'Publish?', 'EMBARGO_TIME', 'Vertraulichkeit'],
      ...[
        'Geheimhaltung',
        'Confidentialité',
        'Riservatezza',
        'Confidencialidad',
        'Vertrouwelijk',
        'Luottamuksellisuus',
      ],
      ...['Konfidentsiaalsus', 'Konfidencialitāte', 'Konfidencialumas', 'Kunfidenzjalità', 'Zaupnost', 'Dôvernosť'],
      ...['Povjerljivost', 'Rúndacht', 'Εμπιστευτικότητα', 'ΑΠΟΡΡΗΤΟ', 'Поверителност', 'Sigilo'],
    ];
    assert.deepEqual(await rulesByName(headings, (heading) => csv(table(heading, 'x'))), each(headings, REFUSED));
  });

  it('stays a warning under a heading that only sounds like one', async () => {
    const headings = [
      'Remark',
      'OBS_COMM',
      'Confidence interval',
      'CONF_INT',
      'Confirmed',
      'Secretariat',
      'Public sector',
    ];
    assert.deepEqual(await rulesByName(headings, (heading) => csv(table(heading, 'x'))), each(headings, WARNED));
  });

  it('rejects the file if its cells are flags, under any heading or none', async () => {
    const columns = [
      'C',
      'F,F,c',
      ',N,',
      'F,-,D',
      'F,NA,S',
      'p,c',
      'checked,C',
      'F: Free,N: Restricted',
      'vertraulich',
    ];
    columns.push('Free,Not for publication', 'Confidential statistical information (C)');
    for (const heading of ['Mark', ''])
      assert.deepEqual(
        await rulesByName(columns, (cells) => csv(table(heading, ...cells.split(',')))),
        each(columns, REFUSED),
      );
  });

  it('stays a warning if its cells hide nothing, or are something else', async () => {
    const columns = ['F,F', 'Y,N', 'A,E', 'M,M', 'checked,', 'C. Meier', '1,2', 'no longer confidential'];
    assert.deepEqual(
      await rulesByName(columns, (cells) => csv(table('Mark', ...cells.split(',')))),
      each(columns, WARNED),
    );
  });

  it('is reported on the line of its flag, also to the right of the last heading', async () => {
    const { findings } = await read(csv(table('Mark', 'F', 'F', 'C')));
    assert.equal(findings[0].line, 4);
    const rows = [
      ['KEY', 'TIME_PERIOD', 'OBS_VALUE'],
      [KEY, '2025-01', '5', 'C'],
    ];
    for (const file of [csv(rows), workbookOf({ Data: rows })])
      assert.deepEqual(rulesOf(await read(file)), ['error unreadable', ...REFUSED]);
  });

  it('is watched in every kind of table', async () => {
    const codes = loans('DE').key.split('.');
    const withLead = (headings, cells) => [
      [...headings, ...DIMENSIONS.BSI, 'TIME_PERIOD', 'OBS_VALUE', 'Secret'],
      [...cells, ...codes, '2025-01', '5', 'yes'],
    ];
    for (const rows of [
      withLead([], []),
      withLead(['KEY'], [KEY]),
      withLead(['DATAFLOW'], ['ECB:BSI(1.0)']),
      withLead(['STRUCTURE', 'STRUCTURE_ID', 'ACTION'], ['dataflow', 'ECB:BSI(1.0)', 'A']),
      [
        ['DATE', KEY, 'Secret'],
        ['2025-01', '5', 'yes'],
      ],
    ]) {
      for (const file of [csv(rows), workbookOf({ Data: rows })])
        assert.deepEqual(rulesOf(await read(file, { flow: 'BSI' })), REFUSED, rows[0].join());
    }
  });

  it('is not taken for a column of names in SDMX-CSV with labels', async () => {
    const file = (heading, cell) =>
      'STRUCTURE,STRUCTURE_ID,STRUCTURE_NAME,ACTION,FREQ,Frequency,REF_AREA,PRODUCT,TIME_PERIOD,OBS_VALUE,' +
      `${heading}\ndataflow,ECB:PRICES(1.0),Prices,A,M,Monthly,DE,BREAD,2025-01,5,${cell}\n`;
    assert.deepEqual(rulesOf(await read(file('Confidentiality', 'yes'))), REFUSED);
    assert.deepEqual(rulesOf(await read(file('Mark', 'N'))), REFUSED);
    assert.deepEqual(rulesOf(await read(file('OBS_CONF,Observation confidentiality', 'C,Confidential'))), []);
  });

  it('may be empty in the rows of a flow that lacks it, where another flow reads it', async () => {
    const file = (attributes) => [
      prices('DE', { '2025-01': 1 }, { CONF_STATUS: 'C' }),
      loans('DE', { '2025-01': [1, attributes] }),
    ];
    assert.deepEqual(rulesOf(await read(file({ OBS_CONF: 'F' }))), []);
    assert.deepEqual(rulesOf(await read(file({ OBS_CONF: 'F', CONF_STATUS: 'C' }))), REFUSED);
  });

  it('has its counterpart in SDMX-ML and SDMX-JSON, where any unknown attribute rejects the file', async () => {
    const xml = specific(
      '<Series FREQ="M" REF_AREA="DE" PRODUCT="BREAD"><Obs TIME_PERIOD="2025-01" OBS_VALUE="5" OBS_CONFF="C"/></Series>',
    );
    const json = await (await read(prices('DE', { '2025-01': [5, { OBS_CONF: 'C' }] }))).convert('sdmx-json-2.0');
    for (const file of [xml, json.replace('"OBS_CONF"', '"OBS_CONFF"')])
      assert.deepEqual(rulesOf(await read(file)), ['error unknown-attribute']);
  });
});

describe('a flag under the id that another DSD has for it', () => {
  it('is read as OBS_CONF, so that the value of flag-conf-status.csv is never public', async () => {
    const gateway = await aGateway();
    const receipt = await gateway.as('compiler').send(caseFile('flag-conf-status.csv'));
    assert.deepEqual([receipt.status, rulesOf(receipt)], ['accepted', []]);
    assert.deepEqual(await gateway.as('public').cells({ flow: 'BSI' }, 'OBS_VALUE OBS_CONF'), ['- C']);
    assert.deepEqual(await gateway.as('compiler').cells({ flow: 'BSI' }, 'OBS_VALUE OBS_CONF'), ['35420 C']);
  });

  it('is read in any case and spacing, in a workbook and in a download', async () => {
    for (const heading of ['conf_status', ' Conf Status ', 'CONF_STATUS_OBS']) {
      const download = [
        ['DATE', KEY, heading],
        ['2025-01', '5', 'c'],
      ];
      for (const file of [csv(table(heading, 'c')), workbookOf({ Data: table(heading, 'c') }), csv(download)])
        assert.deepEqual(await (await read(file)).cells('OBS_VALUE OBS_CONF'), ['5 C'], heading);
    }
  });

  it('may stand beside OBS_CONF only as long as it hides nothing else', async () => {
    const rulesFor = async (OBS_CONF, CONF_STATUS) =>
      rulesOf(await read(loans('DE', { '2025-01': [5, { OBS_CONF, CONF_STATUS }] })));
    assert.deepEqual(
      [await rulesFor('C', 'C'), await rulesFor('C', 'F'), await rulesFor('F', '')],
      [WARNED, WARNED, WARNED],
    );
    assert.deepEqual(
      [await rulesFor('F', 'C'), await rulesFor('', 'N'), await rulesFor('N', 'C')],
      [REFUSED, REFUSED, REFUSED],
    );
  });

  it("is read the other way round too, unless the DSD's flag rules whole series or there is none", async () => {
    const file = series('PRICES', 'M.DE.A20', { '2025-01': [5, { OBS_CONF: 'C' }] });
    const flag = ['observation', 'CL_OBS_CONF'];
    assert.deepEqual(await (await readWith({ CONF_STATUS: flag }, file)).cells('CONF_STATUS'), ['C']);
    const ofSeries = ['series', 'CL_OBS_CONF'];
    assert.deepEqual(rulesOf(await readWith({ CONF_STATUS: ofSeries }, file)), REFUSED);
    assert.match((await readWith({}, file)).findings[0].message, /OWN has no attribute for such flags/);
  });
});

describe('a download from the ECB', () => {
  const OTHER = `BSI.${loans('FR').key}`;
  for (const [what, text] of Object.entries({
    'flags before its first series': `DATE,,${KEY}\n2025-01,N,5\n`,
    'two columns of flags for one series': `DATE,${KEY},OBS_CONF,CONF_STATUS\n2025-01,5,F,C\n`,
    'one column of flags after all its series': `DATE,${KEY},${OTHER},OBS_CONF\n2025-01,5,6,C\n`,
    'a flag among the descriptions of a series': `,${KEY}\nConfidentiality:,N\n2025Jan,5\n`,
  })) {
    it(`is rejected if it has ${what}`, async () => assert.deepEqual(rulesOf(await read(text)), REFUSED));
  }

  it('gives each series the flags on its right', async () => {
    const result = await read(`DATE,${KEY},OBS_CONF,${OTHER},OBS_CONF\n2025-01,5,,6,C\n`);
    assert.deepEqual(await result.cells('REF_AREA OBS_CONF'), ['DE _', 'FR C']);
  });
});

describe('a further sheet of a workbook', () => {
  const DATA = table('OBS_STATUS', 'A');

  it('rejects second-sheet.xlsx, whose second value would be lost', async () => {
    const { status, findings } = await read(caseFile('second-sheet.xlsx'));
    assert.deepEqual([status, findings[0].rule, findings[0].sheet], ['rejected', 'unreadable', 'Households']);
    assert.match(findings[0].message, /no column OBS_VALUE, so the figures under "VALUE" would be lost/);
  });

  it('is watched for flags if it is read', async () => {
    const { findings } = await read(workbookOf({ DATA, More: table('Mark', '', 'C').toSpliced(1, 1) }));
    assert.deepEqual(
      findings.map(({ rule, sheet, line }) => [rule, sheet, line]),
      [['unread-flags', 'More', 2]],
    );
  });

  for (const [what, sheets, hidden] of [
    [
      'a heading of flags',
      {
        More: [
          ['Series', 'Vertraulich'],
          [KEY, 'ja'],
        ],
      },
    ],
    [
      'flags',
      {
        More: [
          ['Series', 'Mark'],
          [KEY, 'N'],
        ],
      },
    ],
    ['a name like a flag', { 'Confidential series': [[KEY]] }],
    ['flags, and is hidden', { More: table('OBS_CONF', 'C') }, ['More']],
  ]) {
    it(`rejects the file if it is not read and has ${what}, unless it is ignored`, async () => {
      const file = workbookOf({ DATA, ...sheets }, { hidden });
      assert.deepEqual(rulesOf(await read(file)), [...REFUSED, 'warning repaired']);
      assert.deepEqual(rulesOf(await validate(file, { ignoreColumns: Object.keys(sheets) })), ['warning repaired']);
    });
  }

  it('stays a warning if it has notes, or describes the series', async () => {
    const Notes = [['Filled in by', 'Anna'], ['Please flag each confidential value with the letter C.']];
    const Series = [
      ['KEY', 'Description'],
      [KEY, 'Loans'],
    ];
    assert.deepEqual(rulesOf(await read(workbookOf({ DATA, Notes, Series }))), ['warning repaired', ...WARNED]);
  });
});

describe('a column that the sender says to ignore', () => {
  const FILE = csv([
    ['KEY', 'TIME_PERIOD', 'OBS_VALUE', 'Desk', 'Conf, checked'],
    [KEY, '2025-01', '5', 'C', 'yes'],
  ]);
  const NAMES = ['desk', 'Conf, checked'];

  it('gives no finding over HTTP and in the library, while any other still does', async () => {
    const gateway = await aGateway();
    const options = { url: gateway.url, token: await gateway.tokenOf('ncb-de') };
    assert.deepEqual(rulesOf(await gateway.as('ncb-de').send(FILE, { ignoreColumn: 'Desk' })), REFUSED);
    const receipt = await send(Buffer.from(FILE), { ...options, ignoreColumns: NAMES });
    assert.deepEqual([receipt.status, receipt.findings], ['accepted', []]);
    await assert.rejects(validate(Buffer.from(FILE), { ignoreColumns: 'Desk' }), /must be an array of strings/);
  });

  it('is an option of every command that reads data', async () => {
    const gateway = await aGateway();
    const env = { SDMX_GATEWAY_TOKEN: await gateway.tokenOf('ncb-de'), SDMX_GATEWAY_DB: aSqliteFile() };
    const options = [aFile(FILE), ...NAMES.flatMap((name) => ['--ignore-column', name])];
    const commands = [['validate'], ['convert', '--to', 'csv'], ['import'], ['send', '--url', gateway.url]];
    for (const { status, stdout, stderr } of await Promise.all(
      commands.map((args) => run([...args, ...options], { env })),
    ))
      assert.equal(status, 0, stdout + stderr);
  });

  it('is read all the same if it is a component of the DSD', async () => {
    const gateway = await aGateway();
    await gateway.as('compiler').send(csv(table('OBS_CONF', 'C')), { ignoreColumn: 'OBS_CONF' });
    assert.deepEqual(await gateway.as('public').cells(loans('DE'), 'OBS_VALUE OBS_CONF'), ['- C']);
  });

  it('is still ignored when its file is released from a hold', async () => {
    const gateway = await aGateway({ stored: shares('DE', { 2019: 30 }) });
    const file = shares('DE', { 2019: [31, { Desk: 'C' }] });
    const { id, status } = await gateway.as('ncb-de').send(file, { note: 'A late report', ignoreColumn: 'Desk' });
    assert.equal(status, 'held');
    assert.equal((await gateway.as('compiler').post(`/api/transmissions/${id}/approve`)).body.status, 'accepted');
    assert.deepEqual(await gateway.as('public').values(shares('DE')), { 2019: 31 });
  });
});
