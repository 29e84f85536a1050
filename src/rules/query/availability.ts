import type { Constraint } from '../../model/structures/artefact.js';
import type { TimeBound, RegionValues } from '../../model/structures/constraint.js';
import type { Flow } from '../../model/families/flow.js';
import type { Key } from '../../model/data/key.js';
import { Period } from '../../model/data/period.js';
import { periodsIn, type PeriodRange } from '../../model/data/period-ranges.js';
import type { Series } from '../../model/data/series.js';
import { TIME_PERIOD } from '../../model/structures/structure.js';
import type { KeySelection } from './key-selection.js';

/** How much a reader can get of one series. A masked observation is served, and so it counts. */
export interface SeriesSize {
  readonly key: Key;
  readonly observations: number;
  readonly first?: Period;
  readonly last?: Period;
}

export function sizeOfSeries({ key, observations }: Series): SeriesSize {
  return { key, observations: observations.length, first: observations[0]?.period, last: observations.at(-1)?.period };
}

/** Gives the extent of a series within some periods. Most series have the same runs, so each is counted once. */
export function sizeWithin(keeps: (period: Period) => boolean): (key: Key, runs: readonly PeriodRange[]) => SeriesSize {
  const known = new Map<string, Omit<SeriesSize, 'key'>>();
  return (key, runs) => {
    const name = runs.join();
    if (!known.has(name)) {
      const kept = [...periodsIn(runs)].filter(keeps);
      known.set(name, { observations: kept.length, first: kept[0], last: kept.at(-1) });
    }
    return { key, ...known.get(name)! };
  };
}

/** The size of some series together. */
class Total {
  series = 0;
  observations = 0;
  first: Period | undefined;
  last: Period | undefined;

  add({ observations, first, last }: SeriesSize): this {
    this.series++;
    this.observations += observations;
    if (first && (!this.first || first.start < this.first.start)) this.first = first;
    if (last && (!this.last || last.end > this.last.end)) this.last = last;
    return this;
  }
}

export function totalOf(extents: readonly SeriesSize[]): Total {
  return extents.reduce((total, extent) => total.add(extent), new Total());
}

/** What data a flow has for a query. */
export class Availability {
  /** The series that the query selects, in the order in which they were added. */
  readonly selected: SeriesSize[] = [];
  /** For each dimension, its codes and the number of series that each has. */
  readonly codes: readonly Map<string, number>[];
  /** For each dimension, the selection within which its codes count. */
  readonly selections: readonly KeySelection[];

  /** In the mode `available`, a dimension has the codes that would find data if they were chosen in it. */
  constructor(
    readonly flow: Flow,
    private readonly selection: KeySelection,
    mode: 'exact' | 'available',
  ) {
    const { dimensions } = flow.structure;
    this.codes = dimensions.map(() => new Map<string, number>());
    this.selections = dimensions.map((_, position) => (mode === 'exact' ? selection : selection.opened(position)));
  }

  get isEmpty(): boolean {
    return this.codes.every(({ size }) => size === 0);
  }

  add(extent: SeriesSize): void {
    const { key } = extent;
    const isSelected = this.selection.matches(key.text);
    this.selections.forEach((selection, position) => {
      if (!isSelected && (selection === this.selection || !selection.matches(key.text))) return;
      const [counts, code] = [this.codes[position]!, key.codes[position]!];
      counts.set(code, (counts.get(code) ?? 0) + 1);
    });
    if (isSelected) this.selected.push(extent);
  }

  /** As the standard gives it, for some dimensions or for all. The counts are annotations, as .Stat and Fusion have them. */
  constraint(components: readonly string[] | undefined): Constraint {
    const { identity, structure } = this.flow;
    const { series, observations, first, last } = totalOf(this.selected);
    const member = { isAttribute: false, included: true, values: [] };
    const members: RegionValues[] = structure.dimensions.map(({ id }, at) => ({
      ...member,
      id,
      values: [...this.codes[at]!.keys()].sort().map((text) => ({ text })),
    }));
    if (first && last) {
      const edge = (day: number): TimeBound => ({ period: Period.containing('day', day).text, inclusive: true });
      members.push({
        ...member,
        id: TIME_PERIOD,
        from: edge(first.start),
        to: edge(last.end),
      });
    }
    const counts = { series_count: series, obs_count: observations };
    return {
      type: 'contentconstraint',
      ...identity,
      id: `${identity.id}_AVAILABLE`,
      name: { en: `Data available in ${identity.id}` },
      annotations: Object.entries(counts).map(([id, count]) => ({ id, title: String(count), type: 'sdmx_metrics' })),
      role: 'Actual',
      attachedTo: [{ ...identity, type: 'dataflow' }],
      regions: [
        {
          included: true,
          members: members.filter(
            ({ id, values, from }) => (components?.includes(id) ?? true) && (from ?? values.length > 0),
          ),
        },
      ],
      keySets: [],
    };
  }
}
