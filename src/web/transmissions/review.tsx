import { Fragment, type VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { PendingChange } from '../../gateway/transmissions/pending-changes.js';
import { changesIn, unitOf, type DataJson } from '../data/message.js';
import { Link } from '../parts/link.js';
import { Section } from '../parts/page.js';
import { Empty, Loaded, TaskError } from '../parts/states.js';
import { Pager, Table, useOffset } from '../parts/table.js';
import { postJson } from '../state/api.js';
import { dataPath, segment, url } from '../state/location.js';
import { useJson, useTask } from '../state/resource.js';
import { useAbout } from '../state/session.js';
import { difference, figure } from '../text.js';

const SIZE = 50;

/** What a held transmission would change and, for a compiler, the decision on it. */
export function Review({ path, onDecided }: { path: string; onDecided: (series: string[]) => void }): VNode {
  const offset = useOffset();
  const [reason, setReason] = useState('');
  const task = useTask();
  const resource = useJson<{ changes: PendingChange[]; total: number }>(
    url(`${path}/changes`, { offset, limit: SIZE }),
  );
  const bySeries = new Map<string, PendingChange[]>();
  for (const change of resource.value?.changes ?? [])
    bySeries.set(`${change.flow}.${change.key}`, [...(bySeries.get(`${change.flow}.${change.key}`) ?? []), change]);
  const whole = [...bySeries.keys()].filter((name) => !/\.(\.|$)/.test(name));
  const decide = (verb: string) => () =>
    task.run(() => postJson(`${path}/${verb}`, { reason }).then(() => onDecided(whole)));
  return (
    <>
      <Section title="What it would change">
        <Loaded from={resource}>
          {({ total }) =>
            total === 0 ? (
              <Empty>Nothing: the store has all of it by now.</Empty>
            ) : (
              <>
                <Table
                  label="Changes"
                  class="compact"
                  columns={['Period', '>Old', '>New', '>Revision', '>In per cent', 'Class']}
                >
                  {[...bySeries].map(([name, own]) => (
                    <Fragment key={name}>
                      <SeriesRow flow={own[0]!.flow} seriesKey={own[0]!.key} isWhole={whole.includes(name)} />
                      {own.map(rowOf)}
                    </Fragment>
                  ))}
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

/** Heads the changes of one series with its key, the names of its codes and its unit. */
function SeriesRow({ flow, seriesKey, isWhole }: { flow: string; seriesKey: string; isWhole: boolean }): VNode {
  const json = useJson<DataJson | null>(
    isWhole
      ? url(`/sdmx/v2/data/dataflow/*/${segment(flow)}/~/${segment(seriesKey)}`, {
          format: 'sdmx-json-2.1',
          lastNObservations: 1,
        })
      : undefined,
  ).value;
  const line = json && changesIn(json)[0]?.lines[0];
  return (
    <tr>
      <th scope="rowgroup" colSpan={6} class="of-rows">
        <Link to={dataPath(flow, seriesKey, { view: 'vintages' })}>
          <code>
            {flow}.{seriesKey}
          </code>
        </Link>
        {line && <div class="muted">{[...line.codes.map(({ text }) => text), unitOf(line)].join(' · ')}</div>}
      </th>
    </tr>
  );
}

function rowOf({ period, change, oldValue, newValue, oldAttributes, newAttributes }: PendingChange): VNode {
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
  const isSkipped = change === 'superseded';
  const size = !isSkipped && oldValue !== null && newValue !== null ? difference(oldValue, newValue) : undefined;
  return (
    <tr>
      <td class="whole">{period}</td>
      {side(oldValue, oldAttributes, newAttributes)}
      {isSkipped ? <td class="number muted">stays</td> : side(newValue, newAttributes, oldAttributes)}
      <td class="number">{size?.size}</td>
      <td class="number">{size?.percent}</td>
      <td>{isSkipped ? 'superseded by a later transmission' : change}</td>
    </tr>
  );
}
