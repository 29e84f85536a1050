/*
 * iCalendar (RFC 5545), which calendar programs can subscribe to. Each reporting deadline is one event:
 *
 *   BEGIN:VEVENT
 *   UID:ECB:PRICES(1.0)-2024-01@sdmx-gateway
 *   DTSTART;VALUE=DATE:20240221
 *   SUMMARY:PRICES 2024-01 is due
 *   END:VEVENT
 */

import type { Schedule } from '../../model/families/calendar.js';
import type { Flow } from '../../model/families/flow.js';

/**
 * Writes deadlines as an iCalendar file. An event's UID depends only on the dataflow and the period, so when a deadline
 * moves, a subscriber's event moves with it.
 */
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
