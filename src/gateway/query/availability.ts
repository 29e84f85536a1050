/*
 * Answers SDMX availability queries: which codes and periods have data, without the data themselves.
 * For example, for the key M..A20 in the mode `exact`, the answer lists the areas that have a monthly series for A20.
 * In the mode `available` it also lists the other items that have monthly series, since one could be chosen for A20.
 */
import type { Caller } from '../../model/access/caller.js';
import type { Period } from '../../model/data/period.js';
import { GatewayError } from '../../model/errors.js';
import type { DataMessage, ReturnedArtefact } from '../../model/queries/message.js';
import type { DataQuery } from '../../model/queries/query.js';
import { TIME_PERIOD } from '../../model/structures/structure.js';
import { quote } from '../../model/text.js';
import { Availability, buildSizeCounter, sizeOfSeries, type SeriesSize } from '../../rules/query/availability.js';
import { UsedItems } from '../../rules/structures/partial-schemes.js';
import type { Gateway } from '../gateway.js';
import { addProviders, PROVIDER_SCHEME } from '../structures/providers.js';
import type { StructureAnswer } from '../structures/query.js';
import { QueryPlan } from './plan.js';

/** The values that the `references` parameter of an availability query may have. */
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

/** A data query that asks which data there are, and not for the data. */
export interface AvailabilityQuery extends DataQuery {
  /**
   * With `exact`, each dimension lists the codes of the series that the query selects. With `available`, it lists the
   * codes that would find data if they replaced the query's choice in that dimension.
   */
  readonly mode: 'exact' | 'available';
  /** The dimensions that the answer lists. The default is all of them. */
  readonly components?: readonly string[];
  /** The types of artefact to return with the constraints, from `AVAILABILITY_REFERENCES`. */
  readonly references: readonly string[];
}

/** Returns the availability for each of a plan's flows. It counts only the series that the caller may see. */
export async function readAvailability(plan: QueryPlan, mode: AvailabilityQuery['mode']): Promise<Availability[]> {
  const availabilities: Availability[] = [];
  for (const flowPlan of plan.flowPlans) {
    const { flow, selection, seriesFilter } = flowPlan;
    const availability = new Availability(flow, selection, mode);
    // The cached summaries have only the current periods and series attributes. Any other query must read the data.
    if (plan.asksForChanges || !plan.isCurrent || seriesFilter.keepsObservation) {
      const dataSets = await plan.readDataSets(flowPlan, [...new Set([selection, ...availability.selections])]);
      for (const size of await measureSeries(dataSets ?? [])) availability.add(size);
    } else {
      const measureWithinPeriods = seriesFilter.keepsPeriod && buildSizeCounter(seriesFilter.keepsPeriod);
      for (const summary of await plan.viewOf(flow).summaries()) {
        const size = measureWithinPeriods ? measureWithinPeriods(summary.key, summary.periodRanges) : summary;
        if (size.observations > 0 && (seriesFilter.keepsSeries?.(summary.attributes) ?? true)) availability.add(size);
      }
    }
    availabilities.push(availability);
  }
  return availabilities;
}

/**
 * Returns a structure message with a constraint for each flow that has data, and with the artefacts that `references`
 * asks for, cut down to the items in use. Throws if no flow has data for the query.
 */
export async function queryAvailability(
  gateway: Gateway,
  caller: Caller,
  query: AvailabilityQuery,
): Promise<StructureAnswer> {
  const { components, references, mode } = query;
  const plan = await QueryPlan.create(gateway, caller, query);
  const unknownId = components?.find(
    (id) => id !== TIME_PERIOD && plan.flowPlans.every(({ flow }) => flow.structure.positionOf(id) === undefined),
  );
  if (unknownId !== undefined)
    throw new GatewayError('invalid', `The component ${quote(unknownId)} in the path is not a dimension of the data.`);
  const availabilities = (await readAvailability(plan, mode)).filter(({ isEmpty }) => !isEmpty);
  if (availabilities.length === 0) throw plan.noResultsError();
  const used = new UsedItems();
  const constraints = availabilities.map((availability, index) => {
    const constraint = availability.toConstraint(components);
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
    const areas = availability.codes[structure.areaIndex ?? -1]?.keys() ?? [];
    used.add({ agency: identity.agency, ...PROVIDER_SCHEME }, areas);
    // A query can reach one flow through several provision agreements. Each gets a constraint, and the ids must differ.
    const isFirstOfFlow = availabilities.findIndex(({ flow }) => flow === availability.flow) === index;
    return isFirstOfFlow ? constraint : { ...constraint, id: `${constraint.id}_${index + 1}` };
  });
  const { artefacts, version } = await addProviders(gateway, plan.snapshot.catalogue);
  const referenced = [...artefacts.values()]
    .filter((artefact) => used.has(artefact) && (references.includes('all') || references.includes(artefact.type)))
    .map((artefact) => used.cut(artefact));
  const returned = [...constraints, ...referenced].map((artefact): ReturnedArtefact => ({ artefact, extent: 'full' }));
  const dataVersion = plan.versionFor(mode === 'exact' ? 'selection' : 'flow');
  return { version: dataVersion + version, message: { prepared: gateway.clock(), returnedArtefacts: returned } };
}

/**
 * Returns the number of observations and the first and last period of each series. A series can be in several data
 * sets of a delta or a history, and its size is then the total over all of them.
 */
async function measureSeries(dataSets: DataMessage['dataSets']): Promise<Iterable<SeriesSize>> {
  const sizes = new Map<string, SeriesSize>();
  for await (const dataSet of dataSets) {
    for await (const batch of dataSet.series()) {
      for (const series of batch) {
        const size = sizeOfSeries(series);
        const total = sizes.get(series.key.text);
        sizes.set(size.key.text, {
          key: size.key,
          observations: size.observations + (total?.observations ?? 0),
          first: earlierOf(size.first, total?.first),
          last: laterOf(size.last, total?.last),
        });
      }
    }
  }
  return sizes.values();
}

function earlierOf(a: Period | undefined, b: Period | undefined): Period | undefined {
  if (!a || !b) return a ?? b;
  return a.isBefore(b) ? a : b;
}

function laterOf(a: Period | undefined, b: Period | undefined): Period | undefined {
  if (!a || !b) return a ?? b;
  return a.isBefore(b) ? b : a;
}
