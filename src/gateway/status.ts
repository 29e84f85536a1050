import { Refusal } from '../model/errors.js';
import type { Flow } from '../model/flow.js';
import { Key } from '../model/key.js';
import type { Period } from '../model/period.js';
import { isGranted, type Reader } from '../model/reader.js';
import { observationAt } from '../model/series.js';
import type { Calendar } from '../rules/calendar.js';
import { recentPeriodsAt } from '../rules/classify.js';
import { reportState, type ReportState, type Standing } from '../rules/report-status.js';
import { scopeFault } from '../rules/scope.js';
import { batches } from '../store/batches.js';
import type { Commit } from '../store/ledger.js';
import { stateOf } from './accounts.js';
import { calendarIn } from './calendar.js';
import type { Gateway } from './gateway.js';
import { familyFlow } from './list-file.js';

const SERIES_PER_BATCH = 250;

/** One reporter's report for one flow and period. */
export interface Report extends ReportState {
  readonly flow: string;
  readonly period: string;
  readonly reporter: string;
  readonly areas: readonly string[];
  readonly deadline: string;
}

interface Desk {
  readonly gateway: Gateway;
  readonly calendar: Calendar;
  readonly commit: Commit;
  readonly now: Date;
  readonly reporters: readonly Reader[];
}

/** Who has reported. Without a flow it covers all families, and without a period the current one of each frequency. */
export async function listReports(
  gateway: Gateway,
  reader: Reader,
  query: { flow?: string; period?: Period },
): Promise<Report[]> {
  if (reader.role === 'public')
    throw new Refusal('unauthenticated', "The status of reports needs a reporter's or a compiler's token.");
  if (reader.role === 'consumer')
    throw new Refusal('forbidden', 'The status of reports is for reporters and compilers.');
  const { catalogue, commit } = await gateway.snapshot();
  const now = gateway.clock();
  const accounts =
    reader.role === 'reporter'
      ? [reader]
      : (await gateway.store.read.accounts.list()).filter((one) => stateOf(one, now) === 'active');
  const desk = {
    gateway,
    now,
    commit,
    calendar: await calendarIn(gateway.store.read),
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
        throw new Refusal(
          'invalid',
          `${flow.identity.id} has no deadline for ${period.text}. Ask for a period of a frequency that it is reported in, or load its calendar.`,
        );
    }
  }
  return reports;
}

async function reportsOf(desk: Desk, flow: Flow, period: Period): Promise<Report[]> {
  const { blocks, reporting } = desk.gateway.store.read;
  const reporters = desk.reporters.filter((reporter) => isGranted(reporter, flow));
  const listed = new Set(await reporting.expected(flow.label));
  const keys = [...new Set([...listed, ...(await blocks.keys(flow.label))])]
    .sort()
    .map((text) => Key.parse(text))
    .filter((key) => !key.isPartial && flow.structure.frequencyOf(key) === period.frequency)
    .filter((key) => reporters.some((reporter) => !scopeFault(flow, key, reporter)));
  const byArea = new Map<string | undefined, Standing[]>();
  for (const batch of batches(keys, SERIES_PER_BATCH)) {
    for (const [at, standing] of (await standingsOf(desk, flow, period, batch)).entries()) {
      const area = flow.structure.areaOf(batch[at]!);
      if (!byArea.has(area)) byArea.set(area, []);
      byArea.get(area)!.push({ ...standing, listed: listed.has(standing.key) });
    }
  }
  const deadline = desk.calendar.deadlineOf(flow, period)!;
  return reporters.map(({ name, areas }) => ({
    flow: flow.identity.id,
    period: period.text,
    reporter: name,
    areas,
    deadline: deadline.text,
    ...reportState(
      [...areas, undefined].map((area) => byArea.get(area) ?? []),
      deadline.at <= desk.now,
    ),
  }));
}

async function standingsOf(
  desk: Desk,
  flow: Flow,
  period: Period,
  keys: readonly Key[],
): Promise<Omit<Standing, 'listed'>[]> {
  const texts = keys.map(({ text }) => text);
  const stateOf = await desk.gateway.store.read.blocks.statesAt(flow.label, texts, desk.commit.id);
  const deadlines = keys.map((key) => desk.calendar.deadlineOf(flow, period, key)!.at.getTime());
  const lateness = new Map<number, (key: string) => boolean>();
  for (const deadline of new Set(deadlines.filter((time) => time <= desk.now.getTime()))) {
    lateness.set(deadline, await arrivalsAfter(desk, flow, period, texts, new Date(deadline)));
  }
  return texts.map((key, at) => {
    const [{ observations }, cameLate] = [stateOf(key), lateness.get(deadlines[at]!)];
    const reported = observationAt(observations, period) !== undefined;
    const missedDeadline = cameLate !== undefined && (!reported || cameLate(key));
    return { key, reported, missedDeadline, hadPrevious: observationAt(observations, period.previous) !== undefined };
  });
}

/** Tells whether a series got its observation from a file that came after the deadline. A held one commits long after it came. */
async function arrivalsAfter(
  { gateway, commit }: Desk,
  flow: Flow,
  period: Period,
  keys: readonly string[],
  deadline: Date,
): Promise<(key: string) => boolean> {
  const { blocks, ledger } = gateway.store.read;
  const after = (await ledger.commitAt(new Date(deadline.getTime() - 1), commit)).id;
  const [logOf, inTime] = [
    await blocks.logs(flow.label, keys, { after, upTo: commit.id }),
    new Set(await ledger.receivedBefore(deadline, after)),
  ];
  return (key) => {
    const first = logOf(key).find(
      ({ change }) => observationAt(change.observations, period) ?? observationAt(change.deleted, period),
    );
    return (
      first !== undefined && !observationAt(first.change.before!.observations, period) && !inTime.has(first.commitId)
    );
  };
}
