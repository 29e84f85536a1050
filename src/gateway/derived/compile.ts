import { requireCompiler, type Caller } from '../../model/access/caller.js';
import { GatewayError } from '../../model/errors.js';
import type { Flow } from '../../model/families/flow.js';
import type { Receipt } from '../../model/transmissions/receipt.js';
import { findFamilyFlow } from '../../rules/validation/find-flow.js';
import type { Commit } from '../../store/ledger.js';
import type { Tables } from '../../store/store.js';
import { commitOwn, createOwnContext, previewOwn, type OwnTransmission } from '../files/own-transmission.js';
import type { Gateway } from '../gateway.js';
import { Compilation } from './compilation.js';

/**
 * Derives the series of a flow, and commits them as a transmission of the caller's.
 * It works under the write lock, so that no input changes meanwhile. A dry run takes no lock.
 */
export async function compile(gateway: Gateway, caller: Caller, flowName: string, dryRun = false): Promise<Receipt> {
  requireCompiler(caller, 'compile');
  // Taking a snapshot ends the embargoes that are due, so that the results do not wait for them.
  await gateway.snapshot();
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
  const storedProvenances = await tables.derived.of(flow.label);
  const context = createOwnContext(gateway.clock(), sender);
  const compilation = new Compilation({ flow, derivations, flows, storedProvenances }, context);
  const own: OwnTransmission = {
    source: compilation,
    flows: [flow],
    note: `Compilation of ${flow.identity.id}`,
    report: () => formatReport(flow, base, compilation),
    saveAccepted: ({ derived }) => derived.save(flow.label, compilation.provenances),
  };
  return dryRun ? previewOwn(tables, base.id, own, environment) : commitOwn(tables, own, environment);
}

/**
 * Writes the text that is kept as a compilation's file. It lists everything that could not be derived, because a
 * receipt lists only the first 1,000 findings. The derived values themselves are in the store.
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
