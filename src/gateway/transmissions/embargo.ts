/*
 * Holds a file until its embargo ends. The embargo is one more reason for a hold, beside those of the revision policy.
 *
 * For example, a file arrives at 08:00 with an embargo until 10:00. It is checked at once, and gets the receipt `held`.
 * At 10:00 it is released like any other held file, unless it still waits for a production cycle or an approval.
 */
import type { Caller } from '../../model/access/caller.js';
import { Period } from '../../model/data/period.js';
import { embargoOf } from '../../model/transmissions/embargo.js';
import type { HoldReason } from '../../model/transmissions/receipt.js';
import type { SentDataflow } from '../../model/transmissions/transmission.js';
import type { EmbargoedData, Hold } from '../../store/holds.js';
import type { ChangeSource } from '../commit/change-source.js';

/** Returns a source that is held until `embargo`, in addition to whatever else it waits for. */
export function holdUntil(embargo: Date, source: ChangeSource): ChangeSource {
  return {
    ...source,
    decide() {
      const decision = source.decide();
      if (decision.status === 'reject') return decision;
      const flows = source.sent.map(({ flow }) => flow.label);
      const others = decision.status === 'hold' ? decision.reasons : [];
      return { status: 'hold', reasons: [...others, ...buildEmbargoReasons(flows, embargo)] };
    },
  };
}

/** Returns the reasons for which a file with these flows, given by their labels, waits for an embargo. */
export function buildEmbargoReasons(flows: readonly string[], embargo: Date): HoldReason[] {
  return flows.map((flow) => ({ until: 'embargo', flow, time: embargo.toISOString() }));
}

/** Lists the areas and the periods that a file has in each flow. A hold keeps it, to spare parsing the file. */
export function summariseData(sent: readonly SentDataflow[]): EmbargoedData[] {
  return sent.map(({ flow, keys }) => {
    const areas = new Set<string>();
    const periods = new Set<string>();
    for (const { key, rows } of keys.values()) {
      if (key.isPartial) continue;
      areas.add(flow.structure.areaOf(key) ?? '');
      for (const { period } of rows.unpack()) if (period) periods.add(period.text);
    }
    return { flow: flow.label, areas: [...areas], periods: [...periods] };
  });
}

/**
 * Warns if a file would come out before an embargoed one that has data for the same flow, area and period. A correction
 * that is sent without its embargo would otherwise publish the figures unnoticed. Reporters hear only of their own.
 */
export function warnOfOvertaking({ sent, context }: ChangeSource, holds: readonly Hold[], servedFrom: Date): void {
  const overtaken = holds.filter((hold) => isKnownTo(context.sender, hold) && (embargoOf(hold) ?? 0) > servedFrom);
  const own = overtaken.length > 0 ? summariseData(sent) : [];
  for (const hold of overtaken) {
    const period = findSharedPeriod(own, hold.embargoed ?? []);
    if (period === undefined) continue;
    const message =
      `Transmission ${hold.id} has data for ${period} under an embargo until ${embargoOf(hold)!.toISOString()}. ` +
      'This file does not wait for that time. If its figures must wait too, give it the same embargo.';
    context.findings.warning('embargo-overtaken', { period: Period.parse(period) }, message);
  }
}

function isKnownTo({ role, accountId }: Caller, { sender }: Hold): boolean {
  return role === 'compiler' || accountId === sender.accountId;
}

function findSharedPeriod(own: readonly EmbargoedData[], held: readonly EmbargoedData[]): string | undefined {
  for (const { flow, areas, periods } of own) {
    const other = held.find((data) => data.flow === flow && data.areas.some((area) => areas.includes(area)));
    const otherPeriods = new Set(other?.periods);
    const shared = periods.findLast((period) => otherPeriods.has(period));
    if (shared !== undefined) return shared;
  }
  return undefined;
}
