import { GatewayError } from '../../model/errors.js';
import { providerOf, type Flow } from '../../model/families/flow.js';
import { formatReference, refersTo, type Reference } from '../../model/structures/identity.js';
import { parseFlow } from '../../model/queries/query.js';
import type { StructureReference } from '../../model/transmissions/sink.js';
import { quote } from '../../model/text.js';
import { latestVersions } from '../../model/structures/version.js';
import { suggest } from './suggest.js';

/** The one flow that a reference means. Throws, saying what would be right, if there is none or there are several. */
export function findFlow(flows: readonly Flow[], reference: Reference): Flow {
  const named = flows.filter((flow) => refersTo(reference, flow.identity));
  if (named.length > 0)
    return theOne(
      latestVersions(named, (flow) => flow.identity),
      reference,
    );
  const meant = suggest(
    reference.id,
    flows.map(({ identity }) => identity.id),
  );
  const advice = flows.find(({ identity }) => identity.id === meant)?.label;
  const rest = advice ? `Did you mean ${advice}?` : 'A compiler adds flows with "structures load".';
  throw new GatewayError('not-found', `The flow ${quote(formatReference(reference))} is not known. ${rest}`);
}

/** A file's flow is the one that it names, else that of the DSD that it names, else the one that the caller gives. */
export function chooseFlow(
  flows: readonly Flow[],
  subject: StructureReference | undefined,
  given: string | undefined,
): Flow {
  const wanted = given === undefined ? undefined : findFlow(flows, parseFlow(given));
  if (!subject) {
    if (wanted) return wanted;
    throw new GatewayError('not-found', 'The file does not name its flow. Give it with the "flow" option.');
  }
  const { type, reference } = subject;
  const fits = (flow: Flow): boolean =>
    type === 'provisionagreement'
      ? providerOf(flow, reference) !== undefined
      : refersTo(reference, type === 'dataflow' ? flow.identity : flow.structure.definition);
  const kind = { dataflow: 'flow', datastructure: 'DSD', provisionagreement: 'provision agreement' }[type];
  if (wanted) {
    if (fits(wanted)) return wanted;
    const named = `${kind} ${quote(formatReference(reference))}`;
    throw new GatewayError('invalid', `The file is for the ${named}, but the "flow" option says ${wanted.label}.`);
  }
  if (type === 'dataflow') return findFlow(flows, reference);
  const users = flows.filter(fits);
  const owners = users.filter((flow) => flow.ownsStructure);
  if (users.length > 0) return theOne(owners.length > 0 ? owners : users, reference);
  const advice = 'A compiler loads it, and a dataflow for it, with "structures load".';
  throw new GatewayError('not-found', `No known flow has the ${kind} ${quote(formatReference(reference))}. ${advice}`);
}

function theOne(candidates: readonly Flow[], reference: Reference): Flow {
  const families = candidates.filter((flow) => flow.family);
  const [flow, other] = families.length > 0 ? families : candidates;
  if (flow && !other) return flow;
  const labels = candidates.map(({ label }) => label).join(', ');
  throw new GatewayError(
    'invalid',
    `${quote(formatReference(reference))} fits several flows: ${labels}. Name one in full.`,
  );
}

/** The flow with that name in any case, which must have a family file: only those have deadlines and reports. */
export function familyFlow(flows: readonly Flow[], name: string): Flow {
  const reference = parseFlow(name);
  const ids = flows.map(({ identity }) => identity.id);
  const id = ids.includes(reference.id)
    ? undefined
    : ids.find((one) => one.toLowerCase() === reference.id.toLowerCase());
  const flow = findFlow(flows, { ...reference, id: id ?? reference.id });
  if (!flow.family)
    throw new GatewayError(
      'not-found',
      `${flow.identity.id} has no family file, and so no reporting cycle, checks or derivations.`,
    );
  return flow;
}
