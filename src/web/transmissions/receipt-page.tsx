import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Receipt } from '../../model/transmissions/receipt.js';
import { ResourceView, TaskError } from '../components/feedback.js';
import { Link } from '../components/link.js';
import { Page } from '../components/page.js';
import { SendersOnly } from '../components/sign-in.js';
import { QualityFindingsSection } from '../quality/quality-findings.js';
import { download } from '../state/api.js';
import { dataPath, encodeSegment } from '../state/location.js';
import { useJson, useTask } from '../state/resource.js';
import { focusPageStart } from '../state/scroll.js';
import { formatDateTime } from '../text.js';
import { describeWait, RECEIPT_TONES, ReceiptBody } from './receipt.js';
import { Review } from './review.js';

/** The page of one transmission: its receipt, and then its review if it is held, or its quality findings. */
export function ReceiptPage({ id }: { id: string }): VNode {
  return (
    <Page title={`Transmission ${id}`} breadcrumb={<Link to="/transmissions">Transmissions</Link>}>
      <SendersOnly>
        <ReceiptDetails path={`/api/transmissions/${encodeSegment(id)}`} />
      </SendersOnly>
    </Page>
  );
}

/** The content of the page. `path` is the receipt's URL in the API. */
function ReceiptDetails({ path }: { path: string }): VNode {
  const resource = useJson<Receipt>(path);
  const downloadTask = useTask();
  // After an approval, the page links to the series that the review listed. Each is written as `FLOW.KEY`.
  const [changedSeries, setChangedSeries] = useState<readonly string[]>([]);
  const onDecided = (series: readonly string[]): void => {
    setChangedSeries(series);
    resource.reload();
    focusPageStart();
  };
  return (
    <ResourceView resource={resource}>
      {(receipt) => {
        const { id, status, sender, flows, receivedAt, note, sha256, decision } = receipt;
        return (
          <div class="stack">
            <p class={`notice ${RECEIPT_TONES[status]}`} role="status">
              {renderOutcome(receipt)}
            </p>
            {status === 'accepted' && changedSeries.length > 0 && (
              <p class="usages">
                <span class="muted">See the new vintage:</span>
                {changedSeries.map((name) => (
                  <Link
                    class="chip"
                    to={dataPath(name.split('.')[0]!, name.replace(/^[^.]*\./, ''), { view: 'vintages' })}
                  >
                    {name}
                  </Link>
                ))}
              </p>
            )}
            <dl class="pairs card">
              <dt>Sender</dt>
              <dd>{sender}</dd>
              <dt>Received</dt>
              <dd>{formatDateTime(receivedAt)}</dd>
              {flows.length > 0 && (
                <>
                  <dt>Flows</dt>
                  <dd class="row">
                    {flows.map((flow) => (
                      <Link to={dataPath(flow)}>{flow}</Link>
                    ))}
                  </dd>
                </>
              )}
              {note && (
                <>
                  <dt>Note</dt>
                  <dd class="written">{note}</dd>
                </>
              )}
              {decision && (
                <>
                  <dt>Decision</dt>
                  <dd class="written">
                    It was {decision.outcome} by {decision.by} on {formatDateTime(decision.at)}
                    {decision.reason ? `: ${decision.reason}` : '.'}
                  </dd>
                </>
              )}
              <dt>SHA-256</dt>
              <dd>
                <code>{sha256}</code>
              </dd>
              <dt>File</dt>
              <dd>
                <button
                  class="small"
                  onClick={() => downloadTask.run(() => download(`${path}/file`, `transmission-${id}`))}
                >
                  Download it as it was sent
                </button>
              </dd>
            </dl>
            <TaskError task={downloadTask} />
            <ReceiptBody receipt={receipt} />
            {status === 'held' && <Review path={path} onDecided={onDecided} />}
            {status === 'accepted' && <QualityFindingsSection transmission={id} />}
          </div>
        );
      }}
    </ResourceView>
  );
}

/** Says whether the transmission was accepted, held or rejected, and what follows from that. */
function renderOutcome(receipt: Receipt): VNode {
  const { status, committedAt, decision } = receipt;
  if (status === 'accepted')
    return (
      <>
        <strong>Accepted.</strong> Its data are served since {formatDateTime(committedAt!)}.
      </>
    );
  if (status === 'held')
    return (
      <>
        <strong>Held.</strong> No query shows its data yet. It waits for {describeWait(receipt)}.
      </>
    );
  return (
    <>
      <strong>Rejected.</strong> Nothing of it was applied.{' '}
      {decision?.outcome !== 'rejected' && (
        <>
          Correct the errors, and <Link to="/transmit">send it again</Link>.
        </>
      )}
    </>
  );
}
