/**
 * Writes coming publications as an iCalendar file (RFC 5545), with one event of no length for each. An event's UID is
 * that of its publication, so a subscriber's event goes when the publication is cancelled.
 */
export async function writePublicationCalendar(
  publications: readonly { id: number; flow: string; name: string; at: string }[],
  now: Date,
): Promise<string> {
  const { ICalCalendar } = await import('ical-generator');
  const calendar = new ICalCalendar({ name: 'Publications', prodId: '//sdmx-gateway//publications//EN' });
  for (const { id, flow, name, at } of publications) {
    calendar.createEvent({
      id: `${flow}-publication-${id}@sdmx-gateway`,
      stamp: now,
      start: new Date(at),
      summary: `${flow} is published`,
      description: name,
    });
  }
  return `${calendar.toString()}\r\n`;
}
