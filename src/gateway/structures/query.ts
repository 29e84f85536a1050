import type { SchemaRequest } from '../../formats/sdmx-ml-data/schema.js';
import { GatewayError } from '../../model/errors.js';
import type { StructureMessage } from '../../model/queries/message.js';
import type { FlowSelection, StructureQuery } from '../../model/queries/query.js';
import { TIME_PERIOD } from '../../model/structures/structure.js';
import { allowedCodes } from '../../rules/validation/constraints.js';
import { checkLayout } from '../../rules/query/sort.js';
import { selectStructures } from '../../rules/structures/selection.js';
import type { Gateway } from '../gateway.js';
import { withProviders } from './providers.js';
import { notFoundError, resolveFlows } from './resolve-flows.js';

export interface StructureAnswer {
  /** The same query gets the same content for as long as this stays the same. */
  readonly version: string;
  readonly message: StructureMessage;
}

/** Structures are open to everyone. Throws if none match. */
export async function queryStructures(gateway: Gateway, query: StructureQuery): Promise<StructureAnswer> {
  const { catalogue } = await gateway.snapshot();
  const { artefacts, version } = await withProviders(gateway, catalogue);
  const excerpts = selectStructures(artefacts, catalogue.flows, query);
  if (excerpts.length === 0) throw notFoundError(query.types?.join(' or ') ?? 'structure', query);
  return { version, message: { prepared: gateway.clock(), excerpts } };
}

export interface SchemaQuery extends FlowSelection {
  readonly observationDimension?: string;
  readonly deletion: boolean;
}

/** What the schema of one DSD, flow or agreement is made from. */
export async function querySchema(
  gateway: Gateway,
  query: SchemaQuery,
): Promise<{ version: string; request: SchemaRequest }> {
  const { catalogue } = await gateway.snapshot();
  const { observationDimension = TIME_PERIOD, deletion } = query;
  const flows = query.context === 'datastructure' ? catalogue.bareStructures : catalogue.flows;
  const [target, another] = await resolveFlows(gateway, catalogue, query, flows);
  if (another)
    throw new GatewayError(
      'invalid',
      `A schema is of one ${query.context}, and the path names several. Give its agency, id and version.`,
    );
  const { flow, area } = target!;
  checkLayout(observationDimension, flow);
  return {
    version: catalogue.fingerprint,
    request: { flow, allowed: allowedCodes(flow, area), observationDimension, deletion },
  };
}
