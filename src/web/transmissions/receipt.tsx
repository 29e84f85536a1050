import type { VNode } from 'preact';
import type { Receipt, ReceiptStatus, RevisionClass } from '../../model/transmissions/receipt.js';
import { Badge, type Tone } from '../components/feedback.js';
import { Link } from '../components/link.js';
import { Section } from '../components/page.js';
import { Table } from '../components/table.js';
import { formatDateTime, formatList, formatNumber } from '../text.js';
import { FindingsTable } from './findings-table.js';

/** The colour of each status of a receipt. */
export const RECEIPT_TONES: Readonly<Record<ReceiptStatus, Tone>> = { accepted: 'good', held: 'warn', rejected: 'bad' };

/** The label for each class of change that a receipt counts, in the order in which they are shown. */
const CHANGE_LABELS: Readonly<Record<RevisionClass, string>> = {
  new: 'New',
  unchanged: 'Unchanged',
  reflagged: 'Flags changed',
  finalised: 'Finalised',
  ordinary: 'Ordinary revisions',
  extraordinary: 'Extraordinary revisions',
  deleted: 'Deleted',
};

/** Shows the counts and the findings of a receipt, which may be that of a dry run. */
export function ReceiptBody({ receipt: { counts, findings, unlistedFindings = {} } }: { receipt: Receipt }): VNode {
  const classes = (Object.keys(CHANGE_LABELS) as RevisionClass[]).filter((change) => counts[change] > 0);
  const unlisted = Object.entries(unlistedFindings).map(([rule, count]) => `${formatNumber(count)} of ${rule}`);
  return (
    <>
      <dl class="facts counts card">
        <div>
          <dt>Series</dt>
          <dd>{formatNumber(counts.series)}</dd>
        </div>
        <div>
          <dt>Observations</dt>
          <dd>{formatNumber(counts.observations)}</dd>
        </div>
        {classes.map((change) => (
          <div>
            <dt>{CHANGE_LABELS[change]}</dt>
            <dd>{formatNumber(counts[change])}</dd>
          </div>
        ))}
      </dl>
      {findings.length > 0 && (
        <Section title="Findings" aside={unlisted.length > 0 && `Not listed: ${formatList(unlisted)}.`}>
          <FindingsTable findings={findings} />
        </Section>
      )}
    </>
  );
}

/** Describes what a held transmission waits for. The text completes the sentence "It waits for …". */
export function describeWait({ heldFor = [] }: Pick<Receipt, 'heldFor'>): string {
  const time = heldFor.findLast(({ until }) => until === 'embargo')?.time;
  const embargoEnd = time && `${formatDateTime(time)} Frankfurt time`;
  if (heldFor.some(({ until }) => until === 'approval')) {
    const cause = heldFor.some(({ senderRevoked }) => senderRevoked) ? ", as its sender's account is revoked" : '';
    return `a compiler's approval${cause}${embargoEnd ? `, which also lifts its embargo until ${embargoEnd}` : ''}`;
  }
  const periods = heldFor.flatMap(({ period }) => period ?? []);
  const ends = [
    ...(periods.length > 0 ? [`the end of the production cycle of ${formatList(periods)}`] : []),
    ...(embargoEnd ? [`the end of its embargo on ${embargoEnd}`] : []),
  ];
  return `${formatList(ends)}, or for a compiler`;
}

/** A list of receipts, each with a link to its page. */
export function ReceiptTable({ label, receipts }: { label: string; receipts: readonly Receipt[] }): VNode {
  return (
    <Table label={label} columns={['Transmission', 'Status', 'Received', 'Sender', 'Flows', '>Observations', 'Note']}>
      {receipts.map(({ id, status, receivedAt, sender, flows, counts, note, heldFor }) => (
        <tr>
          <td>
            <Link to={`/transmissions/${id}`}>No. {id}</Link>
          </td>
          <td>
            <Badge tone={RECEIPT_TONES[status]}>{status}</Badge>
            {status === 'held' && <div class="muted">It waits for {describeWait({ heldFor })}.</div>}
          </td>
          <td class="whole">{formatDateTime(receivedAt)}</td>
          <td class="whole">{sender}</td>
          <td>{flows.join(', ')}</td>
          <td class="number">{formatNumber(counts.observations)}</td>
          <td class="muted">
            <div class="clipped">{note}</div>
          </td>
        </tr>
      ))}
    </Table>
  );
}
