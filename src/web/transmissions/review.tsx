import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { PendingChange } from '../../gateway/pending-changes.js';
import { Link } from '../parts/link.js';
import { Section } from '../parts/page.js';
import { Empty, Loaded, TaskError } from '../parts/states.js';
import { Pager, Table, useOffset } from '../parts/table.js';
import { postJson } from '../state/api.js';
import { dataPath, url } from '../state/location.js';
import { useJson, useTask } from '../state/resource.js';
import { useAbout } from '../state/session.js';
import { difference, figure } from '../text.js';

const SIZE = 50;

/** What a held transmission would change and, for a compiler, the decision on it. */
export function Review({ path, onDecided }: { path: string; onDecided: () => void }): VNode {
  const offset = useOffset();
  const [reason, setReason] = useState('');
  const task = useTask();
  const decide = (verb: string) => () => task.run(() => postJson(`${path}/${verb}`, { reason }).then(onDecided));
  return (
    <>
      <Section title="What it would change">
        <Loaded
          from={useJson<{ changes: PendingChange[]; total: number }>(url(`${path}/changes`, { offset, limit: SIZE }))}
        >
          {({ changes, total }) =>
            total === 0 ? (
              <Empty>Nothing: the store has all of it by now.</Empty>
            ) : (
              <>
                <Table
                  label="Changes"
                  columns={['Series', 'Period', '>Old', '>New', '>Revision', '>In per cent', 'Class']}
                >
                  {changes.map(rowOf)}
                </Table>
                <Pager offset={offset} size={SIZE} total={total} />
              </>
            )
          }
        </Loaded>
      </Section>
      {useAbout().caller.role === 'compiler' && (
        <Section title="Decision">
          <div class="card stack">
            <label class="field">
              Reason (optional)
              <input value={reason} onInput={(event) => setReason(event.currentTarget.value)} />
            </label>
            <TaskError of={task} />
            <div class="row">
              <button class="primary" disabled={task.isRunning} onClick={decide('approve')}>
                Approve
              </button>
              <button class="danger" disabled={task.isRunning} onClick={decide('reject')}>
                Reject
              </button>
              <span class="muted">Either is final, and goes into the audit trail.</span>
            </div>
          </div>
        </Section>
      )}
    </>
  );
}

function rowOf({ flow, key, period, change, oldValue, newValue, oldAttributes, newAttributes }: PendingChange): VNode {
  const side = (
    value: number | null,
    own: PendingChange['oldAttributes'],
    other: PendingChange['oldAttributes'],
  ): VNode => (
    <td class="number">
      {!own ? <span class="muted">none</span> : period && (value === null ? 'missing' : figure(value))}
      {Object.entries(own ?? {})
        .filter(([id, text]) => other?.[id] !== text)
        .map(([id, text]) => (
          <div class="muted note">
            {id}: {text}
          </div>
        ))}
    </td>
  );
  const size = oldValue !== null && newValue !== null ? difference(oldValue, newValue) : undefined;
  return (
    <tr>
      <td class="whole">
        <Link to={dataPath(flow, key, { view: 'vintages' })}>
          <code>
            {flow}.{key}
          </code>
        </Link>
      </td>
      <td class="whole">{period}</td>
      {side(oldValue, oldAttributes, newAttributes)}
      {side(newValue, newAttributes, oldAttributes)}
      <td class="number">{size?.size}</td>
      <td class="number">{size?.percent}</td>
      <td>{change}</td>
    </tr>
  );
}
