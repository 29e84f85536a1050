import type { Flow } from '../../model/families/flow.js';
import type { Reference } from '../../model/structures/identity.js';
import type { DataQuery } from '../../model/queries/query.js';
import { totalOf, type Availability, type SeriesSize } from '../../rules/query/availability.js';
import { availabilityIn } from '../query/availability.js';
import { QueryPlan } from '../query/plan.js';
import type { View } from './view.js';

export interface SeriesEntry {
  readonly key: string;
  /** The name of each of its codes, in key order. */
  readonly names: readonly string[];
  readonly observations: number;
  readonly first: string | null;
  readonly last: string | null;
}

export interface Choice {
  readonly id: string;
  readonly name: string | null;
  /** How many series there would be with this code alone in its dimension. */
  readonly series: number;
  readonly chosen: boolean;
}

/** What a key selects, and how it could be changed. */
export interface SeriesPage {
  readonly total: number;
  readonly observations: number;
  readonly dimensions: readonly { readonly id: string; readonly choices: readonly Choice[] }[];
  readonly series: readonly SeriesEntry[];
}

/** A page of the series that a key selects. Each dimension offers the codes that would find data, and those that the key has. */
export async function listSeries(
  view: View,
  query: Pick<DataQuery, 'key' | 'start' | 'end' | 'asOf'> & { flow: Reference },
  offset: number,
  limit: number,
): Promise<SeriesPage> {
  const { gateway, caller, snapshot } = view;
  const plan = await QueryPlan.of(gateway, caller!, { ...query, detail: 'dataonly' }, snapshot);
  const [{ flow, codes, selected }] = (await availabilityIn(gateway, caller!, plan, 'available')) as [Availability];
  const { patterns } = plan.parts[0]!.selection;
  return {
    total: selected.length,
    observations: totalOf(selected).observations,
    dimensions: flow.structure.dimensions.map((dimension, at) => {
      const chosen = new Set(patterns.flatMap(({ choices }) => choices[at] ?? []));
      const ids = [...new Set([...codes[at]!.keys(), ...chosen])].sort();
      return {
        id: dimension.id,
        choices: ids.map((id) => ({
          id,
          name: view.nameOf(dimension, id),
          series: codes[at]!.get(id) ?? 0,
          chosen: chosen.has(id),
        })),
      };
    }),
    series: selected.slice(offset, offset + limit).map((extent) => seriesEntry(view, flow, extent)),
  };
}

export function seriesEntry(
  view: View,
  { structure }: Flow,
  { key, observations, first, last }: SeriesSize,
): SeriesEntry {
  const names = key.codes.map((code, at) => view.nameOf(structure.dimensions[at]!, code) ?? code);
  return { key: key.text, names, observations, first: first?.text ?? null, last: last?.text ?? null };
}
