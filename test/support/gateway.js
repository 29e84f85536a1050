import assert from 'node:assert/strict';
import { once } from 'node:events';
import supertest from 'supertest';
import { addAccount } from '#src/gateway/admin/accounts.js';
import { loadCalendar } from '#src/gateway/reporting/calendar.js';
import { openGateway } from '#src/gateway/open.js';
import { loadStructures } from '#src/gateway/structures/load.js';
import { liftDueMarks, releaseDue } from '#src/gateway/jobs/release-timer.js';
import { runJobsInProcess } from '#src/gateway/jobs/jobs.js';
import { createApp } from '#src/http/app.js';
import { createContext } from '#src/http/context.js';
import { createLog } from '#src/http/log.js';
import { callerWithRole } from '#src/model/access/caller.js';
import { afterTest } from './cleanup.js';
import { aMigratedDatabase } from './database.js';
import { fileOf, parseCsv, sourceOf } from './files.js';

/** A day on which September 2026 is the current month, and no report is late or in its production cycle. */
export const NOW = '2026-10-12T09:00:00Z';

/**
 * A gateway on a new store, served on loopback, with a clock that only the test moves. It first loads the structure
 * message `structures`, and then takes the file `stored` from the compiler. Other options are the gateway's settings.
 */
export async function aGateway({ now = NOW, stored, structures, isPublic = true, trustProxy, cors, ...settings } = {}) {
  let time = new Date(now);
  const db = settings.db ?? (await aMigratedDatabase());
  const core = await openGateway({ ...settings, db }, () => time);
  const logged = [];
  const context = createContext({
    gateway: core,
    jobs: runJobsInProcess(core),
    isPublic,
    trustProxy,
    cors,
    log: createLog({ write: (line) => logged.push(line) }),
  });
  const server = createApp(context).listen(0, '127.0.0.1');
  await once(server, 'listening');
  afterTest(async () => {
    server.closeAllConnections();
    await new Promise((resolve) => server.close(resolve));
    await context.refusedSignIns.flush();
    await core.close();
  });

  const url = `http://127.0.0.1:${server.address().port}`;
  const tokens = new Map([['public', undefined]]);
  const tokenOf = (name, account = accountNamed(name)) => {
    if (!tokens.has(name)) tokens.set(name, addAccount(core, { name, ...account }));
    return tokens.get(name);
  };
  const gateway = {
    /** The `Gateway` that the use cases take. */
    core,
    context,
    db,
    url,
    /** The lines of the server's log. */
    logged,
    /** The token of an account, which is added on first use. */
    tokenOf,
    setTime: (iso) => (time = new Date(iso)),
    /** A caller by its account's name. Without `account`, `ncb-de` is a reporter for DE, and any other name is a role. */
    as: (name, account) => new Caller(url, () => tokenOf(name, account)),
    /** Checks that the compiler gets rows for a query, and that the very same query finds nothing for `name`. */
    async assertHidden(name, series, parameters) {
      await gateway.as('compiler').rows(series, parameters);
      const response = await gateway.as(name).query(series, parameters);
      if (parameters?.updatedAfter) assert.equal(response.status, 304, response.text);
      else assertNoResults(response);
    },
    loadCalendar: (...rows) =>
      loadCalendar(
        core,
        callerWithRole('compiler'),
        sourceOf(`flow,freq,period,deadline,cycle_end\n${rows.join('\n')}\n`),
      ),
    /** Releases the held transmissions that are due and lifts secondary marks, as a server does every two seconds. */
    async tick() {
      const receipts = await releaseDue(core, context.jobs, assert.ifError);
      await liftDueMarks(core, context.jobs);
      return receipts;
    },
    /** Loads a structure message. */
    load: (xml, { replace = false } = {}) =>
      loadStructures(core, callerWithRole('compiler'), sourceOf(xml), { replace }),
  };
  if (structures) await gateway.load(structures);
  if (stored) {
    const receipt = await gateway.as('compiler').send(stored);
    assert.equal(receipt.status, 'accepted', JSON.stringify(receipt.findings));
  }
  return gateway;
}

