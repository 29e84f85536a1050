import { labelOf } from '../../model/structures/artefact.js';
import { GatewayError } from '../../model/errors.js';
import type { Flow } from '../../model/families/flow.js';
import { formatReference, VERSION } from '../../model/structures/identity.js';
import { CONTEXTS, type Names, type FlowSelection, type StructureQuery } from '../../model/queries/query.js';
import { quote } from '../../model/text.js';
import { matching } from '../../rules/structures/selection.js';
import type { Catalogue } from '../catalogue.js';
import type { Gateway } from '../gateway.js';
import { withProviders } from './providers.js';

/** A flow that a query reaches: whole, or through the agreement of one area. */
export interface Target {
  readonly flow: Flow;
  readonly area?: string;
}

/** The flows that a scope names, at least one. Throws if there is none. */
export async function resolveFlows(
  gateway: Gateway,
  catalogue: Catalogue,
  scope: FlowSelection,
  flows = catalogue.flows,
): Promise<Target[]> {
  const { context } = scope;
  const { artefacts } =
    (context ?? 'provisionagreement') === 'provisionagreement' ? await withProviders(gateway, catalogue) : catalogue;
  const found = matching([...artefacts.values()], { ...scope, types: context ? [context] : CONTEXTS });
  const labels = new Set(found.map(labelOf));
  const targets = flows.flatMap((flow): Target[] => {
    if (labels.has(labelOf({ ...flow.identity, type: 'dataflow' })) || labels.has(labelOf(flow.structure.definition)))
      return [{ flow }];
    const areas = found.flatMap((one) =>
      one.type === 'provisionagreement' && formatReference(one.flow) === flow.label ? one.provider.id : [],
    );
    return [...new Set(areas)].map((area) => ({ flow, area }));
  });
  if (targets.length === 0) throw notFoundError(context ?? CONTEXTS.join(' or '), scope);
  return targets;
}

/** A name that is not known is an error. A listing that happens to be empty has no results. */
export function notFoundError(
  what: string,
  { agencies, ids, versions, items }: Names & Pick<StructureQuery, 'items'>,
): GatewayError {
  const exact = versions?.filter((version) => VERSION.test(version));
  const asked = Object.entries({ agency: agencies, id: ids, version: exact, item: items }).flatMap(([name, wanted]) =>
    wanted?.length ? `the ${name} ${quote(wanted.join('+'))}` : [],
  );
  return new GatewayError(
    ids ? 'not-found' : 'no-results',
    `There is no ${what}${asked.length > 0 ? ` with ${asked.join(' and ')}` : ''}.`,
  );
}
