import type { Period } from '../../model/data/period.js';

/** What is known of one series that a reporter owes or has sent. */
export interface SeriesStatus {
  readonly key: string;
  /** Whether a compiler has listed it. */
  readonly listed: boolean;
  /** The id of the last earlier period that it has an observation for. */
  readonly lastBefore: number | undefined;
  /** Whether it has an observation for the period, if only a missing one. */
  readonly reported: boolean;
  /** Whether its deadline passed without that. */
  readonly missedDeadline: boolean;
}

export interface ReportState {
  readonly state: 'due' | 'overdue' | 'incomplete' | 'complete';
  /** Whether the deadline passed before the report was complete. */
  readonly late: boolean;
  /** Whether the reporter has had no series of this frequency so far, and none is listed for it. */
  readonly isFirst: boolean;
  readonly expected: number;
  readonly missingCount: number;
  readonly missing: readonly string[];
}

/** The state of a report, from the series of each of the reporter's areas. */
export function reportState(
  areas: readonly (readonly SeriesStatus[])[],
  period: Period,
  deadlinePassed: boolean,
): ReportState {
  const expected = areas.flatMap((series) => expectedAmong(series, period.previous.id));
  const all = areas.flat();
  const reported = all.filter((one) => one.reported);
  const missing = expected.filter((one) => !one.reported).map(({ key }) => key);
  // A first report has nothing to be measured against but itself.
  const measured = expected.length > 0 ? expected : reported;
  const late = measured.length > 0 ? measured.some((one) => one.missedDeadline) : deadlinePassed;
  const state = reported.length === 0 ? (late ? 'overdue' : 'due') : missing.length > 0 ? 'incomplete' : 'complete';
  const isFirst = all.every((one) => !one.listed && one.lastBefore === undefined);
  return { state, late, isFirst, expected: expected.length, missingCount: missing.length, missing };
}

/** Of one area's series, those that a compiler has listed, or else those that it has for an earlier period, given by its id. */
function expectedAmong(series: readonly SeriesStatus[], earlier: number): SeriesStatus[] {
  const listed = series.filter((one) => one.listed);
  return listed.length > 0 ? listed : series.filter((one) => one.lastBefore === earlier);
}

/** What a template lists for one area. If that has skipped the period before, its last report stands in. */
export function templateSeries(series: readonly SeriesStatus[]): SeriesStatus[] {
  return expectedAmong(
    series,
    series.reduce((last, { lastBefore = last }) => Math.max(last, lastBefore), -Infinity),
  );
}
