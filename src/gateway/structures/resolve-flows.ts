/*
 * Finds the flows that an SDMX REST 2 path names. The path may name dataflows, DSDs or provision agreements, with
 * wildcards. For example, `datastructure/ECB/ECB_BSI1/1.0` gives every flow that uses that DSD, and
 * `provisionagreement/ECB/BSI_DE/1.0` gives the flow BSI, limited to the area DE.
 */
import { GatewayError } from '../../model/errors.js';
import type { Flow } from '../../model/families/flow.js';
import {
  CONTEXTS,
  type ArtefactSelection,
  type FlowSelection,
  type StructureQuery,
} from '../../model/queries/query.js';
import { labelOf } from '../../model/structures/artefact.js';
import { formatReference, VERSION_PATTERN } from '../../model/structures/identity.js';
import { quote } from '../../model/text.js';
import { findMatchingArtefacts } from '../../rules/structures/selection.js';
import type { Catalogue } from '../catalogue.js';
import type { Gateway } from '../gateway.js';
import { addProviders } from './providers.js';

/** A flow that a query names. */
export interface ResolvedFlow {
  readonly flow: Flow;
  /** The reference area that the query is limited to, if it names the flow through that area's provision agreement. */
  readonly area?: string;
}

/** Returns those of `flows` that a selection names, and throws if there is none. */
export async function resolveFlows(
  gateway: Gateway,
  catalogue: Catalogue,
  selection: FlowSelection,
  flows = catalogue.flows,
): Promise<ResolvedFlow[]> {
  const { context } = selection;
  // Most agreements are made from the accounts, which are read only if the selection can name an agreement.
  const mayNameAgreements = context === undefined || context === 'provisionagreement';
  const { artefacts } = mayNameAgreements ? await addProviders(gateway, catalogue) : catalogue;
  const named = findMatchingArtefacts([...artefacts.values()], { ...selection, types: context ? [context] : CONTEXTS });
  const labels = new Set(named.map(labelOf));
  const resolved = flows.flatMap((flow): ResolvedFlow[] => {
    if (labels.has(labelOf({ ...flow.identity, type: 'dataflow' })) || labels.has(labelOf(flow.structure.definition)))
      return [{ flow }];
    const areas = named.flatMap((artefact) =>
      artefact.type === 'provisionagreement' && formatReference(artefact.flow) === flow.label
        ? artefact.provider.id
        : [],
    );
    return [...new Set(areas)].map((area) => ({ flow, area }));
  });
  if (resolved.length === 0) throw notFoundError(context ?? CONTEXTS.join(' or '), selection);
  return resolved;
}

/**
 * Returns the error for a query that matches no artefact. If the query names an id, the error is `not-found`. If not,
 * the query is a listing that happens to be empty, and the error is `no-results`.
 */
export function notFoundError(
  typeName: string,
  { agencies, ids, versions, items }: ArtefactSelection & Pick<StructureQuery, 'items'>,
): GatewayError {
  const exactVersions = versions?.filter((version) => VERSION_PATTERN.test(version));
  const criteria = Object.entries({ agency: agencies, id: ids, version: exactVersions, item: items }).flatMap(
    ([name, values]) => (values?.length ? `the ${name} ${quote(values.join('+'))}` : []),
  );
  return new GatewayError(
    ids ? 'not-found' : 'no-results',
    `There is no ${typeName}${criteria.length > 0 ? ` with ${criteria.join(' and ')}` : ''}.`,
  );
}
