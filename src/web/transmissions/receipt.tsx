import type { VNode } from 'preact';
import type { Change, Receipt, ReceiptStatus } from '../../model/transmissions/receipt.js';
import { Link } from '../parts/link.js';
import { Section } from '../parts/page.js';
import { Badge, type Tone } from '../parts/states.js';
import { Table } from '../parts/table.js';
import { figure, listed, moment } from '../text.js';
import { FindingsTable } from './findings-table.js';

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
          <FindingsTable findings={findings} />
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
