import type { VNode } from 'preact';
import type { FlowEntry } from '../../gateway/browse/flows.js';
import type { Receipt } from '../../model/transmissions/receipt.js';
import { EmptyState, ResourceView } from '../components/feedback.js';
import { Link } from '../components/link.js';
import { Page, Section } from '../components/page.js';
import { SendersOnly } from '../components/sign-in.js';
import { Table } from '../components/table.js';
import { ComingPublications } from '../publications/coming-publications.js';
import { PublicationsPanel } from '../publications/publications-panel.js';
import { DisclosureLinks } from '../disclosure/disclosure-page.js';
import { QualityFindingsSection } from '../quality/quality-findings.js';
import { buildUrl, useLocation } from '../state/location.js';
import { useJson } from '../state/resource.js';
import { useAbout } from '../state/session.js';
import { formatDateTime } from '../text.js';
import { ReceiptTable } from '../transmissions/receipt.js';
import { CompilePanel } from './compile-panel.js';
import { ReportGrid, type Deadline } from './report-grid.js';

const MAX_NEXT_DEADLINES = 6;
/** How far back the calendar is fetched. It must cover the columns of the report grid, also for annual reports. */
const YEARS_BACK = 7;

/**
 * The "Desk" page for reporters and compilers. It shows the held transmissions, the open quality findings, who has
 * reported and the next deadlines. A compiler can also compile derived series and publish flows here.
 */
export function StatusPage(): VNode {
  return (
    <Page title="Desk" lead="What is held or in doubt, who has reported, and what is due next.">
      <SendersOnly>
        <StatusSections />
      </SendersOnly>
    </Page>
  );
}

function StatusSections(): VNode {
  const { query } = useLocation();
  const year = new Date().getFullYear();
  const calendar = useJson<{ calendar: Deadline[] }>(
    buildUrl('/api/calendar', { startPeriod: year - YEARS_BACK, endPeriod: year + 1 }),
  );
  const flows = useJson<{ flows: FlowEntry[] }>('/api/flows').value?.flows;
  const isCompiler = useAbout().caller.role === 'compiler';
  const compilable = flows?.filter(({ hasDerivations }) => isCompiler && hasDerivations) ?? [];
  const held = useJson<{ transmissions: Receipt[]; next: string | null }>('/api/transmissions?status=held&limit=10');
  return (
    <>
      <Section title="Held" aside={held.value?.next && <Link to="/transmissions?status=held">All that are held</Link>}>
        <ResourceView resource={held}>
          {({ transmissions }) =>
            transmissions.length > 0 ? (
              <ReceiptTable label="Held transmissions" receipts={transmissions} />
            ) : (
              <EmptyState>Nothing waits for a decision.</EmptyState>
            )
          }
        </ResourceView>
      </Section>
      <QualityFindingsSection />
      <ResourceView resource={calendar}>
        {({ calendar: deadlines }) => {
          // There is a tab for each flow and frequency that has deadlines.
          const tabs = [
            ...new Map(deadlines.map(({ flow, freq }) => [`${flow} ${freq}`, { flow, freq }])).values(),
          ].sort((a, b) => a.flow.localeCompare(b.flow) || a.freq.localeCompare(b.freq));
          const currentTab =
            tabs.find(({ flow, freq }) => flow === query.flow && freq === (query.freq ?? freq)) ?? tabs[0];
          return (
            <div class="columns desk">
              <Section title="Reports" aside={flows?.find(({ id }) => id === currentTab?.flow)?.name}>
                <nav class="tabs" aria-label="Reports">
                  {tabs.map((tab) => (
                    <Link to={buildUrl('/status', tab)} aria-current={tab === currentTab ? 'page' : undefined}>
                      {tab.flow} {FREQUENCY_NAMES[tab.freq] ?? tab.freq}
                    </Link>
                  ))}
                </nav>
                {currentTab ? (
                  <ReportGrid
                    key={`${currentTab.flow} ${currentTab.freq}`}
                    flow={currentTab.flow}
                    deadlines={deadlines.filter(
                      ({ flow, freq }) => flow === currentTab.flow && freq === currentTab.freq,
                    )}
                  />
                ) : (
                  <EmptyState>No flow has deadlines. Load a calendar to get some.</EmptyState>
                )}
              </Section>
              <NextDeadlines deadlines={deadlines} />
            </div>
          );
        }}
      </ResourceView>
      {compilable.length > 0 && <CompilePanel flows={compilable} />}
      {isCompiler && flows && <DisclosureLinks flows={flows.filter(({ isFamily }) => isFamily)} />}
      {isCompiler ? <PublicationsPanel /> : <ComingPublications />}
    </>
  );
}

const FREQUENCY_NAMES: Readonly<Record<string, string>> = {
  A: 'annual',
  S: 'half-yearly',
  Q: 'quarterly',
  M: 'monthly',
  W: 'weekly',
  D: 'daily',
};

/** Lists the next deadlines. A deadline that has passed stays in the list until its production cycle ends. */
function NextDeadlines({ deadlines }: { deadlines: readonly Deadline[] }): VNode {
  const now = new Date().toISOString();
  const next = deadlines.filter(({ cycleEndAt }) => cycleEndAt > now).slice(0, MAX_NEXT_DEADLINES);
  return (
    <Section title="Next deadlines">
      {next.length === 0 ? (
        <EmptyState>None lies ahead. A compiler loads the calendar.</EmptyState>
      ) : (
        <Table label="Next deadlines" columns={['Due', 'Report']}>
          {next.map(({ flow, period, deadline, deadlineAt, cycleEnd }) => (
            <tr>
              <td class="whole">{formatDateTime(deadline)}</td>
              <td>
                {flow} {period}
                {deadlineAt <= now && <div class="muted">In production until {formatDateTime(cycleEnd)}</div>}
              </td>
            </tr>
          ))}
        </Table>
      )}
    </Section>
  );
}
