/*
 * Answers availability queries: which codes, which periods and how many observations a flow has for a selection.
 *
 * Example: a flow has the series M.DE, M.FR and Q.DE, and the key is `M.DE`. In the mode `exact`, FREQ has the code M
 * and REF_AREA has DE. In the mode `available`, FREQ has M and Q, and REF_AREA has DE and FR, as each of those would
 * find data.
 */

import type { Key } from '../../model/data/key.js';
import { periodsIn, type PeriodRange } from '../../model/data/period-ranges.js';
import { Period } from '../../model/data/period.js';
import type { Series } from '../../model/data/series.js';
import type { Flow } from '../../model/families/flow.js';
import type { Constraint } from '../../model/structures/artefact.js';
import type { RegionValues, TimeBound } from '../../model/structures/constraint.js';
import { TIME_PERIOD } from '../../model/structures/structure.js';
import type { KeySelection } from './key-selection.js';

/** The number and the time span of the observations that a caller can get of one series. Masked ones count. */
export interface SeriesSize {
  readonly key: Key;
  readonly observations: number;
  readonly first?: Period;
  readonly last?: Period;
}

/** Returns the size of a series with all its observations. */
export function sizeOfSeries({ key, observations }: Series): SeriesSize {
  return { key, observations: observations.length, first: observations[0]?.period, last: observations.at(-1)?.period };
}

/**
 * Returns a function that gives the size of a series from its period ranges, counting the periods that `keeps` accepts.
 * The results are cached, because most series have the same ranges.
 */
export function buildSizeCounter(
  keeps: (period: Period) => boolean,
): (key: Key, ranges: readonly PeriodRange[]) => SeriesSize {
  const cache = new Map<string, Omit<SeriesSize, 'key'>>();
  return (key, ranges) => {
    const cacheKey = ranges.join();
    if (!cache.has(cacheKey)) {
      const kept = [...periodsIn(ranges)].filter(keeps);
      cache.set(cacheKey, { observations: kept.length, first: kept[0], last: kept.at(-1) });
    }
    return { key, ...cache.get(cacheKey)! };
  };
}

/** The combined size of several series. */
class TotalSize {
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

/** Adds up the sizes of several series. */
export function sumSizes(sizes: readonly SeriesSize[]): TotalSize {
  return sizes.reduce((total, size) => total.add(size), new TotalSize());
}

/** Collects what data one flow has for a query. It must be given every series that one of the `selections` matches. */
export class Availability {
  /** The series that the query selects, in the order in which they were added. */
  readonly selected: SeriesSize[] = [];
  /** For each dimension: its available codes, each with its number of series. */
  readonly codes: readonly Map<string, number>[];
  /** For each dimension: the selection that a series must match for its code in that dimension to count. */
  readonly selections: readonly KeySelection[];

  /** In the mode `available`, each dimension's codes are found as if the query made no choice in that dimension. */
  constructor(
    readonly flow: Flow,
    private readonly selection: KeySelection,
    mode: 'exact' | 'available',
  ) {
    const { dimensions } = flow.structure;
    this.codes = dimensions.map(() => new Map<string, number>());
    this.selections = dimensions.map((_, position) =>
      mode === 'exact' ? selection : selection.withAnyCodeAt(position),
    );
  }

  get isEmpty(): boolean {
    return this.codes.every(({ size }) => size === 0);
  }

  add(size: SeriesSize): void {
    const { key } = size;
    const isSelected = this.selection.matches(key.text);
    this.selections.forEach((selection, position) => {
      if (!isSelected && (selection === this.selection || !selection.matches(key.text))) return;
      const counts = this.codes[position]!;
      const code = key.codes[position]!;
      counts.set(code, (counts.get(code) ?? 0) + 1);
    });
    if (isSelected) this.selected.push(size);
  }

  /**
   * Returns the availability as an SDMX content constraint, on the given components or on all.
   * The numbers of series and observations are annotations, in the form that .Stat and Fusion use.
   */
  toConstraint(components: readonly string[] | undefined): Constraint {
    const { identity, structure } = this.flow;
    const { series, observations, first, last } = sumSizes(this.selected);
    const common = { isAttribute: false, included: true, values: [] };
    const members: RegionValues[] = structure.dimensions.map(({ id }, at) => ({
      ...common,
      id,
      values: [...this.codes[at]!.keys()].sort().map((text) => ({ text })),
    }));
    if (first && last) {
      const toBound = (day: number): TimeBound => ({ period: Period.containing('day', day).text, inclusive: true });
      members.push({
        ...common,
        id: TIME_PERIOD,
        from: toBound(first.start),
        to: toBound(last.end),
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
