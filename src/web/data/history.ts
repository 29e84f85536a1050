/*
 * Rebuilds the vintages and the revisions of one series from the response to a query with `includeHistory`.
 *
 * For example, one commit sends 100 for January. The next sends 104 for January and 110 for February. That gives two
 * vintages and one revision, of January from 100 to 104. February is new, and so is not a revision.
 */

import { describeUnit, type ParsedDataSet, type ParsedObservation, type ParsedSeries } from './message.js';

/** A commit's change to the value of an existing observation, or its deletion of that observation. */
export interface ReplayedRevision {
  readonly time: string;
  readonly before: ParsedObservation;
  /** The new observation. It is absent if the commit deleted the observation. */
  readonly after?: ParsedObservation;
  /** The units of the old and of the new value. They are present only if they differ. */
  readonly units?: readonly [string, string];
}

/** A series as it stood after the commit at `time`. */
export interface ReplayedVintage {
  readonly time: string;
  readonly unit: string;
  readonly observations: readonly ParsedObservation[];
}

/**
 * Applies the data sets of one series' history in order. Returns the last `maxVintages` vintages (oldest first), the
 * number of all vintages, and all revisions (newest first). A commit that touches no observation makes no vintage.
 */
export function replayHistory(
  dataSets: readonly ParsedDataSet[],
  maxVintages: number,
): { vintages: ReplayedVintage[]; vintageCount: number; revisions: ReplayedRevision[] } {
  const current = new Map<string, ParsedObservation>();
  const unitByPeriod = new Map<string, string>();
  const commitTimes = new Set<string>();
  const vintages: ReplayedVintage[] = [];
  const revisions: ReplayedRevision[] = [];
  let unit = '';
  for (const { isDelete, time, series: seriesList } of dataSets) {
    const series = seriesList[0]!;
    if (!isDelete) unit = describeUnit(series);
    const touched = isDelete ? findDeleted(series, current) : series.observations;
    if (touched.length === 0) continue;
    for (const observation of touched) {
      const before = current.get(observation.period);
      const unitBefore = unitByPeriod.get(observation.period) ?? unit;
      unitByPeriod.set(observation.period, unit);
      if (before && (isDelete || before.value !== observation.value))
        revisions.push({
          time,
          before,
          after: isDelete ? undefined : observation,
          units: unitBefore === unit ? undefined : [unitBefore, unit],
        });
      if (isDelete) current.delete(observation.period);
      else current.set(observation.period, observation);
    }
    // A commit that both deletes and writes has two data sets, but makes only one vintage.
    if (commitTimes.has(time)) vintages.pop();
    commitTimes.add(time);
    vintages.push({ time, unit, observations: [...current.values()] });
    if (vintages.length > maxVintages) vintages.shift();
  }
  const sortByPeriod = (vintage: ReplayedVintage): ReplayedVintage => ({
    ...vintage,
    observations: vintage.observations.toSorted((a, b) => a.end - b.end),
  });
  return { vintages: vintages.map(sortByPeriod), vintageCount: commitTimes.size, revisions: revisions.reverse() };
}

/**
 * Returns the observations that a series in a Delete data set removes. If it lists neither observations nor
 * attributes, the whole series is deleted. An observation that is listed with attributes loses only those attributes.
 */
function findDeleted(
  { observations, attributes }: ParsedSeries,
  current: ReadonlyMap<string, ParsedObservation>,
): ParsedObservation[] {
  if (observations.length + attributes.length === 0) return [...current.values()];
  return observations.filter((observation) => observation.attributes.length === 0);
}
