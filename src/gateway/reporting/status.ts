import { isGranted, type Caller } from '../../model/access/caller.js';
import type { Period } from '../../model/data/period.js';
import { GatewayError } from '../../model/errors.js';
import type { Flow } from '../../model/families/flow.js';
import { embargoOf } from '../../model/transmissions/embargo.js';
import { assessReport, type ReportState } from '../../rules/reporting/report-status.js';
import { findFamilyFlow } from '../../rules/validation/find-flow.js';
import type { Hold } from '../../store/holds.js';
import { accountStateAt } from '../admin/accounts.js';
import type { Gateway } from '../gateway.js';
import { currentPeriodsOf, readReportingContext, type ReportingContext } from './context.js';
import { seriesStatusByArea } from './series-status.js';

/** The state of one reporter's report for one flow and period. */
export interface Report extends ReportState {
  readonly flow: string;
  readonly period: string;
  readonly reporter: string;
  readonly areas: readonly string[];
  readonly deadline: string;
  /** Set while a file of the reporter for this period is held under an embargo. Its series do not count until then. */
  readonly embargo?: string;
}

/**
 * Lists who has reported. A compiler gets the reports of all active reporters, and a reporter gets only its own.
 * Without `flow` the list covers all families, and without `period` it covers the current period of each frequency.
 * `maxMissing` limits how many missing series each report names.
 */
export async function listReports(
  gateway: Gateway,
  caller: Caller,
  query: { flow?: string; period?: Period; maxMissing?: number },
): Promise<Report[]> {
  if (caller.role === 'public')
    throw new GatewayError('unauthenticated', "The status of reports needs a reporter's or a compiler's token.");
  if (caller.role === 'consumer')
    throw new GatewayError('forbidden', 'The status of reports is for reporters and compilers.');
  const { catalogue, commit } = await gateway.snapshot();
  const context = await readReportingContext(gateway, commit);
  const reporters = caller.role === 'reporter' ? [caller] : await listActiveReporters(context);
  const flows =
    query.flow === undefined
      ? catalogue.flows.filter(({ family }) => family)
      : [findFamilyFlow(catalogue.flows, query.flow)];
  const reports: Report[] = [];
  for (const flow of flows) {
    const flowReporters = reporters.filter((reporter) => isGranted(reporter, flow));
    for (const period of query.period ? [query.period] : currentPeriodsOf(context, flow)) {
      if (context.calendar.deadlineOf(flow, period))
        reports.push(...(await buildReports(context, flowReporters, flow, period)));
      else if (query.flow !== undefined)
        throw new GatewayError(
          'invalid',
          `${flow.identity.id} has no deadline for ${period.text}. Ask for a period of a frequency that it is reported in, or load its calendar.`,
        );
    }
  }
  return reports.map((report) => ({ ...report, missing: report.missing.slice(0, query.maxMissing) }));
}

async function listActiveReporters({ gateway, now }: ReportingContext): Promise<Caller[]> {
  const accounts = await gateway.store.read.accounts.list();
  return accounts.filter((account) => account.role === 'reporter' && accountStateAt(account, now) === 'active');
}

/** Returns the last embargo under which a reporter's files for a flow and a period are held, if there is one. */
function findEmbargo(holds: readonly Hold[], reporter: Caller, flow: string, period: Period): Date | undefined {
  return holds
    .filter(({ sender }) => sender.accountId === reporter.accountId)
    .filter(({ embargoed = [] }) => embargoed.some((data) => data.flow === flow && data.periods.includes(period.text)))
    .flatMap((hold) => embargoOf(hold) ?? [])
    .sort((a, b) => b.getTime() - a.getTime())[0];
}

/** Builds each reporter's report for a flow and a period that has a deadline. */
async function buildReports(
  context: ReportingContext,
  reporters: readonly Caller[],
  flow: Flow,
  period: Period,
): Promise<Report[]> {
  const allAreas = reporters.flatMap(({ areas }) => areas);
  const byArea = await seriesStatusByArea(context, allAreas, flow, period);
  const deadline = context.calendar.deadlineOf(flow, period)!;
  const holds = await context.gateway.store.read.holds.all();
  return reporters.map((reporter) => ({
    flow: flow.identity.id,
    period: period.text,
    reporter: reporter.name,
    areas: reporter.areas,
    deadline: deadline.text,
    embargo: findEmbargo(holds, reporter, flow.label, period)?.toISOString(),
    ...assessReport(
      [...reporter.areas, undefined].map((area) => byArea.get(area) ?? []),
      period,
      deadline.at <= context.now,
    ),
  }));
}
