import { dayNumber } from './period.js';

/** Tells the time. It is passed in, so that tests and the demo can set it. */
export type Clock = () => Date;

const DAY = 86_400_000;
let wallClock: Intl.DateTimeFormat | undefined;

/** How far Frankfurt's clocks are ahead of UTC at an instant, in milliseconds. */
function offsetAt(instant: number): number {
  wallClock ??= new Intl.DateTimeFormat('en-US', { timeZone: 'Europe/Berlin', timeZoneName: 'longOffset' });
  const [, hours = 0, minutes = 0] = /GMT\+(\d\d):(\d\d)/.exec(wallClock.format(instant)) ?? [];
  return (Number(hours) * 60 + Number(minutes)) * 60_000;
}

/** The day that it is in Frankfurt at an instant, as a day number. */
export function frankfurtDay(instant: Date): number {
  return Math.floor((instant.getTime() + offsetAt(instant.getTime())) / DAY);
}

/** The instant at which Frankfurt's clocks show a time, given in milliseconds since their 1970-01-01. */
function frankfurtInstant(wallTime: number): Date {
  return new Date(wallTime - offsetAt(wallTime - offsetAt(wallTime)));
}

/** The first instant after a day in Frankfurt. */
export function endOfFrankfurtDay(day: number): Date {
  return frankfurtInstant((day + 1) * DAY);
}

const ISO_TIME = /^(\d{4})-(\d\d)-(\d\d)[T ](\d\d):(\d\d)(?::(\d\d)(?:\.(\d+))?)?(Z|([+-])(\d\d)(?::?(\d\d))?)?$/i;

/** Reads an ISO 8601 time, to the millisecond. One without a zone is in Frankfurt time. */
export function parseTime(text: string): Date | undefined {
  const match = ISO_TIME.exec(text);
  if (!match) return undefined;
  const part = (index: number): number => Number(match[index] ?? 0);
  const midnight = dayNumber(part(1), part(2), part(3)) * DAY;
  if (new Date(midnight).toISOString().slice(0, 10) !== text.slice(0, 10)) return undefined;
  if (part(4) > 23 || part(5) > 59 || part(6) > 59 || part(10) > 14 || part(11) > 59) return undefined;
  const milliseconds = Number((match[7] ?? '').padEnd(3, '0').slice(0, 3));
  const wallTime = midnight + ((part(4) * 60 + part(5)) * 60 + part(6)) * 1000 + milliseconds;
  if (!match[8]) return frankfurtInstant(wallTime);
  return new Date(wallTime - (match[9] === '-' ? -1 : 1) * (part(10) * 60 + part(11)) * 60_000);
}
