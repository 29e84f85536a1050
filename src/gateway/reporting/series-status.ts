import type { Flow } from '../../model/families/flow.js';
import { Key } from '../../model/data/key.js';
import type { Period } from '../../model/data/period.js';
import { callerWithRole } from '../../model/access/caller.js';
import { isIn, type PeriodRange } from '../../model/data/period-ranges.js';
import { byteOrder } from '../../model/text.js';
import type { Calendar } from '../../rules/reporting/calendar.js';
import type { SeriesStatus } from '../../rules/reporting/report-status.js';
import { isCompilerOnly } from '../../rules/validation/scope.js';
import type { Commit } from '../../store/ledger.js';
import type { Gateway } from '../gateway.js';
import { lateArrivals } from './late-arrivals.js';
import { summariesOf } from '../series/summaries.js';

/** The store and the calendar as they stand now. */
export interface ReportingContext {
  readonly gateway: Gateway;
  readonly calendar: Calendar;
  readonly commit: Commit;
  readonly now: Date;
}

/** What is known of each series that the reporters of some areas may send, for a period that has a deadline. */
export async function seriesStatusByArea(
  { gateway, calendar, commit, now }: ReportingContext,
  areas: readonly string[],
  flow: Flow,
  period: Period,
): Promise<Map<string | undefined, SeriesStatus[]>> {
  const [tables, { structure }] = [gateway.store.read, flow];
  const listed = new Set(await tables.reporting.expected(flow.label));
  const stored = await summariesOf(gateway, flow, commit, callerWithRole('compiler'));
  const unsent = new Set(listed);
  for (const { key } of stored) unsent.delete(key.text);
  const series = [...stored, ...[...unsent].map((text) => ({ key: Key.parse(text), runs: [] }))];

  const byArea = new Map([...areas, undefined].map((area) => [area, [] as SeriesStatus[]]));
  const lateness = new Map<number, ReadonlySet<string>>();
  for (const { key, runs } of series.sort((a, b) => byteOrder(a.key.text, b.key.text))) {
    const standings = byArea.get(structure.areaOf(key));
    if (!standings || structure.frequencyOf(key) !== period.frequency || isCompilerOnly(flow, key)) continue;
    const [{ at: deadline }, reported] = [calendar.deadlineOf(flow, period, key)!, isIn(runs, period)];
    const hasPassed = deadline.getTime() <= now.getTime();
    if (hasPassed && reported && !lateness.has(deadline.getTime()))
      lateness.set(deadline.getTime(), await lateArrivals(tables, flow, commit, period, deadline));
    standings.push({
      key: key.text,
      listed: listed.has(key.text),
      lastBefore: lastBefore(runs, period),
      reported,
      missedDeadline: hasPassed && (!reported || lateness.get(deadline.getTime())!.has(key.text)),
    });
  }
  return byArea;
}

function lastBefore(runs: readonly PeriodRange[], period: Period): number | undefined {
  const last = runs.findLast(([first]) => first < period.id)?.[1];
  return last === undefined ? undefined : Math.min(last, period.previous.id);
}
