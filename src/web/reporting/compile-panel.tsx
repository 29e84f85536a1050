import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { FlowEntry } from '../../gateway/browse/flows.js';
import type { Receipt } from '../../model/transmissions/receipt.js';
import { TaskError } from '../components/feedback.js';
import { Section } from '../components/page.js';
import { postJson } from '../state/api.js';
import { buildUrl, encodeSegment, navigate } from '../state/location.js';
import { useTask } from '../state/resource.js';
import { ReceiptBody } from '../transmissions/receipt.js';

/** Lets a compiler compile a flow's derived series. The button that does so appears only after a dry run. */
export function CompilePanel({ flows }: { flows: readonly FlowEntry[] }): VNode {
  const [preview, setPreview] = useState<{ flow: string; receipt: Receipt }>();
  const task = useTask();
  const post = (flow: string, dryRun?: 'true'): Promise<Receipt> =>
    postJson(buildUrl(`/api/flows/${encodeSegment(flow)}/compile`, { dryRun }));
  const startDryRun = (flow: string): void => {
    setPreview(undefined);
    task.run(() => post(flow, 'true').then((receipt) => setPreview({ flow, receipt })));
  };
  return (
    <Section title="Compilation">
      <div class="stack">
        <div class="row">
          {flows.map(({ ref }) => (
            <button disabled={task.isRunning} onClick={() => startDryRun(ref)}>
              Dry run of {ref}
            </button>
          ))}
          <span class="muted" role="status">
            {task.isRunning
              ? 'Compiling…'
              : 'Derives flows, indices, growth rates and the values of areas from the data as they stand.'}
          </span>
        </div>
        <TaskError task={task} />
        {preview && (
          <>
            <div class="notice info row" role="status">
              <span>
                <strong>Dry run.</strong> Nothing is stored until you compile.
              </span>
              <button
                class="primary"
                disabled={task.isRunning}
                onClick={() => task.run(() => post(preview.flow).then(({ id }) => navigate(`/transmissions/${id}`)))}
              >
                Compile {preview.flow}
              </button>
            </div>
            <ReceiptBody receipt={preview.receipt} />
          </>
        )}
      </div>
    </Section>
  );
}
