import type { Period } from '../../model/data/period.js';
import type { Flow } from '../../model/families/flow.js';
import type { Calendar } from '../../rules/reporting/calendar.js';
import { recentPeriodsAt } from '../../rules/revisions/classify.js';
import type { Commit } from '../../store/ledger.js';
import type { Gateway } from '../gateway.js';
import { readCalendar } from './calendar.js';

/** The commit, calendar and time that one request works with, so that all parts of its answer agree. */
export interface ReportingContext {
  readonly gateway: Gateway;
  readonly calendar: Calendar;
  readonly commit: Commit;
  readonly now: Date;
}

/** Reads the clock and the calendar for a request that is pinned to a commit. */
export async function readReportingContext(gateway: Gateway, commit: Commit): Promise<ReportingContext> {
  return { gateway, commit, now: gateway.clock(), calendar: await readCalendar(gateway.store.read) };
}

/** Returns the latest period that has ended, for each frequency in which a flow has deadlines. */
export function currentPeriodsOf({ calendar, now }: ReportingContext, flow: Flow): Period[] {
  return calendar.frequenciesOf(flow).map((frequency) => recentPeriodsAt(now)(frequency).current);
}
