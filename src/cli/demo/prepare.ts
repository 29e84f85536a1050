import { existsSync } from 'node:fs';
import { mkdir, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { accountOf, addAccount, type NewAccount } from '../../gateway/admin/accounts.js';
import { compile } from '../../gateway/derived/compile.js';
import { Gateway } from '../../gateway/gateway.js';
import { receive } from '../../gateway/transmissions/receive.js';
import { remark } from '../output.js';
import { withProgress } from '../progress.js';
import { COUNTRIES } from './economy.js';
import { sampleFile, scenesUntil, troubledPeriod } from './script.js';

const FOLDER = 'sdmx-gateway-demo';
const DB = join(FOLDER, 'demo.db');
/** Written last, so it also shows that the store is whole. */
const TOKENS = join(FOLDER, 'tokens.json');
const SAMPLE = join(FOLDER, 'loans.csv');

type Tokens = Record<string, string>;

/** Fills the demo's store, unless an earlier start has. */
export async function prepareDemo(): Promise<{ db: string; welcome(url: string): string[] }> {
  if (!existsSync(TOKENS) || !existsSync(DB)) {
    remark(`Filling ${DB} with made-up data.`);
    for (const file of [TOKENS, DB, `${DB}-wal`, `${DB}-shm`]) await rm(file, { force: true });
    await mkdir(FOLDER, { recursive: true });
    const now = new Date();
    await writeFile(SAMPLE, sampleFile(now));
    await writeFile(TOKENS, JSON.stringify(await fill(now), undefined, 2), { mode: 0o600 });
  }
  const tokens = JSON.parse(await readFile(TOKENS, 'utf8')) as Tokens;
  const { mtime } = await stat(TOKENS);
  return { db: DB, welcome: (url) => welcome(url, tokens, mtime) };
}

/** Plays the transmissions through the real receiving path, with the clock set to the time of each. */
async function fill(now: Date): Promise<Tokens> {
  const scenes = scenesUntil(now);
  let time = scenes[0]!.at;
  const gateway = await Gateway.open({ db: DB }, () => time);
  try {
    const accounts: NewAccount[] = [
      { name: 'compiler', role: 'compiler' },
      { name: 'consumer', role: 'consumer' },
      ...Object.keys(COUNTRIES).map((area): NewAccount => ({
        name: reporterOf(area),
        role: 'reporter',
        areas: [area],
      })),
    ];
    const tokens: Tokens = {};
    for (const account of accounts) tokens[account.name] = await addAccount(gateway, account);
    await withProgress('demo', async (report) => {
      for (const [index, { at, area, note, csv }] of scenes.entries()) {
        time = at;
        const sender = (await accountOf(gateway, tokens[area ? reporterOf(area) : 'compiler']!))!;
        const receipt = await receive(gateway, () => Readable.from([Buffer.from(csv)]), {
          sender,
          note,
          receivedAt: at,
        });
        if (receipt.status === 'rejected')
          throw new Error(`The demo's own data are rejected: ${receipt.findings[0]!.message}`);
        report(index + 1, scenes.length);
      }
    });
    time = now;
    const compiler = (await accountOf(gateway, tokens.compiler!))!;
    for (const flow of ['BSI', 'MIR']) await compile(gateway, compiler, flow);
    return tokens;
  } finally {
    await gateway.close();
  }
}

function reporterOf(area: string): string {
  return `ncb-${area.toLowerCase()}`;
}

function welcome(url: string, tokens: Tokens, filledAt: Date): string[] {
  const data = `${url}/service/data/BSI`;
  const latest = 'lastNObservations=3&detail=dataonly&format=csvdata';
  return [
    '',
    `Open ${url} in a browser, and sign in with one of the tokens below.`,
    `All figures here are made up. Remove ${FOLDER}/ to start afresh.`,
    '',
    `Tokens (${TOKENS} has every country's):`,
    `  export REPORTER=${tokens['ncb-de']}   # ncb-de`,
    `  export CONSUMER=${tokens.consumer}`,
    `  export COMPILER=${tokens.compiler}`,
    '',
    "Germany's loans to firms; then transmit the final figure, and ask again:",
    `  curl '${data}/M.DE.N.A.A20.A.1.U2.2240.Z01.E?${latest}'`,
    `  curl -H "Authorization: Bearer $REPORTER" --data-binary @${SAMPLE} ${url}/api/transmissions`,
    'A confidential series, masked for the public and whole for the compiler:',
    `  curl '${data}/M.MT.N.A.L24?${latest}'`,
    `  curl -H "Authorization: Bearer $COMPILER" '${data}/M.MT.N.A.L24?${latest}'`,
    "Germany's vintages; who is late or overdue; and a revision that waits for the compiler:",
    `  curl '${data}/M.DE.N.A.A20.A.1.U2.2240.Z01.E?${latest}&includeHistory=true'`,
    `  curl -H "Authorization: Bearer $COMPILER" '${url}/api/status?flow=BSI&period=${troubledPeriod(filledAt).text}'`,
    `  curl -H "Authorization: Bearer $COMPILER" '${url}/api/transmissions?status=held'`,
    "The euro area's growth of loans to firms, as compiled; and the one error that the checks have found:",
    `  curl '${data}/M.U2.N.A.A20.A.I.U2.2240.Z01.A?${latest}'`,
    `  curl -H "Authorization: Bearer $COMPILER" ${url}/api/findings`,
    'A codelist:',
    `  curl ${url}/service/codelist/ECB/CL_MATURITY_ORIG`,
  ];
}
