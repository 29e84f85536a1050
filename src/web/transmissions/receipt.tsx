import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Change, Receipt, ReceiptStatus } from '../../model/receipt.js';
import { Link } from '../parts/link.js';
import { Section } from '../parts/page.js';
import { Badge, type Tone } from '../parts/states.js';
import { Pager, Table } from '../parts/table.js';
import { figure, listed, moment } from '../text.js';

const SIZE = 50;
export const TONES: Readonly<Record<ReceiptStatus, Tone>> = { accepted: 'good', held: 'warn', rejected: 'bad' };

const CLASSES: Readonly<Record<Change, string>> = {
  new: 'New',
  unchanged: 'Unchanged',
  reflagged: 'Flags changed',
  finalised: 'Finalised',
  ordinary: 'Ordinary revisions',
  extraordinary: 'Extraordinary revisions',
  deleted: 'Deleted',
};

/** The counts and findings of a receipt or a dry run. */
export function ReceiptBody({ receipt: { counts, findings, unlistedFindings = {} } }: { receipt: Receipt }): VNode {
  const [offset, setOffset] = useState(0);
  const classes = (Object.keys(CLASSES) as Change[]).filter((change) => counts[change] > 0);
  const unlisted = Object.entries(unlistedFindings).map(([rule, count]) => `${figure(count)} of ${rule}`);
  return (
    <>
      <dl class="facts counts card">
        <div>
          <dt>Series</dt>
          <dd>{figure(counts.series)}</dd>
        </div>
        <div>
          <dt>Observations</dt>
          <dd>{figure(counts.observations)}</dd>
        </div>
        {classes.map((change) => (
          <div>
            <dt>{CLASSES[change]}</dt>
            <dd>{figure(counts[change])}</dd>
          </div>
        ))}
      </dl>
      {findings.length > 0 && (
        <Section title="Findings" aside={unlisted.length > 0 && `Not listed: ${listed(unlisted)}.`}>
          <Table label="Findings" columns={['>Line', 'Rule', 'Finding']}>
            {findings.slice(offset, offset + SIZE).map(({ line, sheet, severity, rule, message, key, period }) => (
              <tr>
                <td class="number">
                  {line}
                  {sheet && <div class="muted">{sheet}</div>}
                </td>
                <td>
                  <Badge tone={severity === 'error' ? 'bad' : 'warn'}>{severity}</Badge>{' '}
                  <code class="whole">{rule}</code>
                </td>
                <td class="wide">
                  {message}
                  <div class="muted">
                    <code>{key}</code> {period}
                  </div>
                </td>
              </tr>
            ))}
          </Table>
          <Pager offset={offset} size={SIZE} total={findings.length} onMove={setOffset} />
        </Section>
      )}
    </>
  );
}

/** Completes "It waits for …". */
export function waitOf({ heldFor = [] }: Receipt): string {
  if (heldFor.some(({ until }) => until === 'approval')) return "a compiler's approval";
  return `the end of the production cycle of ${listed(heldFor.map(({ period }) => period!))}, or for a compiler`;
}

export function ReceiptTable({ label, receipts }: { label: string; receipts: readonly Receipt[] }): VNode {
  return (
    <Table label={label} columns={['Transmission', 'Status', 'Received', 'Sender', 'Flows', '>Observations', 'Note']}>
      {receipts.map(({ id, status, receivedAt, sender, flows, counts, note }) => (
        <tr>
          <td>
            <Link to={`/transmissions/${id}`}>No. {id}</Link>
          </td>
          <td>
            <Badge tone={TONES[status]}>{status}</Badge>
          </td>
          <td class="whole">{moment(receivedAt)}</td>
          <td class="whole">{sender}</td>
          <td>{flows.join(', ')}</td>
          <td class="number">{figure(counts.observations)}</td>
          <td class="muted">
            <div class="clipped">{note}</div>
          </td>
        </tr>
      ))}
    </Table>
  );
}
