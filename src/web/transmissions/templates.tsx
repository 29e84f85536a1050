import type { VNode } from 'preact';
import type { FlowEntry } from '../../gateway/browse/flows.js';
import { TaskError } from '../components/feedback.js';
import { Section } from '../components/page.js';
import { download } from '../state/api.js';
import { buildUrl } from '../state/location.js';
import { useTask } from '../state/resource.js';

/** Buttons that download a workbook for the reporter to fill in, one for each flow that has a family file. */
export function Templates({ flows }: { flows: readonly FlowEntry[] }): VNode {
  const task = useTask();
  return (
    <Section title="Templates" aside="A workbook with your expected series and the period due.">
      <div class="stack">
        <div class="row">
          {flows
            .filter(({ isFamily }) => isFamily)
            .map(({ ref, id }) => (
              <button
                disabled={task.isRunning}
                onClick={() => task.run(() => download(buildUrl('/api/template', { flow: ref }), `${id}.xlsx`))}
              >
                {id} template
              </button>
            ))}
        </div>
        <TaskError task={task} />
      </div>
    </Section>
  );
}
