/*
 * Converts between instants and the local time of Frankfurt, in which deadlines and the current period are defined. For
 * example, the day 2026-10-21 ends at 2026-10-21T22:00:00Z, because Frankfurt is two hours ahead of UTC then.
 *
 * A day number counts the days since 1970-01-01.
 */

import { dayNumber } from './period.js';

/** Returns the current time. The gateway is given a clock, so that tests and the demo can set the time. */
export type Clock = () => Date;

const MS_PER_DAY = 86_400_000;
let offsetFormat: Intl.DateTimeFormat | undefined;

/** Returns the number of milliseconds by which Frankfurt's clocks are ahead of UTC at an instant. */
function offsetAt(instant: number): number {
  offsetFormat ??= new Intl.DateTimeFormat('en-US', { timeZone: 'Europe/Berlin', timeZoneName: 'longOffset' });
  const [, hours = 0, minutes = 0] = /GMT\+(\d\d):(\d\d)/.exec(offsetFormat.format(instant)) ?? [];
  return (Number(hours) * 60 + Number(minutes)) * 60_000;
}

/** Returns the date in Frankfurt at an instant, as a day number. */
export function frankfurtDay(instant: Date): number {
  return Math.floor((instant.getTime() + offsetAt(instant.getTime())) / MS_PER_DAY);
}

/**
 * Returns the instant at which Frankfurt's clocks show `wallTime`, which is the local time encoded as if it were UTC.
 * The offset is looked up twice, because the first guess may lie on the wrong side of a change to or from summer time.
 */
function frankfurtInstant(wallTime: number): Date {
  return new Date(wallTime - offsetAt(wallTime - offsetAt(wallTime)));
}

/** Returns the midnight at which a day ends in Frankfurt. That instant already belongs to the next day. */
export function endOfFrankfurtDay(day: number): Date {
  return frankfurtInstant((day + 1) * MS_PER_DAY);
}

const ISO_TIME = /^(\d{4})-(\d\d)-(\d\d)[T ](\d\d):(\d\d)(?::(\d\d)(?:\.(\d+))?)?(Z|([+-])(\d\d)(?::?(\d\d))?)?$/i;

/**
 * Parses an ISO 8601 date and time, to the millisecond. A time without a zone is Frankfurt time. Returns undefined if
 * the text is not a valid time.
 */
export function parseTime(text: string): Date | undefined {
  const match = ISO_TIME.exec(text);
  if (!match) return undefined;
  const part = (index: number): number => Number(match[index] ?? 0);
  const midnight = dayNumber(part(1), part(2), part(3)) * MS_PER_DAY;
  // A date that does not exist, such as 30 February, overflows into the next month and so prints differently.
  if (new Date(midnight).toISOString().slice(0, 10) !== text.slice(0, 10)) return undefined;

  const hours = part(4);
  const minutes = part(5);
  const seconds = part(6);
  const zoneHours = part(10);
  const zoneMinutes = part(11);
  if (hours > 23 || minutes > 59 || seconds > 59 || zoneHours > 14 || zoneMinutes > 59) return undefined;

  const milliseconds = Number((match[7] ?? '').padEnd(3, '0').slice(0, 3));
  const wallTime = midnight + ((hours * 60 + minutes) * 60 + seconds) * 1000 + milliseconds;
  const hasZone = match[8] !== undefined;
  if (!hasZone) return frankfurtInstant(wallTime);
  const zoneSign = match[9] === '-' ? -1 : 1;
  return new Date(wallTime - zoneSign * (zoneHours * 60 + zoneMinutes) * 60_000);
}
