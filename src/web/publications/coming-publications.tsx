import type { VNode } from 'preact';
import type { ComingPublication } from '../../gateway/publications/calendar.js';
import { Section } from '../components/page.js';
import { Table } from '../components/table.js';
import { useJson } from '../state/resource.js';
import { formatDateTime } from '../text.js';

const CALENDAR_PATH = '/api/publications/calendar';

/** The public calendar of coming publications. It takes no room while none is announced. */
export function ComingPublications(): VNode | null {
  const publications = useJson<{ publications: ComingPublication[] }>(CALENDAR_PATH).value?.publications ?? [];
  if (publications.length === 0) return null;
  return (
    <Section title="Coming publications" aside={<a href={`${CALENDAR_PATH}?format=ics`}>As iCalendar</a>}>
      <Table label="Coming publications" columns={['Time', 'Flow']}>
        {publications.map(({ flow, name, at }) => (
          <tr>
            <td class="whole">{formatDateTime(at)}</td>
            <td>
              {flow} <span class="muted">{name}</span>
            </td>
          </tr>
        ))}
      </Table>
    </Section>
  );
}
