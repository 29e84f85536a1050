import { GatewayError } from '../../model/errors.js';
import type { Flow } from '../../model/families/flow.js';
import type { Period } from '../../model/data/period.js';
import { isGranted, type Caller } from '../../model/access/caller.js';
import { recentPeriodsAt } from '../../rules/revisions/classify.js';
import { reportState, type ReportState } from '../../rules/reporting/report-status.js';
import { stateOf } from '../admin/accounts.js';
import { readCalendar } from './calendar.js';
import type { Gateway } from '../gateway.js';
import { familyFlow } from '../../rules/validation/find-flow.js';
import { seriesStatusByArea, type ReportingContext } from './series-status.js';

/** One reporter's report for one flow and period. */
export interface Report extends ReportState {
  readonly flow: string;
  readonly period: string;
  readonly reporter: string;
  readonly areas: readonly string[];
  readonly deadline: string;
}

interface Desk extends ReportingContext {
  readonly reporters: readonly Caller[];
}

/** Who has reported. Without a flow it covers all families, and without a period the current one of each frequency. */
export async function listReports(
  gateway: Gateway,
  caller: Caller,
  query: { flow?: string; period?: Period; mostMissing?: number },
): Promise<Report[]> {
  if (caller.role === 'public')
    throw new GatewayError('unauthenticated', "The status of reports needs a reporter's or a compiler's token.");
  if (caller.role === 'consumer')
    throw new GatewayError('forbidden', 'The status of reports is for reporters and compilers.');
  const { catalogue, commit } = await gateway.snapshot();
  const now = gateway.clock();
  const accounts =
    caller.role === 'reporter'
      ? [caller]
      : (await gateway.store.read.accounts.list()).filter((one) => stateOf(one, now) === 'active');
  const desk = {
    gateway,
    now,
    commit,
    calendar: await readCalendar(gateway.store.read),
    reporters: accounts.filter(({ role }) => role === 'reporter'),
  };
  const reports: Report[] = [];
  for (const flow of query.flow === undefined
    ? catalogue.flows.filter(({ family }) => family)
    : [familyFlow(catalogue.flows, query.flow)]) {
    const periods = query.period
      ? [query.period]
      : desk.calendar.frequenciesOf(flow).map((frequency) => recentPeriodsAt(now)(frequency).current);
    for (const period of periods) {
      if (desk.calendar.deadlineOf(flow, period)) reports.push(...(await reportsOf(desk, flow, period)));
      else if (query.flow !== undefined)
        throw new GatewayError(
          'invalid',
          `${flow.identity.id} has no deadline for ${period.text}. Ask for a period of a frequency that it is reported in, or load its calendar.`,
        );
    }
  }
  return reports.map((report) => ({ ...report, missing: report.missing.slice(0, query.mostMissing) }));
}

async function reportsOf(desk: Desk, flow: Flow, period: Period): Promise<Report[]> {
  const reporters = desk.reporters.filter((reporter) => isGranted(reporter, flow));
  const byArea = await seriesStatusByArea(
    desk,
    reporters.flatMap(({ areas }) => areas),
    flow,
    period,
  );
  const deadline = desk.calendar.deadlineOf(flow, period)!;
  return reporters.map(({ name, areas }) => ({
    flow: flow.identity.id,
    period: period.text,
    reporter: name,
    areas,
    deadline: deadline.text,
    ...reportState(
      [...areas, undefined].map((area) => byArea.get(area) ?? []),
      period,
      deadline.at <= desk.now,
    ),
  }));
}
