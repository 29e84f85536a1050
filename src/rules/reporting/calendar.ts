/*
 * Works out reporting deadlines and production cycles. A calendar row that a compiler has loaded comes first. For a
 * period without one, the deadline is counted by the rule in the family file. The production cycle starts at the
 * deadline.
 *
 * Example: monthly data are due on the 15th working day, and a cycle lasts four working days. With no row loaded, the
 * data for 2026-09 are due by the end of 21 October 2026 in Frankfurt, and the cycle runs until the end of 27 October.
 */

import { frankfurtDay } from '../../model/data/frankfurt-time.js';
import type { Key } from '../../model/data/key.js';
import { dayNumber, Period, type Frequency } from '../../model/data/period.js';
import { endOfDay, type CalendarRow, type Cutoff, type Schedule } from '../../model/families/calendar.js';
import type { DeadlineRule } from '../../model/families/family.js';
import type { Flow } from '../../model/families/flow.js';
import { workingDayAfter, workingDayUpTo } from './target-days.js';

/** The deadlines and production cycles of all flows. */
export class Calendar {
  /** The loaded rows, by the label of the flow and the id of the period. */
  private readonly loaded: ReadonlyMap<string, CalendarRow>;
  /** A cache of counted deadlines, by rule and period id. */
  private readonly counted = new Map<DeadlineRule, Map<number, Cutoff>>();

  constructor(private readonly rows: readonly CalendarRow[]) {
    this.loaded = new Map(rows.map((row) => [`${row.flow} ${row.period.id}`, row]));
  }

  /** Returns a period's deadline and the end of its cycle. Undefined if it has no deadline, or the flow no family. */
  scheduleOf(flow: Flow, period: Period): Schedule | undefined {
    const row = this.loaded.get(`${flow.label} ${period.id}`);
    const deadline = this.deadlineOf(flow, period);
    if (!deadline || !flow.family) return undefined;
    const lastDay = frankfurtDay(new Date(deadline.at.getTime() - 1));
    const cycleEnd = row?.cycleEnd ?? endOfDay(workingDayAfter(lastDay, flow.family.cycleWorkingDays));
    return { period, deadline, cycleEnd, source: row ? 'loaded' : 'counted' };
  }

  /** Returns a flow's deadline for a period. With `key`, it returns that series' own deadline if it is later. */
  deadlineOf({ label, family }: Flow, period: Period, key?: Key): Cutoff | undefined {
    const rules = family?.deadlines.filter(({ frequency }) => frequency === period.frequency) ?? [];
    const ofFlow =
      this.loaded.get(`${label} ${period.id}`)?.deadline ??
      this.countDeadline(
        rules.find(({ when }) => !when),
        period,
      );
    const ofSeries =
      key &&
      this.countDeadline(
        rules.find(({ when }) => when?.matches(key)),
        period,
      );
    return ofSeries && (!ofFlow || ofSeries.at > ofFlow.at) ? ofSeries : ofFlow;
  }

  /** Returns the schedules of the periods of one frequency whose production cycle is running at `now`. */
  cyclesAt(flow: Flow, frequency: Frequency, now: Date): Schedule[] {
    // The candidates are the periods with a loaded row, and the recent ones back to a counted cycle that is over.
    const periods = new Map(
      this.loadedPeriods(flow)
        .filter((period) => period.frequency === frequency)
        .map((period) => [period.id, period]),
    );
    for (let period = Period.containing(frequency, frankfurtDay(now)); ; period = period.previous) {
      const schedule = this.scheduleOf(flow, period);
      if (!schedule || (schedule.source === 'counted' && schedule.cycleEnd.at <= now)) break;
      periods.set(period.id, period);
    }
    return [...periods.values()]
      .map((period) => this.scheduleOf(flow, period)!)
      .filter(({ deadline, cycleEnd }) => deadline.at <= now && now < cycleEnd.at);
  }

  /**
   * Returns the schedules of the periods that lie wholly between the days `first` and `last`.
   * It adds those of any other periods that have a loaded row and that `includesLoaded` accepts.
   */
  schedulesIn(flow: Flow, first: number, last: number, includesLoaded: (period: Period) => boolean): Schedule[] {
    const periods = this.loadedPeriods(flow).filter(includesLoaded);
    for (const frequency of this.frequenciesOf(flow)) {
      for (let period = Period.containing(frequency, first); period.end <= last; period = period.next) {
        if (period.start >= first && !periods.some((other) => other.equals(period))) periods.push(period);
      }
    }
    return periods.flatMap((period) => this.scheduleOf(flow, period) ?? []);
  }

  /** Returns the frequencies for which a flow has deadlines, from its family file or from loaded rows. */
  frequenciesOf(flow: Flow): Frequency[] {
    return [
      ...new Set([...(flow.family?.deadlines ?? []), ...this.loadedPeriods(flow)].map(({ frequency }) => frequency)),
    ];
  }

  private loadedPeriods({ label }: Flow): Period[] {
    return this.rows.filter(({ flow }) => flow === label).map(({ period }) => period);
  }

  private countDeadline(rule: DeadlineRule | undefined, period: Period): Cutoff | undefined {
    if (!rule) return undefined;
    if (!this.counted.has(rule)) this.counted.set(rule, new Map());
    const cache = this.counted.get(rule)!;
    if (!cache.has(period.id)) cache.set(period.id, endOfDay(findDueDay(rule, period)));
    return cache.get(period.id);
  }
}

/** Returns the day on which a rule makes a period due. Working days and months count from the end of the period. */
function findDueDay({ workingDay, lastDayOfMonth, lastWorkingDayOfMonth }: DeadlineRule, period: Period): number {
  if (workingDay !== undefined) return workingDayAfter(period.end, workingDay);
  const [year, month] = period.lastMonth;
  const last = dayNumber(year, month + (lastDayOfMonth ?? lastWorkingDayOfMonth!) + 1, 1) - 1;
  return lastDayOfMonth === undefined ? workingDayUpTo(last) : last;
}
