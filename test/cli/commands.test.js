import assert from 'node:assert/strict';
import { join } from 'node:path';
import { aFile, aFolder } from '../support/cleanup.js';
import { run } from '../support/command.js';
import { fileOf, loans, parseCsv, prices } from '../support/files.js';
import { PRICES, specific } from '../support/xml.js';

const FILE = fileOf(loans('DE', { '2024-01': 1, '2024-02': [2, { OBS_CONF: 'C' }], '2024-03': 3 }));
const valuesIn = ({ stdout }) => parseCsv(stdout).map((row) => row.OBS_VALUE);
const aStore = () => ['--db', join(aFolder(), 'test.db')];

describe('the command line', () => {
  it('has help with an example for every command', async () => {
    const commandsOf = async (path) => {
      const { status, stdout } = await run([...path, '--help']);
      assert.equal(status, 0);
      assert.match(stdout, new RegExp(`Example:\n  .*sdmx-gateway ${path.join(' ')}`));
      const names = [
        ...(stdout.split('Commands:')[1]?.split('Example:')[0] ?? '').matchAll(/^ {2}(?!help)([a-z]+)/gm),
      ].map(([, name]) => name);
      return [path.join(' '), ...(await Promise.all(names.map((name) => commandsOf([...path, name])))).flat()];
    };
    const commands = await commandsOf([]);
    for (const name of [
      'serve',
      'demo',
      'import',
      'export',
      'validate',
      'convert',
      'send',
      'accounts add',
      'structures load',
      'verify',
    ])
      assert.ok(commands.includes(name), name);
  });

  it('exits with 2 for wrong usage', async () => {
    const wrong = [
      [],
      ['nonsense'],
      ['import'],
      ['export', 'BSI', '--format', 'pdf'],
      ['export', 'BSI', '--start', 'May'],
      ['serve', '--port', 'x'],
      ['convert', 'f'],
      ['accounts', 'add', 'a'],
    ];
    for (const { status, stdout } of await Promise.all(wrong.map((args) => run(args))))
      assert.deepEqual([status, stdout], [2, '']);
  });

  it('imports each file as a transmission, and exports for the public unless told otherwise', async () => {
    const db = aStore();
    const { status, stdout } = await run(['import', aFile('junk\n'), '-', '--json', ...db], { input: FILE });
    assert.deepEqual(
      [
        status,
        stdout
          .trim()
          .split('\n')
          .map((line) => JSON.parse(line).status),
      ],
      [1, ['rejected', 'accepted']],
    );
    assert.deepEqual(valuesIn(await run(['export', 'BSI', ...db])), ['1', '', '3']);
    const options = ['--audience', 'compiler', '--start', '2024-02', '--end', '2024-02', '--format', 'sdmx-csv-1.0'];
    assert.deepEqual(
      valuesIn(await run(['export', 'BSI', 'M.DE+FR', ...options], { env: { SDMX_GATEWAY_DB: db[1] } })),
      ['2'],
    );
    assert.deepEqual(await run(['verify', ...db]), {
      status: 0,
      stdout: 'ok: 1 series, 3 observations, 2 files\n',
      stderr: '',
    });
  });

  it('names the cause of a failure in one line', async () => {
    const db = aStore();
    for (const [args, message] of [
      [['import', 'absent.csv', ...db], /absent.csv: there is no such file/],
      [['import', aFolder(), ...db], /is a folder/],
      [['export', 'BSI', '--db', join(aFolder(), 'typo.db')], /no store at .*typo.db/],
      ...['verify', 'status', 'audit'].map((name) => [[name, '--db', join(aFolder(), 'typo.db')], /no store/]),
      [
        ['verify', '--db', aFile('not a database, but long enough to be looked at')],
        /cannot be opened.*not a database/,
      ],
      [['structures', 'load', aFile(PRICES.slice(0, 400), 'cut.xml'), ...db], /cut.xml:\d+: The file is cut short/],
      [['accounts', 'add', 'a', '--role', 'reporter', '--area', 'de', ...db], /Did you mean "DE"/],
      [['accounts', 'add', 'a', '--role', 'reporter', ...db], /needs a reference area/],
      [['accounts', 'revoke', 'nobody', ...db], /no account "nobody"/],
    ]) {
      const { status, stdout, stderr } = await run(args);
      assert.deepEqual([status, stdout, stderr.trim().split('\n').length], [1, '', 1], stderr);
      assert.match(stderr, message);
    }
  });

  it('compiles, shows a formula, lists and accepts findings, and writes a template', async () => {
    const cwd = aFolder();
    const out = async (...args) => (await run(args, { cwd })).stdout;
    await out('import', aFile(fileOf(loans('DE', { '2024-01': 100, '2024-02': 0 })), 'loans.csv', cwd));
    assert.match(
      await out('compile', 'BSI', '--dry-run'),
      /^BSI warning not-derived: .*\n(.*\n)*BSI: dry run, would be accepted.*\(3 new\)/,
    );
    assert.equal(JSON.parse(await out('compile', 'BSI', '--json')).id, 2);
    assert.match(
      await out('formula', 'BSI', 'BSI.M.DE.N.A.A20.A.4.U2.2240.Z01.E', '2024-02'),
      /^-100 = stock - previous stock[^]*previous stock +BSI.\S+ +2024-01 +100/,
    );
    assert.match(await out('findings', 'list'), /^1 open implausible: The stock turns zero/);
    assert.match(await out('findings', 'accept', '1', '--reason', 'sold'), /accepted by the command line at \S+: sold/);
    assert.equal(await out('findings', 'list'), '');
    assert.match(await out('template', 'BSI', '--area', 'DE', '--period', '2024-03'), /^PK/);
  });

  it('validates without a store, and says where, what, and what to do', async () => {
    const cwd = aFolder();
    aFile(fileOf(loans('DE', { '2024-01': 1 }, { BS_ITEM: '2A0' })), 'loans.csv', cwd);
    const { status, stdout } = await run(['validate', 'loans.csv'], { cwd });
    assert.equal(status, 1);
    assert.match(
      stdout,
      /^loans.csv:2 error unknown-code: BS_ITEM "2A0" is not in CL_BS_ITEM. Did you mean "A20" \(Loans\)\?/,
    );
    assert.equal((await run(['validate', '-', '--json'], { input: FILE })).status, 0);
  });

  it('converts with a given structure, and writes nothing for a faulty file', async () => {
    const structure = ['--structure', aFile(PRICES, 'prices.xml')];
    const { stdout } = await run(['convert', '-', '--to', 'structurespecificdata', ...structure], {
      input: fileOf(prices('DE', { '2024-01': 1.5 })),
    });
    assert.match(stdout, /<Obs TIME_PERIOD="2024-01" OBS_VALUE="1.5"\/>/);
    const failed = await run(['convert', '-', '--to', 'csv'], { input: stdout });
    assert.deepEqual([failed.status, failed.stdout, /unknown-flow/.test(failed.stderr)], [1, '', true]);
  });

  it('warns where a conversion loses the mark of a test', async () => {
    const input = specific('<Obs FREQ="M" REF_AREA="DE" PRODUCT="MILK" TIME_PERIOD="2024-01" OBS_VALUE="1"/>', {
      test: true,
    });
    assert.match(
      (await run(['convert', '-', '--to', 'csv', '--structure', aFile(PRICES)], { input })).stderr,
      /marked as a test/,
    );
  });

  it('adds, lists and revokes accounts', async () => {
    const db = aStore();
    const add = () =>
      run([
        'accounts',
        'add',
        'ncb',
        '--role',
        'reporter',
        '--area',
        'DE',
        '--area',
        'AT',
        '--flow',
        'BSI',
        '--expires',
        '2099-06-30',
        ...db,
      ]);
    assert.match((await add()).stdout, /^[0-9a-f]{64}\n$/);
    assert.match((await add()).stderr, /exists/);
    await run(['accounts', 'revoke', 'ncb', ...db]);
    await add();
    assert.match(
      (await run(['accounts', 'list', ...db])).stdout,
      /ncb +reporter +DE,AT +ECB:BSI +2099-06-30T22:00:00.000Z +revoked\nncb .* active\n$/,
    );
  });
});
