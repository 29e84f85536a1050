import type { VNode } from 'preact';
import type { FlowEntry } from '../../gateway/browse/flows.js';
import { Section } from '../parts/page.js';
import { TaskError } from '../parts/states.js';
import { download } from '../state/api.js';
import { url } from '../state/location.js';
import { useTask } from '../state/resource.js';

/** A workbook to fill in, for each family. */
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
                onClick={() => task.run(() => download(url('/api/template', { flow: ref }), `${id}.xlsx`))}
              >
                {id} template
              </button>
            ))}
        </div>
        <TaskError of={task} />
      </div>
    </Section>
  );
}
