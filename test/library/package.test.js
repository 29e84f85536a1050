import assert from 'node:assert/strict';
import { readFileSync, realpathSync } from 'node:fs';
import { join, relative } from 'node:path';
import ts from 'typescript';
import { aFile } from '../support/cleanup.js';
import { run } from '../support/command.js';
import { aDatabase } from '../support/database.js';
import { loans } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { PRICES } from '../support/xml.js';
import { aProject, bytesOf, ROOT, runProgram } from './programs.js';

const FILE = bytesOf(loans('DE', { '2024-01': 1.5 }));
const SILENT_SUCCESS = { status: 0, stdout: '', stderr: '' };

describe('the package', () => {
  it('exports six names from three entry points, its package.json, and nothing else', async () => {
    const namesIn = async (entryPoint) => Object.keys(await import(entryPoint));
    assert.deepEqual(await namesIn('sdmx-gateway'), ['GatewayError', 'convert', 'readSeries', 'validate']);
    assert.deepEqual(await namesIn('sdmx-gateway/client'), ['send']);
    assert.deepEqual(await namesIn('sdmx-gateway/server'), ['serve']);
    const { exports } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
    assert.deepEqual(Object.keys(exports), ['.', './client', './server', './package.json']);
    await assert.rejects(import('sdmx-gateway/dist/src/model/errors.js'), { code: 'ERR_PACKAGE_PATH_NOT_EXPORTED' });
  });

  it('has declarations that a strict program compiles against, and that lead to no internal type or other package', () => {
    const source = readFileSync(new URL('user-program.ts.txt', import.meta.url));
    const path = aFile(source, 'program.mts', aProject());
    const options = { strict: true, module: 'nodenext', target: 'es2022', types: [], skipDefaultLibCheck: true };
    const program = ts.createProgram([path], ts.convertCompilerOptionsFromJson(options, '.').options);
    const errors = ts
      .getPreEmitDiagnostics(program)
      .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'));
    assert.deepEqual(errors, []);
    const filesOutsideLibrary = program
      .getSourceFiles()
      .filter((file) => file.fileName !== path && !program.isSourceFileDefaultLibrary(file))
      .map(({ fileName }) => relative(realpathSync(ROOT), fileName))
      .filter((name) => !name.startsWith('dist/src/library/'));
    assert.deepEqual(filesOutsideLibrary, ['dist/src/model/errors.d.ts']);
  });

  it('loads the database drivers and the HTTP server only for sdmx-gateway/server', async () => {
    const gateway = await aGateway();
    const { stdout, stderr } = await runProgram(
      `import { createRequire } from 'node:module';
      import { convert, readSeries, validate } from 'sdmx-gateway';
      import { send } from 'sdmx-gateway/client';

      // All of these packages are CommonJS, so the cache of require lists them however they were imported.
      const printLoaded = () => {
        const files = Object.keys(createRequire(import.meta.url).cache);
        const isLoaded = (name) => files.some((file) => file.includes('/node_modules/' + name + '/'));
        console.log(JSON.stringify(['express', 'knex', 'pg', 'sqlite3'].filter(isLoaded)));
      };
      const [path, structure, url, token] = process.argv.slice(2);
      await validate({ path }, { structure });
      for await (const chunk of convert({ path }, { to: 'xlsx' }));
      for await (const series of readSeries({ path }));
      await send({ path }, { url, token });
      printLoaded();
      const { serve } = await import('sdmx-gateway/server');
      await (await serve({ db: 'gateway.db', port: 0 })).close();
      printLoaded();`,
      [aFile(FILE), aFile(PRICES), gateway.url, await gateway.tokenOf('compiler')],
    );
    assert.equal(stderr, '');
    const [withoutServer, withServer] = stdout.trim().split('\n').map(JSON.parse);
    assert.deepEqual(withoutServer, []);
    assert.ok(withServer.includes('express') && withServer.includes('sqlite3'));
  });

  it('prints nothing, handles no signal, sets no exit status, and lets the process end', async () => {
    const db = await aDatabase();
    const token = (await run(['accounts', 'add', 'ecb', '--role', 'compiler', '--db', db])).stdout.trim();
    const result = await runProgram(
      `import assert from 'node:assert/strict';
      import { createReadStream } from 'node:fs';
      process.on('newListener', (event) => assert.doesNotMatch(String(event), /^SIG|^uncaught|^unhandled/));
      const { convert, readSeries, validate } = await import('sdmx-gateway');
      const { send } = await import('sdmx-gateway/client');
      const { serve } = await import('sdmx-gateway/server');

      const [path, db, token] = process.argv.slice(2);
      const junk = Buffer.from('junk');
      await validate(junk);
      await assert.rejects(readSeries(junk).next());
      for await (const chunk of convert(() => createReadStream(path), { to: 'xlsx' })) break;
      const { url, close } = await serve({ db, port: 0, public: true });
      assert.equal((await send(() => createReadStream(path), { url, token })).status, 'accepted');
      assert.equal((await send(junk, { url, token })).status, 'rejected');
      await assert.rejects(send(junk, { url, token: 'wrong' }));
      await (await fetch(url + '/service/data/BSI')).text();
      await close();`,
      [aFile(FILE), db, token],
    );
    assert.deepEqual(result, SILENT_SUCCESS);
  });

  it('serves from a program that is passed to node -e', async () => {
    const db = await aDatabase();
    const token = (await run(['accounts', 'add', 'ecb', '--role', 'compiler', '--db', db])).stdout.trim();
    const source = `import { send } from 'sdmx-gateway/client';
      import { serve } from 'sdmx-gateway/server';
      const [path, db, token] = process.argv.slice(1);
      const { url, close } = await serve({ db, port: 0 });
      await send({ path }, { url, token }).finally(close);`;
    const program = [process.execPath, '--input-type=module', '-e', source];
    assert.deepEqual(await run([aFile(FILE), db, token], { cwd: aProject(), program }), SILENT_SUCCESS);
  });

  it('lets the process end at once if send is aborted while it waits to try again', async () => {
    const result = await runProgram(
      `import assert from 'node:assert/strict';
      import { once } from 'node:events';
      import { createServer } from 'node:http';
      import { send } from 'sdmx-gateway/client';

      const busy = createServer((request, response) => response.writeHead(503, { 'Retry-After': 60 }).end());
      await once(busy.listen(0, '127.0.0.1'), 'listening');
      const controller = new AbortController();
      const sending = send(Buffer.from('data'), {
        url: 'http://127.0.0.1:' + busy.address().port,
        token: 'secret',
        signal: controller.signal,
        onWarning: () => setImmediate(() => controller.abort('enough')),
      });
      await assert.rejects(sending, (reason) => reason === 'enough');
      busy.close();
      setTimeout(() => assert.fail('Something keeps the process alive.'), 20_000).unref();`,
    );
    assert.deepEqual(result, SILENT_SUCCESS);
  });
});
