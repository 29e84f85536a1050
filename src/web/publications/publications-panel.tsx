import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { PublicationEntry, PublicationList } from '../../gateway/publications/publications.js';
import { Badge, ResourceView, TaskError, type Tone } from '../components/feedback.js';
import { Section } from '../components/page.js';
import { Select } from '../components/select.js';
import { Table } from '../components/table.js';
import { getJson } from '../state/api.js';
import { buildUrl } from '../state/location.js';
import { useJson, useTask } from '../state/resource.js';
import { formatDateTime } from '../text.js';

/** The desk lists all coming publications, and so many of the others. */
const MAX_PAST = 5;

const TONES: Readonly<Record<PublicationEntry['status'], Tone>> = {
  coming: 'info',
  opened: 'good',
  cancelled: 'plain',
  superseded: 'plain',
};

/** An action that makes data public at once, and so waits for the compiler to confirm it. */
interface Proposal {
  readonly warning: string;
  readonly label: string;
  readonly path: string;
}

/** Lets a compiler set how each flow is published, and add and cancel publications. */
export function PublicationsPanel(): VNode {
  const list = useJson<PublicationList>('/api/publications');
  const [chosenFlow, setChosenFlow] = useState<string>();
  const [time, setTime] = useState('');
  const [proposal, setProposal] = useState<Proposal>();
  const task = useTask();
  const post = (path: string): void => {
    setProposal(undefined);
    task.run(() => getJson(path, { method: 'POST' }).finally(list.reload));
  };
  const chooseFlow = (flow: string): void => {
    setProposal(undefined);
    setChosenFlow(flow);
  };

  const renderControls = ({ flow, mode, hasUnpublished }: PublicationList['flows'][number]): VNode => {
    const modePath = (to: string): string => buildUrl('/api/publications/mode', { flow, mode: to });
    if (mode === 'immediate')
      return (
        <div class="row">
          <span>{flow} is immediate: its data are public as soon as they are accepted.</span>
          <button disabled={task.isRunning} onClick={() => post(modePath('scheduled'))}>
            Publish {flow} by hand
          </button>
        </div>
      );
    const publishNow = {
      warning: `Everyone gets ${flow} as it stands now. That cannot be taken back.`,
      label: `Yes, publish ${flow} now`,
      path: buildUrl('/api/publications', { flow }),
    };
    const makeImmediate = {
      warning: `Everyone gets ${flow} as it stands now, and from then on each transmission at once.`,
      label: `Yes, make ${flow} immediate`,
      path: modePath('immediate'),
    };
    return (
      <>
        <p>
          {flow} is scheduled, and has {hasUnpublished ? 'data that are not published yet' : 'no unpublished data'}. A
          publication fixes the flow as it stands when you add it.
        </p>
        <div class="row end">
          <label class="field">
            <span>Time in Frankfurt</span>
            <input type="datetime-local" value={time} onInput={(event) => setTime(event.currentTarget.value)} />
          </label>
          <button
            class="primary"
            disabled={task.isRunning || time === ''}
            onClick={() => post(buildUrl('/api/publications', { flow, at: time }))}
          >
            Publish at that time
          </button>
          <button disabled={task.isRunning} onClick={() => setProposal(publishNow)}>
            Publish now
          </button>
          <button disabled={task.isRunning} onClick={() => setProposal(makeImmediate)}>
            Make immediate
          </button>
        </div>
      </>
    );
  };

  return (
    <Section title="Publications">
      <ResourceView resource={list} keepPrevious>
        {({ flows, publications }) => {
          const current =
            flows.find(({ flow }) => flow === chosenFlow) ?? flows.find(({ mode }) => mode === 'scheduled') ?? flows[0];
          const coming = publications.filter(({ status }) => status === 'coming');
          const past = publications.filter(({ status }) => status !== 'coming').slice(0, MAX_PAST);
          return (
            <div class="stack">
              <div class="row">
                <Select
                  label="Flow to publish"
                  value={current?.flow}
                  options={flows.map(({ flow, mode }) => [flow, `${flow} (${mode})`])}
                  onChange={chooseFlow}
                />
              </div>
              {current && renderControls(current)}
              {proposal && (
                <div class="notice warn row" role="alert">
                  <span>{proposal.warning}</span>
                  <button class="primary" onClick={() => post(proposal.path)}>
                    {proposal.label}
                  </button>
                  <button onClick={() => setProposal(undefined)}>No</button>
                </div>
              )}
              <TaskError task={task} />
              {publications.length > 0 && (
                <PublicationTable
                  publications={[...coming, ...past]}
                  isBusy={task.isRunning}
                  onCancel={(id) => post(`/api/publications/${id}/cancel`)}
                />
              )}
            </div>
          );
        }}
      </ResourceView>
    </Section>
  );
}

interface TableProps {
  readonly publications: readonly PublicationEntry[];
  readonly isBusy: boolean;
  readonly onCancel: (id: number) => void;
}

function PublicationTable({ publications, isBusy, onCancel }: TableProps): VNode {
  return (
    <Table label="Publications" columns={['Flow', 'Time', 'Status', 'Data as of', 'Added by', 'Action']}>
      {publications.map(({ id, flow, status, at, addedAt, addedBy }) => (
        <tr key={id}>
          <td>{flow}</td>
          <td class="whole">{formatDateTime(at)}</td>
          <td>
            <Badge tone={TONES[status]}>{status}</Badge>
          </td>
          <td class="whole">{formatDateTime(addedAt)}</td>
          <td>{addedBy}</td>
          <td>
            {status === 'coming' && (
              <button disabled={isBusy} aria-label={`Cancel publication ${id}`} onClick={() => onCancel(id)}>
                Cancel
              </button>
            )}
          </td>
        </tr>
      ))}
    </Table>
  );
}
