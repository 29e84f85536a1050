import { callerWithRole } from '../../model/access/caller.js';
import { Key } from '../../model/data/key.js';
import { isInRanges, type PeriodRange } from '../../model/data/period-ranges.js';
import type { Period } from '../../model/data/period.js';
import type { Flow } from '../../model/families/flow.js';
import { compareBytes } from '../../model/text.js';
import type { SeriesStatus } from '../../rules/reporting/report-status.js';
import { isCompilerOnly } from '../../rules/validation/scope.js';
import { readSummaries } from '../series/summaries.js';
import type { ReportingContext } from './context.js';
import { findLateArrivals } from './late-arrivals.js';

/**
 * Says for each series whether it has been reported for a period, and whether in time. It covers the series that are
 * stored or listed as expected, that have the period's frequency, and that a reporter may send. The period must have a
 * deadline. The result is by reference area, and has the series of a flow without REF_AREA under `undefined`.
 */
export async function seriesStatusByArea(
  { gateway, calendar, commit, now }: ReportingContext,
  areas: readonly string[],
  flow: Flow,
  period: Period,
): Promise<Map<string | undefined, SeriesStatus[]>> {
  const tables = gateway.store.read;
  const { structure } = flow;
  const listedKeys = new Set(await tables.reporting.expectedKeys(flow.label));
  // A confidential series counts as reported too, so the summaries are read with the compiler's rights.
  const stored = await readSummaries(gateway, flow, commit, callerWithRole('compiler'));
  const unsentKeys = new Set(listedKeys);
  for (const { key } of stored) unsentKeys.delete(key.text);
  const series = [...stored, ...[...unsentKeys].map((text) => ({ key: Key.parse(text), periodRanges: [] }))];

  const byArea = new Map([...areas, undefined].map((area) => [area, [] as SeriesStatus[]]));
  // A family file can give some series a later deadline, so one period may have several.
  const lateKeysByDeadline = new Map<number, ReadonlySet<string>>();
  for (const { key, periodRanges } of series.sort((a, b) => compareBytes(a.key.text, b.key.text))) {
    const statuses = byArea.get(structure.areaOf(key));
    if (!statuses || structure.frequencyOf(key) !== period.frequency || isCompilerOnly(flow, key)) continue;
    const deadline = calendar.deadlineOf(flow, period, key)!.at;
    const isReported = isInRanges(periodRanges, period);
    const hasPassed = deadline.getTime() <= now.getTime();
    if (hasPassed && isReported && !lateKeysByDeadline.has(deadline.getTime()))
      lateKeysByDeadline.set(deadline.getTime(), await findLateArrivals(tables, flow, commit, period, deadline));
    statuses.push({
      key: key.text,
      listed: listedKeys.has(key.text),
      lastBefore: findLastPeriodBefore(periodRanges, period),
      reported: isReported,
      missedDeadline: hasPassed && (!isReported || lateKeysByDeadline.get(deadline.getTime())!.has(key.text)),
    });
  }
  return byArea;
}

/** Returns the id of the latest period in the ranges that lies before `period`, if there is one. */
function findLastPeriodBefore(ranges: readonly PeriodRange[], period: Period): number | undefined {
  const rangeEnd = ranges.findLast(([first]) => first < period.id)?.[1];
  return rangeEnd === undefined ? undefined : Math.min(rangeEnd, period.previous.id);
}
