import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { FlowEntry } from '../../gateway/browse/flows.js';
import type { FindingStatus, QualityFinding, Remark } from '../../model/transmissions/quality-finding.js';
import { Badge, TaskError, type Tone } from '../components/feedback.js';
import { Link } from '../components/link.js';
import { postJson } from '../state/api.js';
import { dataPath, navigate, useLocation, withQuery } from '../state/location.js';
import { useTask } from '../state/resource.js';
import { useAbout } from '../state/session.js';
import { formatDateTime } from '../text.js';
import { FindingChart } from './finding-chart.js';

const STATUS_TONES: Readonly<Record<FindingStatus, Tone>> = {
  open: 'warn',
  accepted: 'good',
  corrected: 'good',
  replaced: 'plain',
};

interface Props {
  readonly finding: QualityFinding;
  readonly flow?: FlowEntry;
  /** Whether the finding is expanded when the URL has no `finding` parameter. */
  readonly isExpandedByDefault: boolean;
  /** Called after the caller has explained or accepted the finding. */
  readonly onChanged: () => void;
}

/**
 * One quality finding in a list. When expanded, it also shows a chart of its series, any explanation and acceptance,
 * and a form for the caller's remark if it is still open.
 */
export function FindingCard({ finding, flow, isExpandedByDefault, onChanged }: Props): VNode {
  const { id, status, rule, key, period, message, explanation, acceptance, transmission } = finding;
  const expandedId = useLocation().query.finding;
  const isExpanded = expandedId === undefined ? isExpandedByDefault : expandedId === String(id);
  const toggle = (): void => navigate(withQuery({ finding: isExpanded ? 'none' : id }), true);
  return (
    <li class="card stack finding">
      <div>
        <button class="twisty" aria-expanded={isExpanded} aria-label={`Details of finding ${id}`} onClick={toggle} />
        <Badge tone={status === 'open' && explanation ? 'info' : STATUS_TONES[status]}>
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
      {isExpanded && (
        <>
          {flow && <FindingChart flow={flow} finding={finding} />}
          {renderRemark('Explained', explanation)}
          {renderRemark('Accepted', acceptance)}
          {status === 'open' && <RemarkForm finding={finding} onChanged={onChanged} />}
        </>
      )}
    </li>
  );
}

/** Renders an explanation or an acceptance, with its author and time. */
function renderRemark(verb: string, remark: Remark | null): VNode | null {
  return (
    remark && (
      <p class="written">
        <span class="muted">
          {verb} by {remark.by} on {formatDateTime(remark.at)}
          {remark.text ? ':' : '.'}
        </span>{' '}
        {remark.text}
      </p>
    )
  );
}

/**
 * The form in which a reporter explains a finding, or a compiler accepts it. A reason is required, unless a compiler
 * accepts a finding that already has an explanation.
 */
function RemarkForm({ finding: { id, explanation }, onChanged }: Pick<Props, 'finding' | 'onChanged'>): VNode {
  const [reason, setReason] = useState('');
  const task = useTask();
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
      <TaskError task={task} />
      <div class="row">
        <button class="primary" disabled={task.isRunning}>
          {isCompiler ? 'Accept' : 'Explain'}
        </button>
        <span class="muted">It also closes when corrected data are transmitted.</span>
      </div>
    </form>
  );
}
