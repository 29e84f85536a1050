/*
 * A held transmission is stored only as its file, its receipt and a hold. None of its data are in the blocks, so no
 * query can show them. To release it, or to list what it would change, the gateway parses the file again.
 */
import { GatewayError } from '../../model/errors.js';
import { zeroCounts, type Receipt } from '../../model/transmissions/receipt.js';
import type { TransmissionContext } from '../../rules/revisions/context.js';
import { POLICY_WARNINGS } from '../../rules/revisions/policy.js';
import { LaterTransmissions, type Coverage } from '../../rules/revisions/supersession.js';
import { restrictToScope } from '../../rules/validation/scope.js';
import type { Hold } from '../../store/holds.js';
import type { Tables } from '../../store/store.js';
import type { ChangeSource } from '../commit/change-source.js';
import { compareWithStore } from '../commit/compare.js';
import { unarchive } from '../files/archive.js';
import type { Gateway, Snapshot } from '../gateway.js';
import { parseTransmission, type ParsedFile } from './parse.js';

/** A held file was within the limits when it arrived, so it is not refused if this process has lower ones. */
export const NO_SIZE_LIMITS = {
  'transmission-bytes': Infinity,
  'document-bytes': Infinity,
  'field-bytes': Infinity,
  nesting: Infinity,
};

/** Parses the stored file of a held transmission, with the options that it was sent with and today's structures. */
export function parseHeldFile(gateway: Gateway, { catalogue }: Snapshot, hold: Hold): Promise<ParsedFile> {
  const { id, flow, decimal, ignoreColumns } = hold;
  const file = (): AsyncIterable<Buffer> => unarchive(gateway.store.read.transmissions.file(id));
  const limits = { ...gateway.limits, ...NO_SIZE_LIMITS };
  return parseTransmission(file, catalogue.flows, limits, { flow, decimal, ignoreColumns, keepFile: false });
}

/**
 * Returns the changes that a held transmission makes if it is released now. Observations that a later transmission has
 * sent are skipped. The revision policy was applied on arrival and is not applied again, but its warnings are kept.
 */
export async function prepareRelease(
  tables: Tables,
  { flows, findings }: ParsedFile,
  { id, sender }: Hold,
  held: Receipt,
  changeListener?: TransmissionContext['changeListener'],
): Promise<ChangeSource> {
  for (const finding of held.findings) if (POLICY_WARNINGS.includes(finding.rule)) findings.restore(finding);
  const laterTransmissions = new Map<string, LaterTransmissions>();
  for (const { flow } of flows) {
    const coverage = await tables.holds.coverageAfter<Coverage[]>(id, flow.label);
    laterTransmissions.set(flow.label, new LaterTransmissions(coverage));
  }
  const sent = flows.map((dataflow) => restrictToScope(dataflow, sender, findings));
  const receivedAt = new Date(held.receivedAt);
  return compareWithStore(sent, {
    sender,
    receivedAt,
    findings,
    counts: zeroCounts(),
    laterTransmissions,
    changeListener,
  });
}

/** Finds the hold of a transmission. It returns undefined if the transmission is not held, or no longer is. */
export async function findHold(tables: Tables, id: number): Promise<Hold | undefined> {
  return (await tables.holds.all()).find((hold) => hold.id === id);
}

/** Returns the error for a request that only makes sense for a held transmission. */
export function notHeldError({ id, status }: Receipt): GatewayError {
  return new GatewayError('conflict', `Transmission ${id} is not held: it is ${status}.`);
}