function accountNamed(name) {
  return name.startsWith('ncb-') ? { role: 'reporter', areas: [name.slice(4, 6).toUpperCase()] } : { role: name };
}

/** An unknown flow or code gets 404 as well, so only the message tells that the query was understood. */
function assertNoResults({ status, text }) {
  assert.equal(status, 404, text);
  assert.match(text, /No data in .* match the query/);
}

/** A client of the HTTP API. `token` is a function that returns its token, or nothing for the public. */
export class Caller {
  constructor(url, token) {
    this.url = url;
    this.token = token;
  }

  /** Makes a request. The response has its body as `bytes`, as `text`, and as `body` if it is JSON. */
  async request(method, path, { body, headers = {} } = {}) {
    const token = await this.token();
    const request = supertest(this.url)[method](path).responseType('blob');
    if (token) request.set('Authorization', `Bearer ${token}`);
    if (body !== undefined) request.type('application/octet-stream').send(Buffer.from(fileOf(body)));
    const { status, headers: received, body: content } = await request.set(headers);
    const bytes = Buffer.isBuffer(content) ? content : Buffer.alloc(0);
    const isJson = /json/.test(received['content-type']) && bytes.length > 0;
    return {
      status,
      headers: received,
      bytes,
      text: bytes.toString(),
      body: isJson ? JSON.parse(bytes.toString()) : undefined,
    };
  }

  get(path, headers) {
    return this.request('get', path, { headers });
  }

  post(path, body, headers) {
    return this.request('post', path, { body, headers });
  }

  /** Transmits a file, and returns the receipt. */
  async send(file, parameters = {}) {
    const { body, text } = await this.post(`/api/transmissions?${new URLSearchParams(parameters)}`, file);
    assert.ok(body.counts, text);
    return body;
  }

  /** Asks for data in the ECB's CSV layout, unless `parameters` names another format. */
  query({ flow, key = 'all' }, parameters = {}) {
    return this.get(`/service/data/${flow}/${key}?${new URLSearchParams({ format: 'csvdata', ...parameters })}`);
  }

  /**
   * The rows of a query, which must find something. A test that expects nothing says which kind of nothing:
   * `assertAbsent`, `assertNothingNew`, or the gateway's `assertHidden`.
   */
  async rows(series, parameters) {
    const { status, text } = await this.query(series, parameters);
    assert.equal(status, 200, `${series.flow} ${series.key ?? 'all'} has no rows: ${status} ${text}`);
    return parseCsv(text);
  }

  /** Like `rows`, for a test whose random data may leave nothing to find. An unknown flow or code still fails. */
  async rowsIfAny(series, parameters) {
    const response = await this.query(series, parameters);
    if (response.status === 200) return parseCsv(response.text);
    if (response.status !== 304) assertNoResults(response);
    return [];
  }

  /** Checks that a query is valid and finds no data. */
  async assertAbsent(series, parameters) {
    assertNoResults(await this.query(series, parameters));
  }

  /** Checks that a query with `updatedAfter` gets 304, and that the same key has a history for this caller. */
  async assertNothingNew(series, parameters) {
    const { status, text } = await this.query(series, parameters);
    assert.equal(status, 304, text);
    await this.rows(series, { updatedAfter: '2000-01-01T00:00:00Z', includeHistory: true });
  }

  /** A series' values by period. A missing one is NaN. */
  async values(series, parameters) {
    const rows = await this.rows(series, parameters);
    return Object.fromEntries(rows.map((row) => [row.TIME_PERIOD, row.OBS_VALUE === '' ? NaN : Number(row.OBS_VALUE)]));
  }

  /** For each row, the cells of `columns` (such as `'TIME_PERIOD OBS_VALUE'`) joined by spaces. An empty cell is `-`. */
  async cells(series, columns, parameters) {
    return (await this.rows(series, parameters)).map((row) =>
      columns
        .split(' ')
        .map((column) => row[column] || '-')
        .join(' '),
    );
  }
}
