import { GatewayError } from '../../model/errors.js';
import type { DataMessage, ReturnedArtefact } from '../../model/queries/message.js';
import type { Period } from '../../model/data/period.js';
import type { DataQuery } from '../../model/queries/query.js';
import type { Caller } from '../../model/access/caller.js';
import { TIME_PERIOD } from '../../model/structures/structure.js';
import { quote } from '../../model/text.js';
import { Availability, sizeOfSeries, sizeWithin, type SeriesSize } from '../../rules/query/availability.js';
import { UsedItems } from '../../rules/structures/partial-schemes.js';
import type { Gateway } from '../gateway.js';
import { PROVIDERS, withProviders } from '../structures/providers.js';
import { QueryPlan } from './plan.js';
import type { StructureAnswer } from '../structures/query.js';
import { summariesOf } from '../series/summaries.js';

export const AVAILABILITY_REFERENCES = [
  'none',
  'all',
  'dataflow',
  'datastructure',
  'conceptscheme',
  'codelist',
  'valuelist',
  'dataproviderscheme',
] as const;

export interface AvailabilityQuery extends DataQuery {
  readonly mode: 'exact' | 'available';
  /** The dimensions that are asked about, if not all. */
  readonly components?: readonly string[];
  readonly references: readonly string[];
}

/** What data each flow has for a query, as far as the reader can see. */
export async function availabilityIn(
  gateway: Gateway,
  caller: Caller,
  plan: QueryPlan,
  mode: AvailabilityQuery['mode'],
): Promise<Availability[]> {
  const found: Availability[] = [];
  for (const part of plan.parts) {
    const { flow, selection, seriesFilter } = part;
    const availability = new Availability(flow, selection, mode);
    if (plan.hasChanges || plan.until !== plan.snapshot.commit || seriesFilter.keepsObservation) {
      const dataSets = await plan.dataSetsOf(part, [...new Set([selection, ...availability.selections])]);
      for (const extent of await extentsIn(dataSets ?? [])) availability.add(extent);
    } else {
      const within = seriesFilter.keepsPeriod && sizeWithin(seriesFilter.keepsPeriod);
      for (const summary of await summariesOf(gateway, flow, plan.until, caller)) {
        const extent = within ? within(summary.key, summary.runs) : summary;
        if (extent.observations > 0 && (seriesFilter.keepsSeries?.(summary.attributes) ?? true))
          availability.add(extent);
      }
    }
    found.push(availability);
  }
  return found;
}

/** A constraint for each flow that has data, and the artefacts that those refer to. Throws if none has. */
export async function queryAvailability(
  gateway: Gateway,
  caller: Caller,
  query: AvailabilityQuery,
): Promise<StructureAnswer> {
  const { components, references, mode } = query;
  const plan = await QueryPlan.of(gateway, caller, query);
  const odd = components?.find(
    (id) => id !== TIME_PERIOD && plan.parts.every(({ flow }) => flow.structure.positionOf(id) === undefined),
  );
  if (odd !== undefined)
    throw new GatewayError('invalid', `The component ${quote(odd)} in the path is not a dimension of the data.`);
  const found = (await availabilityIn(gateway, caller, plan, mode)).filter(({ isEmpty }) => !isEmpty);
  if (found.length === 0) throw plan.noResults();
  const used = new UsedItems();
  const constraints = found.map((availability, at) => {
    const constraint = availability.constraint(components);
    const { structure, identity } = availability.flow;
    const codesOf = (id: string): Iterable<string> | undefined =>
      availability.codes[structure.positionOf(id) ?? -1]?.keys();
    const { dimensions, time } = structure.definition;
    used.add({ ...identity, type: 'dataflow' }, undefined);
    used.add(structure.definition, undefined);
    used.addComponents(
      [...dimensions, ...(time ? [time] : [])].filter(({ id }) => components?.includes(id) ?? true),
      codesOf,
    );
    used.add({ agency: identity.agency, ...PROVIDERS }, availability.codes[structure.areaIndex ?? -1]?.keys() ?? []);
    // Several agreements of one flow each have their own.
    return found.findIndex(({ flow }) => flow === availability.flow) === at
      ? constraint
      : { ...constraint, id: `${constraint.id}_${at + 1}` };
  });
  const { artefacts, version } = await withProviders(gateway, plan.snapshot.catalogue);
  const relatives = [...artefacts.values()].filter(
    (one) => used.has(one) && (references.includes('all') || references.includes(one.type)),
  );
  const excerpts = [...constraints, ...relatives.map((one) => used.cut(one))].map((artefact): ReturnedArtefact => ({
    artefact,
    extent: 'full',
  }));
  return { version: plan.version + version, message: { prepared: gateway.clock(), excerpts } };
}

/** A series may be in several data sets of a delta. */
async function extentsIn(dataSets: DataMessage['dataSets']): Promise<Iterable<SeriesSize>> {
  const extents = new Map<string, SeriesSize>();
  const outer = (a: Period | undefined, b: Period | undefined, earlier: boolean): Period | undefined =>
    a && b ? (a.isBefore(b) === earlier ? a : b) : (a ?? b);
  for await (const dataSet of dataSets) {
    for await (const batch of dataSet.series()) {
      for (const series of batch) {
        const [own, other] = [sizeOfSeries(series), extents.get(series.key.text)];
        const [first, last] = [outer(own.first, other?.first, true), outer(own.last, other?.last, false)];
        extents.set(own.key.text, {
          key: own.key,
          observations: own.observations + (other?.observations ?? 0),
          first,
          last,
        });
      }
    }
  }
  return extents.values();
}
