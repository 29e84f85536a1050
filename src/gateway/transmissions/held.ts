import { GatewayError } from '../../model/errors.js';
import { noCounts, type Receipt } from '../../model/transmissions/receipt.js';
import type { SentDataflow } from '../../model/transmissions/transmission.js';
import { LaterTransmissions, type Coverage } from '../../rules/revisions/supersession.js';
import { POLICY_WARNINGS } from '../../rules/revisions/policy.js';
import type { TransmissionContext } from '../../rules/revisions/context.js';
import { withinScope } from '../../rules/validation/scope.js';
import type { Hold } from '../../store/holds.js';
import type { Tables } from '../../store/store.js';
import { unarchive } from '../files/archive.js';
import type { Gateway, Snapshot } from '../gateway.js';
import { parseTransmission, type ParsedFile } from './parse.js';

/** A held transmission is only its file, so nothing of it can show in a query. This reads the file again. */
export function parseHeldFile(
  gateway: Gateway,
  { catalogue }: Snapshot,
  { id, flow, decimal }: Hold,
): Promise<ParsedFile> {
  // It was within the limits when it came, whatever they are for this process.
  const limits = {
    ...gateway.limits,
    'transmission-bytes': Infinity,
    'document-bytes': Infinity,
    'field-bytes': Infinity,
    nesting: Infinity,
  };
  return parseTransmission(() => unarchive(gateway.store.read.transmissions.file(id)), catalogue.flows, limits, {
    flow,
    decimal,
    keep: false,
  });
}

/** The circumstances of the receipt, with what has overtaken the transmission since. The policy has had its say. */
export async function prepareRelease(
  tables: Tables,
  { flows, findings }: ParsedFile,
  { id, sender }: Hold,
  held: Receipt,
): Promise<{ flows: SentDataflow[]; context: TransmissionContext }> {
  for (const finding of held.findings) if (POLICY_WARNINGS.includes(finding.rule)) findings.restore(finding);
  const overtaking = new Map<string, LaterTransmissions>();
  for (const { flow } of flows)
    overtaking.set(flow.label, new LaterTransmissions(await tables.holds.coverageAfter<Coverage[]>(id, flow.label)));
  return {
    flows: flows.map((sent) => withinScope(sent, sender, findings)),
    context: {
      sender,
      receivedAt: new Date(held.receivedAt),
      findings,
      counts: noCounts(),
      laterTransmissions: overtaking,
    },
  };
}

export async function holdOf(tables: Tables, id: number): Promise<Hold | undefined> {
  return (await tables.holds.all()).find((hold) => hold.id === id);
}

export function notHeld({ id, status }: Receipt): GatewayError {
  return new GatewayError('conflict', `Transmission ${id} is not held: it is ${status}.`);
}
