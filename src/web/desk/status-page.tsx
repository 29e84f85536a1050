import type { VNode } from 'preact';
import type { FlowEntry } from '../../gateway/browse/flows.js';
import type { Receipt } from '../../model/transmissions/receipt.js';
import { Link } from '../parts/link.js';
import { Page, Section } from '../parts/page.js';
import { ForSenders } from '../parts/sign-in.js';
import { Empty, Loaded } from '../parts/states.js';
import { Table } from '../parts/table.js';
import { Findings } from '../quality/findings.js';
import { url, useLocation } from '../state/location.js';
import { useJson } from '../state/resource.js';
import { useAbout } from '../state/session.js';
import { moment } from '../text.js';
import { ReceiptTable } from '../transmissions/receipt.js';
import { Compile } from './compile.js';
import { ReportGrid, type Deadline } from './report-grid.js';

const NEXT_DEADLINES = 6;
const YEARS_BACK = 7;

export function StatusPage(): VNode {
  return (
    <Page title="Desk" lead="What is held or in doubt, who has reported, and what is due next.">
      <ForSenders>
        <Desk />
      </ForSenders>
    </Page>
  );
}

function Desk(): VNode {
  const { query } = useLocation();
  const year = new Date().getFullYear();
  const calendar = useJson<{ calendar: Deadline[] }>(
    url('/api/calendar', { startPeriod: year - YEARS_BACK, endPeriod: year + 1 }),
  );
  const flows = useJson<{ flows: FlowEntry[] }>('/api/flows').value?.flows;
  const isCompiler = useAbout().caller.role === 'compiler';
  const compilable = flows?.filter(({ hasDerivations }) => isCompiler && hasDerivations) ?? [];
  const held = useJson<{ transmissions: Receipt[]; next: string | null }>('/api/transmissions?status=held&limit=10');
  return (
    <>
      <Section title="Held" aside={held.value?.next && <Link to="/transmissions?status=held">All that are held</Link>}>
        <Loaded from={held}>
          {({ transmissions }) =>
            transmissions.length > 0 ? (
              <ReceiptTable label="Held transmissions" receipts={transmissions} />
            ) : (
              <Empty>Nothing waits for a decision.</Empty>
            )
          }
        </Loaded>
      </Section>
      <Findings />
      <Loaded from={calendar}>
        {({ calendar: deadlines }) => {
          const kinds = [
            ...new Map(deadlines.map(({ flow, freq }) => [`${flow} ${freq}`, { flow, freq }])).values(),
          ].sort((a, b) => a.flow.localeCompare(b.flow) || a.freq.localeCompare(b.freq));
          const shown =
            kinds.find(({ flow, freq }) => flow === query.flow && freq === (query.freq ?? freq)) ?? kinds[0];
          return (
            <div class="columns desk">
              <Section title="Reports" aside={flows?.find(({ id }) => id === shown?.flow)?.name}>
                <nav class="tabs" aria-label="Reports">
                  {kinds.map((kind) => (
                    <Link to={url('/status', kind)} aria-current={kind === shown ? 'page' : undefined}>
                      {kind.flow} {FREQUENCIES[kind.freq] ?? kind.freq}
                    </Link>
                  ))}
                </nav>
                {shown ? (
                  <ReportGrid
                    key={`${shown.flow} ${shown.freq}`}
                    flow={shown.flow}
                    deadlines={deadlines.filter(({ flow, freq }) => flow === shown.flow && freq === shown.freq)}
                  />
                ) : (
                  <Empty>No flow has deadlines. Load a calendar to get some.</Empty>
                )}
              </Section>
              <NextDeadlines deadlines={deadlines} />
            </div>
          );
        }}
      </Loaded>
      {compilable.length > 0 && <Compile flows={compilable} />}
    </>
  );
}

const FREQUENCIES: Readonly<Record<string, string>> = {
  A: 'annual',
  S: 'half-yearly',
  Q: 'quarterly',
  M: 'monthly',
  W: 'weekly',
  D: 'daily',
};

function NextDeadlines({ deadlines }: { deadlines: readonly Deadline[] }): VNode {
  const now = new Date().toISOString();
  const next = deadlines.filter(({ cycleEndAt }) => cycleEndAt > now).slice(0, NEXT_DEADLINES);
  return (
    <Section title="Next deadlines">
      {next.length === 0 ? (
        <Empty>None lies ahead. A compiler loads the calendar.</Empty>
      ) : (
        <Table label="Next deadlines" columns={['Due', 'Report']}>
          {next.map(({ flow, period, deadline, deadlineAt, cycleEnd }) => (
            <tr>
              <td class="whole">{moment(deadline)}</td>
              <td>
                {flow} {period}
                {deadlineAt <= now && <div class="muted">In production until {moment(cycleEnd)}</div>}
              </td>
            </tr>
          ))}
        </Table>
      )}
    </Section>
  );
}
