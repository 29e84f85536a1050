import { Readable } from 'node:stream';
import { requireCompiler, type Caller } from '../../model/access/caller.js';
import { GatewayError } from '../../model/errors.js';
import type { Flow } from '../../model/families/flow.js';
import { Findings } from '../../model/transmissions/findings.js';
import { zeroCounts, type Receipt } from '../../model/transmissions/receipt.js';
import { findFamilyFlow } from '../../rules/validation/find-flow.js';
import type { Commit } from '../../store/ledger.js';
import type { Tables } from '../../store/store.js';
import type { TransmissionRecord } from '../commit/change-source.js';
import { commit, preview } from '../commit/commit.js';
import { buildReceipt, type ReceiptHeader } from '../commit/receipt.js';
import { FileArchiver, type ArchivedFile } from '../files/archive.js';
import type { Gateway } from '../gateway.js';
import { Compilation } from './compilation.js';

/**
 * Derives the series of a flow, and commits them as a transmission of the caller's.
 * It works under the write lock, so that no input changes meanwhile. A dry run takes no lock.
 */
export async function compile(gateway: Gateway, caller: Caller, flowName: string, dryRun = false): Promise<Receipt> {
  requireCompiler(caller, 'compile');
  const work = (tables: Tables): Promise<Receipt> => compileIn(gateway, tables, caller, flowName, dryRun);
  return dryRun ? work(gateway.store.read) : gateway.store.write(work);
}

async function compileIn(
  gateway: Gateway,
  tables: Tables,
  sender: Caller,
  flowName: string,
  dryRun: boolean,
): Promise<Receipt> {
  const { catalogue, commit: base } = await gateway.snapshot(tables);
  const environment = gateway.commitEnvironment(catalogue);
  const { flows } = catalogue;
  const flow = findFamilyFlow(flows, flowName);
  const derivations = environment.derivations.filter(({ result }) => result.flow === flow.label);
  if (derivations.length === 0) {
    const message = `${flow.identity.id} has nothing to compile: its family file has no derivations.`;
    throw new GatewayError('unprocessable', message);
  }
  const context = { sender, receivedAt: gateway.clock(), findings: new Findings(), counts: zeroCounts() };
  const storedProvenances = await tables.derived.of(flow.label);
  const compilation = new Compilation({ flow, derivations, flows, storedProvenances }, context);
  const archiveReport = (): Promise<ArchivedFile> =>
    new FileArchiver(() => Readable.from([Buffer.from(formatReport(flow, base, compilation))]), !dryRun).finish();
  const headerOf = ({ sha256 }: ArchivedFile): ReceiptHeader => ({
    flows: [flow],
    note: `Compilation of ${flow.identity.id}`,
    sha256,
  });

  if (dryRun) {
    const decision = await preview(tables, base.id, compilation, environment);
    return buildReceipt(headerOf(await archiveReport()), context, decision);
  }
  const id = await tables.transmissions.nextId();
  const record: TransmissionRecord = {
    id,
    saveAccepted: ({ derived }) => derived.save(flow.label, compilation.provenances),
    async saveReceipt({ transmissions }, decision, committed) {
      const report = await archiveReport();
      const receipt = { id, ...buildReceipt(headerOf(report), context, decision, committed) };
      await transmissions.addFile(id, report.parts());
      await transmissions.add({ receipt, accountId: sender.accountId });
      return receipt;
    },
  };
  return commit(tables, compilation, record, environment);
}

/**
 * Writes the text that is kept as a compilation's file. It lists everything that could not be derived, because a receipt
 * lists only the first 1,000 findings. The derived values themselves are in the store.
 */
function formatReport({ label }: Flow, base: Commit, { notDerived }: Compilation): string {
  const lines = notDerived.map(({ key, first, last, reason }) =>
    [key.text, first?.text, last?.text, reason].join('\t'),
  );
  return [
    `Compilation of ${label} from the data as of ${base.time.toISOString()}. Not derived:`,
    'key\tfrom\tto\treason',
    ...lines,
    '',
  ].join('\n');
}
