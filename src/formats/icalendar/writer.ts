import type { Schedule } from '../../model/families/calendar.js';
import type { Flow } from '../../model/families/flow.js';

/** Deadlines as iCalendar. Each keeps its UID when its date moves, so a subscriber's event moves with it. */
export async function writeICalendar(schedules: readonly (Schedule & { flow: Flow })[], now: Date): Promise<string> {
  const { ICalCalendar } = await import('ical-generator');
  const calendar = new ICalCalendar({ name: 'Reporting deadlines', prodId: '//sdmx-gateway//calendar//EN' });
  for (const { flow, period, deadline, cycleEnd } of schedules) {
    const allDay = !deadline.text.includes('T');
    calendar.createEvent({
      id: `${flow.label}-${period.text}@sdmx-gateway`,
      stamp: now,
      start: allDay ? new Date(`${deadline.text}T12:00:00Z`) : deadline.at,
      allDay,
      summary: `${flow.identity.id} ${period.text} is due`,
      description: `${allDay ? 'Due by the end of the day in Frankfurt. ' : ''}The production cycle runs until ${cycleEnd.text}.`,
    });
  }
  return `${calendar.toString()}\r\n`;
}
