/** What is known of one series that a reporter owes or has sent. */
export interface Standing {
  readonly key: string;
  /** Whether a compiler has listed it. */
  readonly listed: boolean;
  readonly hadPrevious: boolean;
  /** Whether it has an observation for the period, if only a missing one. */
  readonly reported: boolean;
  /** Whether its deadline passed without that. */
  readonly missedDeadline: boolean;
}

export interface ReportState {
  readonly state: 'due' | 'overdue' | 'incomplete' | 'complete';
  /** Whether the deadline passed before the report was complete. */
  readonly late: boolean;
  readonly expected: number;
  readonly missing: readonly string[];
}

/** The state of a report, from the series of each of the reporter's areas. */
export function reportState(areas: readonly (readonly Standing[])[], deadlinePassed: boolean): ReportState {
  const expected = areas.flatMap(expectedAmong);
  const reported = areas.flat().filter((one) => one.reported);
  const missing = expected.filter((one) => !one.reported).map(({ key }) => key);
  // A first report has nothing to be measured against but itself.
  const measured = expected.length > 0 ? expected : reported;
  const late = measured.length > 0 ? measured.some((one) => one.missedDeadline) : deadlinePassed;
  const state = reported.length === 0 ? (late ? 'overdue' : 'due') : missing.length > 0 ? 'incomplete' : 'complete';
  return { state, late, expected: expected.length, missing };
}

/** Of one area's series, those that a compiler has listed, or else those that it has for the period before. */
export function expectedAmong(series: readonly Standing[]): Standing[] {
  const listed = series.filter((one) => one.listed);
  return listed.length > 0 ? listed : series.filter((one) => one.hadPrevious);
}
