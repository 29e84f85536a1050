import { Readable } from 'node:stream';
import { GatewayError } from '../../model/errors.js';
import { Findings } from '../../model/transmissions/findings.js';
import type { Flow } from '../../model/families/flow.js';
import { requireCompiler, type Caller } from '../../model/access/caller.js';
import { noCounts, type Receipt } from '../../model/transmissions/receipt.js';
import type { NotDerived } from '../../rules/derive/result.js';
import type { TransmissionContext } from '../../rules/revisions/context.js';
import { pack } from '../../store/blocks/blocks.js';
import type { Commit } from '../../store/ledger.js';
import type { Tables } from '../../store/store.js';
import { Archive } from '../files/archive.js';
import type { Gateway } from '../gateway.js';
import { familyFlow } from '../../rules/validation/find-flow.js';
import { BlockWriter } from '../commit/block-writer.js';
import { Compilation } from './compilation.js';
import { FlagChanges } from '../confidentiality/flag-changes.js';
import { propagateFlags } from '../confidentiality/propagate-flags.js';
import { InputCache } from './input-cache.js';

/** Derives a flow's series, and receives them as a transmission. It works under the lock, so no input changes meanwhile. */
export async function compile(gateway: Gateway, caller: Caller, name: string, dryRun = false): Promise<Receipt> {
  requireCompiler(caller, 'compile');
  const work = (tables: Tables): Promise<Receipt> => compileIn(gateway, tables, caller, name, dryRun);
  return dryRun ? work(gateway.store.read) : gateway.store.write(work);
}

async function compileIn(
  gateway: Gateway,
  tables: Tables,
  sender: Caller,
  name: string,
  dryRun: boolean,
): Promise<Receipt> {
  const { catalogue, commit: previous } = await gateway.snapshot(tables);
  const flow = familyFlow(catalogue.flows, name);
  const derivations = gateway.definitions.derivations.filter(({ result }) => result.flow === flow.label);
  if (derivations.length === 0)
    throw new GatewayError(
      'unprocessable',
      `${flow.identity.id} has nothing to compile: its family file has no derivations.`,
    );
  const context: TransmissionContext = {
    sender,
    receivedAt: gateway.clock(),
    findings: new Findings(),
    counts: noCounts(),
  };
  const [blocks, flags, commitId] = [new BlockWriter(tables.blocks), new FlagChanges(), previous.id + 1];
  const compilation = new Compilation(
    flow,
    new InputCache(blocks, catalogue.flows, previous.id),
    await tables.derived.of(flow.label),
    commitId,
    context,
  );
  try {
    for await (const changes of compilation.run(derivations)) {
      if (dryRun) continue;
      flags.see(flow, changes);
      await blocks.append(
        flow.label,
        commitId,
        changes.map(({ key, stored, change }) => pack(key.text, stored, change)),
      );
    }
  } finally {
    await blocks.done;
  }
  for (const shortfall of compilation.shortfalls)
    context.findings.warning('not-derived', { key: shortfall.key, period: shortfall.first }, messageOf(shortfall));
  const report = await new Archive(
    () => Readable.from([Buffer.from(reportOf(flow, previous, compilation))]),
    !dryRun,
  ).finish();

  const receiptOf = (commit?: Commit): Receipt => ({
    status: 'accepted',
    flows: [flow.identity.id],
    sender: sender.name,
    note: `Compilation of ${flow.identity.id}`,
    receivedAt: context.receivedAt.toISOString(),
    committedAt: commit?.time.toISOString() ?? null,
    sha256: report.sha256,
    counts: context.counts,
    ...context.findings.list(),
  });
  if (dryRun) return receiptOf();
  const id = await tables.transmissions.nextId();
  await tables.transmissions.addFile(id, report.parts());
  await tables.derived.save(flow.label, compilation.provenances);
  await propagateFlags(gateway, tables, commitId, flags, flow.label);
  const receipt = { id, ...receiptOf(await tables.ledger.commit(previous, id, gateway.clock(), context.receivedAt)) };
  await tables.transmissions.add({ receipt, accountId: sender.accountId });
  return receipt;
}

function messageOf({ reason, first, last }: NotDerived): string {
  return first && last && !first.equals(last) ? `From ${first.text} to ${last.text}: ${reason}` : reason;
}

/** What is kept as the transmission's file. The values are in the ledger, and a receipt lists only the first shortfalls. */
function reportOf({ label }: Flow, { time }: Commit, { shortfalls }: Compilation): string {
  const lines = shortfalls.map(({ key, first, last, reason }) =>
    [key.text, first?.text, last?.text, reason].join('\t'),
  );
  return [
    `Compilation of ${label} from the data as of ${time.toISOString()}. Not derived:`,
    'key\tfrom\tto\treason',
    ...lines,
    '',
  ].join('\n');
}
