// Sets up the demo's folder, with a filled store, the accounts' tokens, and a sample file to send.
import { existsSync } from 'node:fs';
import { mkdir, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { addAccount, findAccountByToken, type NewAccount } from '../../gateway/admin/accounts.js';
import { compile } from '../../gateway/derived/compile.js';
import { openGateway } from '../../gateway/open.js';
import { receive } from '../../gateway/transmissions/receive.js';
import { printNotice } from '../output.js';
import { withProgress } from '../progress.js';
import { buildHistory, buildSampleFile, findMonthWithDelays } from './history.js';
import { COUNTRY_SIZES } from './made-up-series.js';

const FOLDER = 'sdmx-gateway-demo';
const STORE_PATH = join(FOLDER, 'demo.db');
/** This file is written last. If it exists, the store has been filled completely. */
const TOKENS_PATH = join(FOLDER, 'tokens.json');
const SAMPLE_PATH = join(FOLDER, 'loans.csv');

/** The token of each account, by the account's name. */
type Tokens = Record<string, string>;

/** Fills the demo's store, unless an earlier start has done so. Returns its path and the welcome text. */
export async function prepareDemo(): Promise<{ db: string; formatWelcome(url: string): string[] }> {
  if (!existsSync(TOKENS_PATH) || !existsSync(STORE_PATH)) {
    printNotice(`Filling ${STORE_PATH} with made-up data.`);
    for (const file of [TOKENS_PATH, STORE_PATH, `${STORE_PATH}-wal`, `${STORE_PATH}-shm`])
      await rm(file, { force: true });
    await mkdir(FOLDER, { recursive: true });
    const now = new Date();
    await writeFile(SAMPLE_PATH, buildSampleFile(now));
    await writeFile(TOKENS_PATH, JSON.stringify(await replayHistory(now), undefined, 2), { mode: 0o600 });
  }
  const tokens = JSON.parse(await readFile(TOKENS_PATH, 'utf8')) as Tokens;
  const { mtime } = await stat(TOKENS_PATH);
  return { db: STORE_PATH, formatWelcome: (url) => formatWelcome(url, tokens, mtime) };
}

/**
 * Adds the accounts, receives the demo's transmissions, and compiles the derived series. The clock is set to the time
 * of each transmission, so that the store gets real vintages, late reports and holds.
 */
async function replayHistory(now: Date): Promise<Tokens> {
  const history = buildHistory(now);
  let time = history[0]!.at;
  const gateway = await openGateway({ db: STORE_PATH }, () => time);
  try {
    const accounts: NewAccount[] = [
      { name: 'compiler', role: 'compiler' },
      { name: 'consumer', role: 'consumer' },
      ...Object.keys(COUNTRY_SIZES).map((area): NewAccount => ({
        name: reporterNameOf(area),
        role: 'reporter',
        areas: [area],
      })),
    ];
    const tokens: Tokens = {};
    for (const account of accounts) tokens[account.name] = await addAccount(gateway, account);
    await withProgress('demo', async (onProgress) => {
      for (const [index, { at, area, note, csv }] of history.entries()) {
        time = at;
        const sender = (await findAccountByToken(gateway, tokens[area ? reporterNameOf(area) : 'compiler']!))!;
        const receipt = await receive(gateway, () => Readable.from([Buffer.from(csv)]), {
          sender,
          note,
          receivedAt: at,
        });
        if (receipt.status === 'rejected')
          throw new Error(`The demo's own data are rejected: ${receipt.findings[0]!.message}`);
        onProgress(index + 1, history.length);
      }
    });
    time = now;
    const compiler = (await findAccountByToken(gateway, tokens.compiler!))!;
    for (const flow of ['BSI', 'MIR']) await compile(gateway, compiler, flow);
    return tokens;
  } finally {
    await gateway.close();
  }
}

function reporterNameOf(area: string): string {
  return `ncb-${area.toLowerCase()}`;
}

function formatWelcome(url: string, tokens: Tokens, filledAt: Date): string[] {
  const monthWithDelays = findMonthWithDelays(filledAt).text;
  const data = `${url}/service/data/BSI`;
  const latest = 'lastNObservations=3&detail=dataonly&format=csvdata';
  return [
    '',
    `Open ${url} in a browser, and sign in with one of the tokens below.`,
    `All figures here are made up. Remove ${FOLDER}/ to start afresh.`,
    '',
    `Tokens (${TOKENS_PATH} has every country's):`,
    `  export REPORTER=${tokens['ncb-de']}   # ncb-de`,
    `  export CONSUMER=${tokens.consumer}`,
    `  export COMPILER=${tokens.compiler}`,
    '',
    "Germany's loans to firms; then transmit the final figure, and ask again:",
    `  curl '${data}/M.DE.N.A.A20.A.1.U2.2240.Z01.E?${latest}'`,
    `  curl -H "Authorization: Bearer $REPORTER" --data-binary @${SAMPLE_PATH} ${url}/api/transmissions`,
    'A confidential series, masked for the public and whole for the compiler:',
    `  curl '${data}/M.MT.N.A.L24?${latest}'`,
    `  curl -H "Authorization: Bearer $COMPILER" '${data}/M.MT.N.A.L24?${latest}'`,
    "Germany's vintages; who is late or overdue; and a revision that waits for the compiler:",
    `  curl '${data}/M.DE.N.A.A20.A.1.U2.2240.Z01.E?${latest}&includeHistory=true'`,
    `  curl -H "Authorization: Bearer $COMPILER" '${url}/api/status?flow=BSI&period=${monthWithDelays}'`,
    `  curl -H "Authorization: Bearer $COMPILER" '${url}/api/transmissions?status=held'`,
    "The euro area's growth of loans to firms, as compiled; and the one error that the checks have found:",
    `  curl '${data}/M.U2.N.A.A20.A.I.U2.2240.Z01.A?${latest}'`,
    `  curl -H "Authorization: Bearer $COMPILER" ${url}/api/findings`,
    'A codelist:',
    `  curl ${url}/service/codelist/ECB/CL_MATURITY_ORIG`,
  ];
}
