import type { SchemaRequest } from '../../formats/sdmx-ml-data/schema.js';
import { GatewayError } from '../../model/errors.js';
import type { StructureMessage } from '../../model/queries/message.js';
import type { FlowSelection, StructureQuery } from '../../model/queries/query.js';
import { TIME_PERIOD } from '../../model/structures/structure.js';
import { checkLayout } from '../../rules/query/sort.js';
import { selectStructures } from '../../rules/structures/selection.js';
import { listAllowedCodes } from '../../rules/validation/constraints.js';
import type { Gateway } from '../gateway.js';
import { addProviders } from './providers.js';
import { notFoundError, resolveFlows } from './resolve-flows.js';

/** The answer to a structure query or an availability query. */
export interface StructureAnswer {
  /** While this text stays the same, the same query gets the same content. */
  readonly version: string;
  readonly message: StructureMessage;
}

/** Answers a structure query, and throws if nothing matches. It needs no caller, as structures are open to everyone. */
export async function queryStructures(gateway: Gateway, query: StructureQuery): Promise<StructureAnswer> {
  const { catalogue } = await gateway.snapshot();
  const { artefacts, version } = await addProviders(gateway, catalogue);
  const returned = selectStructures(artefacts, catalogue.flows, query);
  if (returned.length === 0) throw notFoundError(query.types?.join(' or ') ?? 'structure', query);
  return { version, message: { prepared: gateway.clock(), returnedArtefacts: returned } };
}

/** A query for the XML schema of the structure-specific data messages of one DSD, flow or provision agreement. */
export interface SchemaQuery extends FlowSelection {
  /** The `dimensionAtObservation` parameter. The default is TIME_PERIOD. */
  readonly observationDimension?: string;
  /** Whether the schema is for messages that delete data, in which a key may leave dimensions out. */
  readonly deletion: boolean;
}

/** Returns what the schema writer needs, with the codes that constraints allow. Throws unless one artefact matches. */
export async function querySchema(
  gateway: Gateway,
  query: SchemaQuery,
): Promise<{ version: string; request: SchemaRequest }> {
  const { catalogue } = await gateway.snapshot();
  const { observationDimension = TIME_PERIOD, deletion } = query;
  const flows = query.context === 'datastructure' ? catalogue.bareStructures : catalogue.flows;
  const resolved = await resolveFlows(gateway, catalogue, query, flows);
  if (resolved.length > 1)
    throw new GatewayError(
      'invalid',
      `A schema is of one ${query.context}, and the path names several. Give its agency, id and version.`,
    );
  const { flow, area } = resolved[0]!;
  checkLayout(observationDimension, flow);
  return {
    version: catalogue.fingerprint,
    request: { flow, allowed: listAllowedCodes(flow, area), observationDimension, deletion },
  };
}
