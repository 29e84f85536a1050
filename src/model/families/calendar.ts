import { endOfFrankfurtDay, parseTime } from '../data/frankfurt-time.js';
import { Period } from '../data/period.js';

/** A deadline, or the end of a production cycle. It is either the end of a day in Frankfurt, or an exact time. */
export interface Cutoff {
  /** The date or the ISO time, as it is shown and stored. */
  readonly text: string;
  /** The first instant at which the cutoff has passed. */
  readonly at: Date;
}

/** The dates of one flow and period, from a reporting calendar that a compiler has loaded. */
export interface CalendarRow {
  /** The label of the flow, `AGENCY:ID(VERSION)`. */
  readonly flow: string;
  readonly period: Period;
  readonly deadline: Cutoff;
  readonly cycleEnd?: Cutoff;
}

/** The dates that apply to one period. Its data are due at `deadline`, and its production cycle ends at `cycleEnd`. */
export interface Schedule {
  readonly period: Period;
  readonly deadline: Cutoff;
  readonly cycleEnd: Cutoff;
  /**
   * `loaded` if the deadline comes from a calendar row, and `counted` if it follows from the family's deadline rule.
   */
  readonly source: 'loaded' | 'counted';
}

/** Parses a date or an ISO time. A date means the end of that day in Frankfurt. Any other text gives undefined. */
export function parseCutoff(text: string): Cutoff | undefined {
  const period = Period.parse(text);
  if (period?.frequency === 'day') return endOfDay(period.end);
  const at = parseTime(text);
  return at && { text: at.toISOString(), at };
}

/** Returns the cutoff at the end of a day in Frankfurt. `day` is a day number. */
export function endOfDay(day: number): Cutoff {
  return { text: Period.containing('day', day).text, at: endOfFrankfurtDay(day) };
}
