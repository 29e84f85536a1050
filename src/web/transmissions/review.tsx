import { Fragment, type VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { PendingChange } from '../../gateway/transmissions/pending-changes.js';
import { EmptyState, ResourceView, TaskError } from '../components/feedback.js';
import { Link } from '../components/link.js';
import { Section } from '../components/page.js';
import { Pager, Table, useOffset } from '../components/table.js';
import { describeUnit, parseDataSets, type DataJson } from '../data/message.js';
import { postJson } from '../state/api.js';
import { buildUrl, dataPath, encodeSegment } from '../state/location.js';
import { useJson, useTask } from '../state/resource.js';
import { useAbout } from '../state/session.js';
import { formatDifference, formatNumber } from '../text.js';

const PAGE_SIZE = 50;

/**
 * Shows what a held transmission would change, and lets a compiler approve or reject it. `path` is the receipt's URL in
 * the API. `onDecided` receives the series on the current page of changes, each as `FLOW.KEY`.
 */
export function Review({ path, onDecided }: { path: string; onDecided: (series: string[]) => void }): VNode {
  const offset = useOffset();
  const [reason, setReason] = useState('');
  const task = useTask();
  const resource = useJson<{ changes: PendingChange[]; total: number }>(
    buildUrl(`${path}/changes`, { offset, limit: PAGE_SIZE }),
  );
  const bySeries = new Map<string, PendingChange[]>();
  for (const change of resource.value?.changes ?? []) {
    const name = `${change.flow}.${change.key}`;
    bySeries.set(name, [...(bySeries.get(name) ?? []), change]);
  }
  // A key with an empty position is that of a group, such as a sibling group, and does not name one series.
  const fullKeys = [...bySeries.keys()].filter((name) => !/\.(\.|$)/.test(name));
  const decide = (action: string) => () =>
    task.run(() => postJson(`${path}/${action}`, { reason }).then(() => onDecided(fullKeys)));
  return (
    <>
      <Section title="What it would change">
        <ResourceView resource={resource}>
          {({ total }) =>
            total === 0 ? (
              <EmptyState>Nothing: the store has all of it by now.</EmptyState>
            ) : (
              <>
                <Table
                  label="Changes"
                  class="compact"
                  columns={['Period', '>Old', '>New', '>Revision', '>In per cent', 'Class']}
                >
                  {[...bySeries].map(([name, changes]) => (
                    <Fragment key={name}>
                      <SeriesRow
                        flow={changes[0]!.flow}
                        seriesKey={changes[0]!.key}
                        isFullKey={fullKeys.includes(name)}
                      />
                      {changes.map(renderChange)}
                    </Fragment>
                  ))}
                </Table>
                <Pager offset={offset} size={PAGE_SIZE} total={total} />
              </>
            )
          }
        </ResourceView>
      </Section>
      {useAbout().caller.role === 'compiler' && (
        <Section title="Decision">
          <div class="card stack">
            <label class="field">
              Reason (optional)
              <input value={reason} onInput={(event) => setReason(event.currentTarget.value)} />
            </label>
            <TaskError task={task} />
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

/**
 * The heading row above the changes to one key. For a full series key, it also fetches and shows the names of the codes
 * and the unit.
 */
function SeriesRow({ flow, seriesKey, isFullKey }: { flow: string; seriesKey: string; isFullKey: boolean }): VNode {
  const json = useJson<DataJson | null>(
    isFullKey
      ? buildUrl(`/sdmx/v2/data/dataflow/*/${encodeSegment(flow)}/~/${encodeSegment(seriesKey)}`, {
          format: 'sdmx-json-2.1',
          lastNObservations: 1,
        })
      : undefined,
  ).value;
  const series = json && parseDataSets(json)[0]?.series[0];
  return (
    <tr>
      <th scope="rowgroup" colSpan={6} class="of-rows">
        <Link to={dataPath(flow, seriesKey, { view: 'vintages' })}>
          <code>
            {flow}.{seriesKey}
          </code>
        </Link>
        {series && (
          <div class="muted">{[...series.codes.map(({ text }) => text), describeUnit(series)].join(' · ')}</div>
        )}
      </th>
    </tr>
  );
}

/** Renders one pending change: the old and the new value, and the size of the revision. */
function renderChange({ period, change, oldValue, newValue, oldAttributes, newAttributes }: PendingChange): VNode {
  // A cell shows the old or the new value, with those of its attributes that differ from the other cell's.
  const renderCell = (
    value: number | null,
    attributes: PendingChange['oldAttributes'],
    otherAttributes: PendingChange['oldAttributes'],
  ): VNode => (
    <td class="number">
      {!attributes ? <span class="muted">none</span> : period && (value === null ? 'missing' : formatNumber(value))}
      {Object.entries(attributes ?? {})
        .filter(([id, text]) => otherAttributes?.[id] !== text)
        .map(([id, text]) => (
          <div class="muted note">
            {id}: {text}
          </div>
        ))}
    </td>
  );
  const isSkipped = change === 'superseded';
  const difference =
    !isSkipped && oldValue !== null && newValue !== null ? formatDifference(oldValue, newValue) : undefined;
  return (
    <tr>
      <td class="whole">{period}</td>
      {renderCell(oldValue, oldAttributes, newAttributes)}
      {isSkipped ? <td class="number muted">stays</td> : renderCell(newValue, newAttributes, oldAttributes)}
      <td class="number">{difference?.size}</td>
      <td class="number">{difference?.percent}</td>
      <td>{isSkipped ? 'superseded by a later transmission' : change}</td>
    </tr>
  );
}
