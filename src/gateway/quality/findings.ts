import { actorOf } from '../../model/access/audit.js';
import { GatewayError } from '../../model/errors.js';
import { ID } from '../../model/structures/identity.js';
import type { FindingStatus, QualityFinding, Remark } from '../../model/transmissions/quality-finding.js';
import { isGranted, requireCompiler, type Caller } from '../../model/access/caller.js';
import { quote } from '../../model/text.js';
import type { FindingFilter } from '../../store/quality-findings.js';
import type { Tables } from '../../store/store.js';
import type { Gateway } from '../gateway.js';
import { familyFlow } from '../../rules/validation/find-flow.js';

export interface FindingQuery {
  /** Without it, those of any status. */
  readonly status?: FindingStatus;
  readonly flow?: string;
  readonly areas?: readonly string[];
  readonly transmission?: number;
  readonly before?: number;
  readonly limit: number;
}

/** A page of the findings that a reader may see, newest first, and where the next page begins if there is one. */
export async function listFindings(
  gateway: Gateway,
  caller: Caller,
  query: FindingQuery,
): Promise<{ findings: QualityFinding[]; total: number; before?: number }> {
  const { findings: table } = gateway.store.read;
  const filter = { status: query.status, transmission: query.transmission, ...(await scopeOf(gateway, caller, query)) };
  const found = await table.list(filter, query.limit + 1, query.before);
  const findings = found.slice(0, query.limit);
  return {
    findings,
    total: await table.count(filter),
    before: found.length > query.limit ? findings.at(-1)!.id : undefined,
  };
}

/** The area's reporter says why the data are right. A later explanation takes the place of this one. */
export function explainFinding(
  gateway: Gateway,
  caller: Caller,
  id: number,
  text: string | undefined,
): Promise<QualityFinding> {
  return amend(gateway, caller, id, (finding) => {
    if (!text?.trim()) throw new GatewayError('invalid', 'An explanation needs a text. Give it as "reason".');
    return Promise.resolve({ ...finding, explanation: remarkOf(gateway, caller, text) });
  });
}

/** A compiler closes a finding for as long as its values stay as they are. */
export function acceptFinding(
  gateway: Gateway,
  caller: Caller,
  id: number,
  reason: string | undefined,
): Promise<QualityFinding> {
  requireCompiler(caller, 'accept an explanation');
  return amend(gateway, caller, id, async (finding, { audit }) => {
    const acceptance = remarkOf(gateway, caller, reason);
    if (!finding.explanation && !acceptance.text)
      throw new GatewayError(
        'conflict',
        `Finding ${id} has no explanation yet. Wait for the reporter's, or give a reason of your own.`,
      );
    // A reason may quote the values, so the trail has only the finding's id.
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

async function amend(
  gateway: Gateway,
  caller: Caller,
  id: number,
  change: (finding: QualityFinding, tables: Tables) => Promise<QualityFinding>,
): Promise<QualityFinding> {
  const scope = await scopeOf(gateway, caller, {});
  return gateway.store.write(async (tables) => {
    const [finding] = await tables.findings.list({ ...scope, id }, 1);
    if (!finding) throw new GatewayError('not-found', `You have no finding ${id}.`);
    if (finding.status !== 'open')
      throw new GatewayError('conflict', `Finding ${id} is not open: it is ${finding.status}.`);
    const changed = await change(finding, tables);
    await tables.findings.update(changed);
    return changed;
  });
}

/** A finding shows values, so it is for the compiler and for the reporter of its area. */
async function scopeOf(
  gateway: Gateway,
  caller: Caller,
  { flow, areas }: Pick<FindingQuery, 'flow' | 'areas'>,
): Promise<FindingFilter> {
  if (caller.role === 'public')
    throw new GatewayError('unauthenticated', "Findings need a reporter's or a compiler's token.");
  if (caller.role === 'consumer') throw new GatewayError('forbidden', 'Findings are for reporters and compilers.');
  const odd = areas?.find((area) => !ID.test(area));
  if (odd !== undefined) throw new GatewayError('invalid', `The area ${quote(odd)} is not a code.`);
  const { flows: all } = (await gateway.snapshot()).catalogue;
  const flows = flow === undefined ? all : [familyFlow(all, flow)];
  if (caller.role === 'compiler')
    return { flows: flow === undefined ? undefined : flows.map(({ label }) => label), areas };
  return {
    flows: flows.filter((one) => isGranted(caller, one)).map(({ label }) => label),
    areas: [...caller.areas, ''].filter((area) => areas?.includes(area) ?? true),
  };
}

function remarkOf(gateway: Gateway, caller: Caller, text: string | undefined): Remark {
  return { by: actorOf(caller), at: gateway.clock().toISOString(), text: text?.trim() ? text : null };
}
