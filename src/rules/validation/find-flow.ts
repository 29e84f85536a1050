/*
 * Finds the dataflow that a request or a file means. A reference may leave out the agency and the version, and a file
 * may name a DSD or a provision agreement in place of a flow.
 *
 * Example: a file names only a DSD, and two flows use that DSD. If one of them has a family file, the data go there.
 * If nothing sets one apart, the error lists both flows.
 */

import { GatewayError } from '../../model/errors.js';
import { providerOf, type Flow } from '../../model/families/flow.js';
import { parseFlowReference } from '../../model/queries/query.js';
import { formatReference, refersTo, type Reference } from '../../model/structures/identity.js';
import { keepLatestVersions } from '../../model/structures/version.js';
import { quote } from '../../model/text.js';
import type { StructureReference } from '../../model/transmissions/sink.js';
import { suggest } from './suggest.js';

/** The flows that a file may be for. */
export interface KnownFlows {
  readonly flows: readonly Flow[];
  /** Whether the file is read without a store. Nobody can load a structure then, so the advice is another. */
  readonly isWithoutStore?: boolean;
}

const ADVICE_WITHOUT_STORE = 'Give a structure message that defines it, with the "structure" option.';

/**
 * Returns the flow that a reference names, in its latest version if the reference gives none.
 * Throws an error with advice if no flow fits, or if several do.
 */
export function findFlow(flows: readonly Flow[], reference: Reference): Flow {
  return findKnownFlow({ flows }, reference);
}

function findKnownFlow({ flows, isWithoutStore }: KnownFlows, reference: Reference): Flow {
  const named = flows.filter((flow) => refersTo(reference, flow.identity));
  if (named.length > 0)
    return requireSingleFlow(
      keepLatestVersions(named, (flow) => flow.identity),
      reference,
    );
  const suggestedId = suggest(
    reference.id,
    flows.map(({ identity }) => identity.id),
  );
  const suggestion = flows.find(({ identity }) => identity.id === suggestedId)?.label;
  const remedy = isWithoutStore ? ADVICE_WITHOUT_STORE : 'A compiler adds flows with "structures load".';
  const advice = suggestion ? `Did you mean ${suggestion}?` : remedy;
  throw new GatewayError('not-found', `The flow ${quote(formatReference(reference))} is not known. ${advice}`);
}

/**
 * Returns the flow for a file's data. That is the flow which the file names, directly or through a DSD or a provision
 * agreement, or else the sender's `flow` option in `given`. Throws if the option contradicts the file.
 */
export function chooseFlow(
  known: KnownFlows,
  namedInFile: StructureReference | undefined,
  given: string | undefined,
): Flow {
  const wanted = given === undefined ? undefined : findKnownFlow(known, parseFlowReference(given));
  if (!namedInFile) {
    if (wanted) return wanted;
    throw new GatewayError('not-found', 'The file does not name its flow. Give it with the "flow" option.');
  }
  const { type, reference } = namedInFile;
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
  if (type === 'dataflow') return findKnownFlow(known, reference);
  const candidates = known.flows.filter(fits);
  const preferred = candidates.filter((flow) => flow.ownsStructure);
  if (candidates.length > 0) return requireSingleFlow(preferred.length > 0 ? preferred : candidates, reference);
  const advice = known.isWithoutStore
    ? ADVICE_WITHOUT_STORE
    : 'A compiler loads it, and a dataflow for it, with "structures load".';
  throw new GatewayError('not-found', `No known flow has the ${kind} ${quote(formatReference(reference))}. ${advice}`);
}

/** Returns the only candidate, or the only one that has a family file. Otherwise it throws an error that lists them. */
function requireSingleFlow(candidates: readonly Flow[], reference: Reference): Flow {
  const families = candidates.filter((flow) => flow.family);
  const preferred = families.length > 0 ? families : candidates;
  if (preferred.length === 1) return preferred[0]!;
  const labels = candidates.map(({ label }) => label).join(', ');
  throw new GatewayError(
    'invalid',
    `${quote(formatReference(reference))} fits several flows: ${labels}. Name one in full.`,
  );
}

/**
 * Returns the flow with a name, whose id may be in upper or lower case. Throws unless the flow has a family file,
 * because only such flows have deadlines, quality checks and derivations.
 */
export function findFamilyFlow(flows: readonly Flow[], name: string): Flow {
  const reference = parseFlowReference(name);
  const ids = flows.map(({ identity }) => identity.id);
  const id = ids.includes(reference.id)
    ? undefined
    : ids.find((candidate) => candidate.toLowerCase() === reference.id.toLowerCase());
  const flow = findFlow(flows, { ...reference, id: id ?? reference.id });
  if (!flow.family)
    throw new GatewayError(
      'not-found',
      `${flow.identity.id} has no family file, and so no reporting cycle, checks or derivations.`,
    );
  return flow;
}
