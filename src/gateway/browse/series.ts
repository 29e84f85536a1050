import type { Flow } from '../../model/families/flow.js';
import type { DataQuery } from '../../model/queries/query.js';
import type { Reference } from '../../model/structures/identity.js';
import { sumSizes, type Availability, type SeriesSize } from '../../rules/query/availability.js';
import { readAvailability } from '../query/availability.js';
import { QueryPlan } from '../query/plan.js';
import type { BrowseContext } from './context.js';

/** One series in a list, without its values. */
export interface SeriesEntry {
  readonly key: string;
  /** The name of each code in the key, in key order. A code without a name is given as it is. */
  readonly names: readonly string[];
  /** The number of observations. */
  readonly observations: number;
  /** The first and the last period that have an observation. */
  readonly first: string | null;
  readonly last: string | null;
}

/** A code that a user can choose in one dimension of a key. */
export interface CodeChoice {
  readonly id: string;
  readonly name: string | null;
  /** How many series the key would select if this were its only code in the dimension. */
  readonly series: number;
  /** Whether the key already has this code. */
  readonly chosen: boolean;
}

/** A page of the series that a key selects, with the codes that could narrow or widen the key. */
export interface SeriesPage {
  /** The number of series that the key selects, and of their observations, over all pages. */
  readonly total: number;
  readonly observations: number;
  readonly dimensions: readonly { readonly id: string; readonly choices: readonly CodeChoice[] }[];
  readonly series: readonly SeriesEntry[];
}

/**
 * Returns a page of the series that a key selects. Each dimension offers the codes that would find data, and also the
 * codes that the key has, so that a user can deselect one that finds nothing. The context must have a caller.
 */
export async function listSeries(
  context: BrowseContext,
  query: Pick<DataQuery, 'key' | 'start' | 'end' | 'asOf'> & { flow: Reference },
  offset: number,
  limit: number,
): Promise<SeriesPage> {
  const { gateway, caller, snapshot } = context;
  const plan = await QueryPlan.create(gateway, caller!, { ...query, detail: 'dataonly' }, snapshot);
  const [{ flow, codes, selected }] = (await readAvailability(plan, 'available')) as [Availability];
  const { patterns } = plan.flowPlans[0]!.selection;
  return {
    total: selected.length,
    observations: sumSizes(selected).observations,
    dimensions: flow.structure.dimensions.map((dimension, position) => {
      const seriesByCode = codes[position]!;
      const chosenCodes = new Set(patterns.flatMap(({ choices }) => choices[position] ?? []));
      const ids = [...new Set([...seriesByCode.keys(), ...chosenCodes])].sort();
      return {
        id: dimension.id,
        choices: ids.map((id) => ({
          id,
          name: context.nameOfCode(dimension, id),
          series: seriesByCode.get(id) ?? 0,
          chosen: chosenCodes.has(id),
        })),
      };
    }),
    series: selected.slice(offset, offset + limit).map((size) => describeSeries(context, flow, size)),
  };
}

/** Returns the entry for one series, with the names of its codes in the request's language. */
export function describeSeries(
  context: BrowseContext,
  { structure }: Flow,
  { key, observations, first, last }: SeriesSize,
): SeriesEntry {
  const names = key.codes.map((code, position) => context.nameOfCode(structure.dimensions[position]!, code) ?? code);
  return { key: key.text, names, observations, first: first?.text ?? null, last: last?.text ?? null };
}
