import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { FlowEntry } from '../../gateway/browse/flows.js';
import type { Receipt } from '../../model/transmissions/receipt.js';
import { Section } from '../parts/page.js';
import { TaskError } from '../parts/states.js';
import { postJson } from '../state/api.js';
import { navigate, segment, url } from '../state/location.js';
import { useTask } from '../state/resource.js';
import { ReceiptBody } from '../transmissions/receipt.js';

/** The compiler derives a flow's series, after a dry run. */
export function Compile({ flows }: { flows: readonly FlowEntry[] }): VNode {
  const [trial, setTrial] = useState<{ flow: string; receipt: Receipt }>();
  const task = useTask();
  const post = (flow: string, dryRun?: 'true'): Promise<Receipt> =>
    postJson(url(`/api/flows/${segment(flow)}/compile`, { dryRun }));
  const rehearse = (flow: string): void => {
    setTrial(undefined);
    task.run(() => post(flow, 'true').then((receipt) => setTrial({ flow, receipt })));
  };
  return (
    <Section title="Compilation">
      <div class="stack">
        <div class="row">
          {flows.map(({ ref }) => (
            <button disabled={task.isRunning} onClick={() => rehearse(ref)}>
              Dry run of {ref}
            </button>
          ))}
          <span class="muted" role="status">
            {task.isRunning
              ? 'Compiling…'
              : 'Derives flows, indices, growth rates and the values of areas from the data as they stand.'}
          </span>
        </div>
        <TaskError of={task} />
        {trial && (
          <>
            <div class="notice info row" role="status">
              <span>
                <strong>Dry run.</strong> Nothing is stored until you compile.
              </span>
              <button
                class="primary"
                disabled={task.isRunning}
                onClick={() => task.run(() => post(trial.flow).then(({ id }) => navigate(`/transmissions/${id}`)))}
              >
                Compile {trial.flow}
              </button>
            </div>
            <ReceiptBody receipt={trial.receipt} />
          </>
        )}
      </div>
    </Section>
  );
}
