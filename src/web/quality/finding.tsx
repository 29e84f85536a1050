import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { FlowEntry } from '../../gateway/browse/flows.js';
import type { FindingStatus, QualityFinding, Remark } from '../../model/transmissions/quality-finding.js';
import { Link } from '../parts/link.js';
import { Badge, TaskError, type Tone } from '../parts/states.js';
import { postJson } from '../state/api.js';
import { dataPath, navigate, useLocation, withQuery } from '../state/location.js';
import { useTask } from '../state/resource.js';
import { useAbout } from '../state/session.js';
import { moment } from '../text.js';
import { FindingChart } from './finding-chart.js';

const TONES: Readonly<Record<FindingStatus, Tone>> = {
  open: 'warn',
  accepted: 'good',
  corrected: 'good',
  replaced: 'plain',
};

interface Props {
  readonly finding: QualityFinding;
  readonly flow?: FlowEntry;
  /** Whether it is unfolded where the address names no finding. */
  readonly isFirst: boolean;
  readonly onChanged: () => void;
}

/** A finding in a list. Unfolded, it has its chart, what has been said of it, and what the caller can say. */
export function Finding({ finding, flow, isFirst, onChanged }: Props): VNode {
  const { id, status, rule, key, period, message, explanation, acceptance, transmission } = finding;
  const named = useLocation().query.finding;
  const isUnfolded = named === undefined ? isFirst : named === String(id);
  const toggle = (): void => navigate(withQuery({ finding: isUnfolded ? 'none' : id }), true);
  return (
    <li class="card stack finding">
      <div>
        <button class="twisty" aria-expanded={isUnfolded} aria-label={`Details of finding ${id}`} onClick={toggle} />
        <Badge tone={status === 'open' && explanation ? 'info' : TONES[status]}>
          {status === 'open' && explanation ? 'explained' : status}
        </Badge>{' '}
        <code>{rule}</code> {message}
        <div class="muted">
          <Link to={dataPath(finding.flow, key)}>
            <code>
              {finding.flow}.{key}
            </code>
          </Link>{' '}
          <span class="whole">{period}</span> ·{' '}
          <Link to={`/transmissions/${transmission}`}>Transmission {transmission}</Link>
        </div>
      </div>
      {isUnfolded && (
        <>
          {flow && <FindingChart flow={flow} finding={finding} />}
          {said('Explained', explanation)}
          {said('Accepted', acceptance)}
          {status === 'open' && <Answer finding={finding} onChanged={onChanged} />}
        </>
      )}
    </li>
  );
}

function said(verb: string, remark: Remark | null): VNode | null {
  return (
    remark && (
      <p class="written">
        <span class="muted">
          {verb} by {remark.by} on {moment(remark.at)}
          {remark.text ? ':' : '.'}
        </span>{' '}
        {remark.text}
      </p>
    )
  );
}

function Answer({ finding: { id, explanation }, onChanged }: Pick<Props, 'finding' | 'onChanged'>): VNode {
  const [[reason, setReason], task] = [useState(''), useTask()];
  const isCompiler = useAbout().caller.role === 'compiler';
  const isOptional = isCompiler && explanation !== null;
  const submit = (event: SubmitEvent): void => {
    event.preventDefault();
    task.run(async () => {
      await postJson(`/api/findings/${id}/${isCompiler ? 'accept' : 'explain'}`, { reason });
      setReason('');
      onChanged();
    });
  };
  return (
    <form class="stack" onSubmit={submit}>
      <label class="field">
        {isCompiler ? `Reason for accepting${isOptional ? ' (optional)' : ''}` : 'Why the data are right'}
        <input value={reason} required={!isOptional} onInput={(event) => setReason(event.currentTarget.value)} />
      </label>
      <TaskError of={task} />
      <div class="row">
        <button class="primary" disabled={task.isRunning}>
          {isCompiler ? 'Accept' : 'Explain'}
        </button>
        <span class="muted">It also closes when corrected data are transmitted.</span>
      </div>
    </form>
  );
}
