/*
 * Works out how far a reporter has got with its report for one period. The expected series are those that a compiler
 * has listed for the reporter's area or, if there is no list, those that it reported for the previous period.
 *
 * Example: a reporter sent 40 series for August, and has sent 38 of them for September. Its report for September is
 * `incomplete`, with two series missing. Once the deadline has passed, it is also late.
 */

import type { Period } from '../../model/data/period.js';

/** The status in one period of a series that a reporter is expected to send, or has sent. */
export interface SeriesStatus {
  readonly key: string;
  /** Whether a compiler has listed the series as expected. */
  readonly listed: boolean;
  /** The id of the last earlier period in which the series has an observation. */
  readonly lastBefore: number | undefined;
  /** Whether the series has an observation for the period. A missing value counts. */
  readonly reported: boolean;
  /** Whether the series' deadline passed before that observation arrived. */
  readonly missedDeadline: boolean;
}

/** The state of one reporter's report for one flow and period. */
export interface ReportState {
  /** A report is `due` or `overdue` as long as no series has arrived. */
  readonly state: 'due' | 'overdue' | 'incomplete' | 'complete';
  /** Whether the deadline passed before the report was complete. */
  readonly late: boolean;
  /** Whether this is the reporter's first report at this frequency: it has no earlier data and no listed series. */
  readonly isFirst: boolean;
  /** The number of expected series. */
  readonly expected: number;
  readonly missingCount: number;
  /** The keys of the expected series that have not arrived. */
  readonly missing: readonly string[];
}

/** Returns the state of a report. `areas` has one list of series for each reference area of the reporter. */
export function assessReport(
  areas: readonly (readonly SeriesStatus[])[],
  period: Period,
  deadlinePassed: boolean,
): ReportState {
  const expected = areas.flatMap((series) => selectExpected(series, period.previous.id));
  const all = areas.flat();
  const reported = all.filter((status) => status.reported);
  const missing = expected.filter((status) => !status.reported).map(({ key }) => key);
  // If no series is expected, as in a first report, the series that did arrive decide whether the report is late.
  const measured = expected.length > 0 ? expected : reported;
  const late = measured.length > 0 ? measured.some((status) => status.missedDeadline) : deadlinePassed;
  let state: ReportState['state'];
  if (reported.length === 0) state = late ? 'overdue' : 'due';
  else state = missing.length > 0 ? 'incomplete' : 'complete';
  const isFirst = all.every((status) => !status.listed && status.lastBefore === undefined);
  return { state, late, isFirst, expected: expected.length, missingCount: missing.length, missing };
}

/** Returns an area's listed series or, if it has none, those whose last earlier period is `earlierPeriodId`. */
function selectExpected(series: readonly SeriesStatus[], earlierPeriodId: number): SeriesStatus[] {
  const listed = series.filter((status) => status.listed);
  return listed.length > 0 ? listed : series.filter((status) => status.lastBefore === earlierPeriodId);
}

/**
 * Returns the series that a reporting template lists for one area. These are the expected series, except that the
 * area's most recent report is used even if it is older than the previous period.
 */
export function selectTemplateSeries(series: readonly SeriesStatus[]): SeriesStatus[] {
  return selectExpected(
    series,
    series.reduce((last, { lastBefore = last }) => Math.max(last, lastBefore), -Infinity),
  );
}
