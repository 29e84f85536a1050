import type { Flow } from '../model/flow.js';
import { Key } from '../model/key.js';
import type { Period } from '../model/period.js';
import type { Reader } from '../model/reader.js';
import { observationAt } from '../model/series.js';
import type { Calendar } from '../rules/calendar.js';
import type { Standing } from '../rules/report-status.js';
import { scopeFault } from '../rules/scope.js';
import { batches } from '../store/batches.js';
import type { Commit } from '../store/ledger.js';
import type { Gateway } from './gateway.js';

const SERIES_PER_BATCH = 250;

/** The store and the calendar as they stand now. */
export interface Moment {
  readonly gateway: Gateway;
  readonly calendar: Calendar;
  readonly commit: Commit;
  readonly now: Date;
}

/** What is known of each series that some reporters may send, for a period that has a deadline. */
export async function standingsByArea(
  desk: Moment,
  reporters: readonly Reader[],
  flow: Flow,
  period: Period,
): Promise<Map<string | undefined, Standing[]>> {
  const { blocks, reporting } = desk.gateway.store.read;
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
  return byArea;
}

async function standingsOf(
  desk: Moment,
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
  { gateway, commit }: Moment,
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
