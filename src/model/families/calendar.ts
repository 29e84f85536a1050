import { endOfFrankfurtDay, parseTime } from '../data/frankfurt-time.js';
import { Period } from '../data/period.js';

/** The end of something: a whole day in Frankfurt, or an instant. */
export interface Cutoff {
  /** The date, or the ISO time. */
  readonly text: string;
  /** The first instant that is past it. */
  readonly at: Date;
}

/** A row of the calendar that a compiler has loaded. */
export interface CalendarRow {
  /** The label of the flow. */
  readonly flow: string;
  readonly period: Period;
  readonly deadline: Cutoff;
  readonly cycleEnd?: Cutoff;
}

/** When a period's data are due. Its production cycle runs from the deadline to `cycleEnd`. */
export interface Schedule {
  readonly period: Period;
  readonly deadline: Cutoff;
  readonly cycleEnd: Cutoff;
  /** Whether a loaded row gives the deadline, or the family's count. */
  readonly source: 'loaded' | 'counted';
}

/** Reads a date, which ends with that day in Frankfurt, or an ISO time. */
export function parseCutoff(text: string): Cutoff | undefined {
  const day = Period.parse(text);
  if (day?.frequency === 'day') return endOfDay(day.end);
  const at = parseTime(text);
  return at && { text: at.toISOString(), at };
}

export function endOfDay(day: number): Cutoff {
  return { text: Period.containing('day', day).text, at: endOfFrankfurtDay(day) };
}
