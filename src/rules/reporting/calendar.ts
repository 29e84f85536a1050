import { endOfDay, type CalendarRow, type Cutoff, type Schedule } from '../../model/families/calendar.js';
import type { DeadlineRule } from '../../model/families/family.js';
import type { Flow } from '../../model/families/flow.js';
import { frankfurtDay } from '../../model/data/frankfurt-time.js';
import type { Key } from '../../model/data/key.js';
import { dayNumber, Period, type Frequency } from '../../model/data/period.js';
import { workingDayAfter, workingDayUpTo } from './target-days.js';

/** The deadlines: the rows that a compiler has loaded, and the families' counts where there is no row. */
export class Calendar {
  private readonly loaded: ReadonlyMap<string, CalendarRow>;
  private readonly counted = new Map<DeadlineRule, Map<number, Cutoff>>();

  constructor(private readonly rows: readonly CalendarRow[]) {
    this.loaded = new Map(rows.map((row) => [`${row.flow} ${row.period.id}`, row]));
  }

  scheduleOf(flow: Flow, period: Period): Schedule | undefined {
    const row = this.loaded.get(`${flow.label} ${period.id}`);
    const deadline = this.deadlineOf(flow, period);
    if (!deadline || !flow.family) return undefined;
    const lastDay = frankfurtDay(new Date(deadline.at.getTime() - 1));
    const cycleEnd = row?.cycleEnd ?? endOfDay(workingDayAfter(lastDay, flow.family.cycleWorkingDays));
    return { period, deadline, cycleEnd, source: row ? 'loaded' : 'counted' };
  }

  /** A flow's deadline for a period or, given a key, that series' own if it is later. */
  deadlineOf({ label, family }: Flow, period: Period, key?: Key): Cutoff | undefined {
    const rules = family?.deadlines.filter(({ frequency }) => frequency === period.frequency) ?? [];
    const usual =
      this.loaded.get(`${label} ${period.id}`)?.deadline ??
      this.count(
        rules.find(({ when }) => !when),
        period,
      );
    const own =
      key &&
      this.count(
        rules.find(({ when }) => when?.matches(key)),
        period,
      );
    return own && (!usual || own.at > usual.at) ? own : usual;
  }

  /** The periods of a frequency whose production cycle is running. */
  cyclesAt(flow: Flow, frequency: Frequency, now: Date): Schedule[] {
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

  /** The schedules of the periods that lie between two days, and of any that `alsoLoaded` adds. */
  schedulesIn(flow: Flow, first: number, last: number, alsoLoaded: (period: Period) => boolean): Schedule[] {
    const periods = this.loadedPeriods(flow).filter(alsoLoaded);
    for (const frequency of this.frequenciesOf(flow)) {
      for (let period = Period.containing(frequency, first); period.end <= last; period = period.next) {
        if (period.start >= first && !periods.some((other) => other.equals(period))) periods.push(period);
      }
    }
    return periods.flatMap((period) => this.scheduleOf(flow, period) ?? []);
  }

  /** The frequencies for which a flow has deadlines, counted or loaded. */
  frequenciesOf(flow: Flow): Frequency[] {
    return [
      ...new Set([...(flow.family?.deadlines ?? []), ...this.loadedPeriods(flow)].map(({ frequency }) => frequency)),
    ];
  }

  private loadedPeriods({ label }: Flow): Period[] {
    return this.rows.filter(({ flow }) => flow === label).map(({ period }) => period);
  }

  private count(rule: DeadlineRule | undefined, period: Period): Cutoff | undefined {
    if (!rule) return undefined;
    if (!this.counted.has(rule)) this.counted.set(rule, new Map());
    const known = this.counted.get(rule)!;
    if (!known.has(period.id)) known.set(period.id, endOfDay(dayOf(rule, period)));
    return known.get(period.id);
  }
}

function dayOf({ workingDay, lastDayOfMonth, lastWorkingDayOfMonth }: DeadlineRule, period: Period): number {
  if (workingDay !== undefined) return workingDayAfter(period.end, workingDay);
  const [year, month] = period.lastMonth;
  const last = dayNumber(year, month + (lastDayOfMonth ?? lastWorkingDayOfMonth!) + 1, 1) - 1;
  return lastDayOfMonth === undefined ? workingDayUpTo(last) : last;
}
