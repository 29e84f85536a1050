import { actorOf } from '../../model/access/audit.js';
import { isGranted, requireCompiler, type Caller } from '../../model/access/caller.js';
import { GatewayError } from '../../model/errors.js';
import { ID_PATTERN } from '../../model/structures/identity.js';
import { quote } from '../../model/text.js';
import type { FindingStatus, QualityFinding, Remark } from '../../model/transmissions/quality-finding.js';
import { findFamilyFlow } from '../../rules/validation/find-flow.js';
import type { FindingFilter } from '../../store/quality-findings.js';
import type { Tables } from '../../store/store.js';
import type { Gateway } from '../gateway.js';

/** Selects a page of quality findings. A filter that is left out matches every finding. */
export interface FindingQuery {
  readonly status?: FindingStatus;
  readonly flow?: string;
  readonly areas?: readonly string[];
  /** The id of a transmission whose findings are wanted. */
  readonly transmission?: number;
  /** Lists only the findings with a lower id. It comes from the previous page. */
  readonly before?: number;
  readonly limit: number;
}

/**
 * Returns a page of the findings that the caller may see, newest first, and their number over all pages.
 * If there is a next page, `before` is the value that asks for it.
 */
export async function listFindings(
  gateway: Gateway,
  caller: Caller,
  query: FindingQuery,
): Promise<{ findings: QualityFinding[]; total: number; before?: number }> {
  const table = gateway.store.read.findings;
  const accessFilter = await buildAccessFilter(gateway, caller, query);
  const filter = { status: query.status, transmission: query.transmission, ...accessFilter };
  // One row more than the page holds shows whether there is a next page.
  const rows = await table.list(filter, query.limit + 1, query.before);
  const findings = rows.slice(0, query.limit);
  return {
    findings,
    total: await table.count(filter),
    before: rows.length > query.limit ? findings.at(-1)!.id : undefined,
  };
}

/**
 * Records an explanation, from the area's reporter or a compiler, of why the data of an open finding are right. It
 * replaces any earlier one. The finding stays open until a compiler accepts it.
 */
export function explainFinding(
  gateway: Gateway,
  caller: Caller,
  id: number,
  text: string | undefined,
): Promise<QualityFinding> {
  return updateOpenFinding(gateway, caller, id, (finding) => {
    if (!text?.trim()) throw new GatewayError('invalid', 'An explanation needs a text. Give it as "reason".');
    return Promise.resolve({ ...finding, explanation: makeRemark(gateway, caller, text) });
  });
}

/**
 * Closes a finding for as long as the values that it is about stay the same. Only a compiler may do so, and it must
 * give a reason unless the finding has been explained.
 */
export function acceptFinding(
  gateway: Gateway,
  caller: Caller,
  id: number,
  reason: string | undefined,
): Promise<QualityFinding> {
  requireCompiler(caller, 'accept an explanation');
  return updateOpenFinding(gateway, caller, id, async (finding, { audit }) => {
    const acceptance = makeRemark(gateway, caller, reason);
    if (!finding.explanation && !acceptance.text)
      throw new GatewayError(
        'conflict',
        `Finding ${id} has no explanation yet. Wait for the reporter's, or give a reason of your own.`,
      );
    // The reason may quote confidential values, so the audit trail gets only the finding's id.
    await audit.add({
      at: gateway.clock(),
      actor: acceptance.by,
      action: 'finding-accepted',
      subject: String(id),
      detail: '',
    });
    return { ...finding, status: 'accepted', acceptance };
  });
}

/** Changes a finding in one transaction. Throws if the caller may not see the finding, or if it is not open. */
async function updateOpenFinding(
  gateway: Gateway,
  caller: Caller,
  id: number,
  change: (finding: QualityFinding, tables: Tables) => Promise<QualityFinding>,
): Promise<QualityFinding> {
  const accessFilter = await buildAccessFilter(gateway, caller, {});
  return gateway.store.write(async (tables) => {
    const [finding] = await tables.findings.list({ ...accessFilter, id }, 1);
    if (!finding) throw new GatewayError('not-found', `You have no finding ${id}.`);
    if (finding.status !== 'open')
      throw new GatewayError('conflict', `Finding ${id} is not open: it is ${finding.status}.`);
    const changed = await change(finding, tables);
    await tables.findings.update(changed);
    return changed;
  });
}

/**
 * Returns a filter for the requested flow and areas, narrowed to what the caller may see. A finding quotes values that
 * may be confidential, so only compilers and the reporter of its flow and area may see it.
 */
async function buildAccessFilter(
  gateway: Gateway,
  caller: Caller,
  { flow: flowName, areas }: Pick<FindingQuery, 'flow' | 'areas'>,
): Promise<FindingFilter> {
  if (caller.role === 'public')
    throw new GatewayError('unauthenticated', "Findings need a reporter's or a compiler's token.");
  if (caller.role === 'consumer') throw new GatewayError('forbidden', 'Findings are for reporters and compilers.');
  const invalidArea = areas?.find((area) => !ID_PATTERN.test(area));
  if (invalidArea !== undefined) throw new GatewayError('invalid', `The area ${quote(invalidArea)} is not a code.`);
  const { catalogue } = await gateway.snapshot();
  const flows = flowName === undefined ? catalogue.flows : [findFamilyFlow(catalogue.flows, flowName)];
  if (caller.role === 'compiler')
    return { flows: flowName === undefined ? undefined : flows.map(({ label }) => label), areas };
  return {
    flows: flows.filter((flow) => isGranted(caller, flow)).map(({ label }) => label),
    // A finding in a flow without REF_AREA has the empty area. A reporter who is granted such a flow has all of it.
    areas: [...caller.areas, ''].filter((area) => areas?.includes(area) ?? true),
  };
}

/** Records who has said something, and when. A blank text counts as none. */
function makeRemark(gateway: Gateway, caller: Caller, text: string | undefined): Remark {
  return { by: actorOf(caller), at: gateway.clock().toISOString(), text: text?.trim() ? text : null };
}
