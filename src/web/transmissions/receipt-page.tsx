import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Receipt } from '../../model/transmissions/receipt.js';
import { Link } from '../parts/link.js';
import { Page } from '../parts/page.js';
import { ForSenders } from '../parts/sign-in.js';
import { Loaded, TaskError } from '../parts/states.js';
import { Findings } from '../quality/findings.js';
import { download } from '../state/api.js';
import { dataPath, segment } from '../state/location.js';
import { useJson, useTask } from '../state/resource.js';
import { startOver } from '../state/scroll.js';
import { moment } from '../text.js';
import { ReceiptBody, TONES, waitOf } from './receipt.js';
import { Review } from './review.js';

export function ReceiptPage({ id }: { id: string }): VNode {
  return (
    <Page title={`Transmission ${id}`} above={<Link to="/transmissions">Transmissions</Link>}>
      <ForSenders>
        <Details path={`/api/transmissions/${segment(id)}`} />
      </ForSenders>
    </Page>
  );
}

function Details({ path }: { path: string }): VNode {
  const resource = useJson<Receipt>(path);
  const saving = useTask();
  const [changed, setChanged] = useState<readonly string[]>([]);
  const onDecided = (series: readonly string[]): void => {
    setChanged(series);
    resource.reload();
    startOver();
  };
  return (
    <Loaded from={resource}>
      {(receipt) => {
        const { id, status, sender, flows, receivedAt, note, sha256, decision } = receipt;
        return (
          <div class="stack">
            <p class={`notice ${TONES[status]}`} role="status">
              {outcomeOf(receipt)}
            </p>
            {status === 'accepted' && changed.length > 0 && (
              <p class="usages">
                <span class="muted">See the new vintage:</span>
                {changed.map((name) => (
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
              <dd>{moment(receivedAt)}</dd>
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
                    It was {decision.outcome} by {decision.by} on {moment(decision.at)}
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
                <button class="small" onClick={() => saving.run(() => download(`${path}/file`, `transmission-${id}`))}>
                  Download it as it was sent
                </button>
              </dd>
            </dl>
            <TaskError of={saving} />
            <ReceiptBody receipt={receipt} />
            {status === 'held' && <Review path={path} onDecided={onDecided} />}
            {status === 'accepted' && <Findings transmission={id} />}
          </div>
        );
      }}
    </Loaded>
  );
}

function outcomeOf(receipt: Receipt): VNode {
  const { status, committedAt, decision } = receipt;
  if (status === 'accepted')
    return (
      <>
        <strong>Accepted.</strong> Its data are served since {moment(committedAt!)}.
      </>
    );
  if (status === 'held')
    return (
      <>
        <strong>Held.</strong> No query shows its data yet. It waits for {waitOf(receipt)}.
      </>
    );
  return (
    <>
      <strong>Rejected.</strong> Nothing of it was applied.{' '}
      {decision?.outcome !== 'rejected' && (
        <>
          Mend the errors, and <Link to="/transmit">send it again</Link>.
        </>
      )}
    </>
  );
}
