import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { FlowEntry } from '../../gateway/browse/flows.js';
import type { Receipt } from '../../model/transmissions/receipt.js';
import { TaskError } from '../components/feedback.js';
import { Page } from '../components/page.js';
import { Select } from '../components/select.js';
import { SendersOnly } from '../components/sign-in.js';
import { upload } from '../state/api.js';
import { buildUrl, navigate } from '../state/location.js';
import { useJson, useTask } from '../state/resource.js';
import { useAbout } from '../state/session.js';
import { DropZone } from './drop-zone.js';
import { EmbargoField } from './embargo-field.js';
import { IgnoredColumns } from './ignored-columns.js';
import { describeWait, RECEIPT_TONES, ReceiptBody } from './receipt.js';
import { Templates } from './templates.js';

/** How long the page waits, after a note has been added or removed, before it repeats the dry run. */
const RECHECK_DELAY_MS = 400;

/** A file that has been chosen and not yet sent, with the options that decide how the gateway reads it. */
interface Draft {
  readonly file: File;
  readonly flow?: string;
  readonly decimal?: string;
  readonly ignoreTest?: 'true';
  readonly ignoreColumn?: readonly string[];
  /** A time without a zone, which the gateway takes as Frankfurt time. */
  readonly embargo?: string;
  /** The Idempotency-Key. It changes only with a new check, so a file that is sent twice is applied once. */
  readonly idempotencyKey: string;
}

/** The page on which a reporter or a compiler sends a file. */
export function TransmitPage(): VNode {
  return (
    <Page title="Transmit" lead="A file is applied whole or not at all, and you get a receipt either way.">
      <SendersOnly>
        <TransmitForm />
      </SendersOnly>
    </Page>
  );
}

/**
 * Checks the chosen file in a dry run, and lets the user send it unless it would be rejected. The options for the flow,
 * the decimal mark, ignored columns and test messages appear only once a finding shows that they may help.
 */
function TransmitForm(): VNode {
  const flows = useJson<{ flows: FlowEntry[] }>('/api/flows').value?.flows ?? [];
  const [draft, setDraft] = useState<Draft>();
  const [note, setNote] = useState('');
  const [preview, setPreview] = useState<Receipt>();
  const [progress, setProgress] = useState({ activity: '', share: 0 });
  const [isEmbargoPending, setEmbargoPending] = useState(false);
  const task = useTask();
  const post = ({ file, idempotencyKey, ...options }: Draft, activity: string, dryRun?: 'true'): Promise<Receipt> => {
    const form = new FormData();
    form.set('note', note);
    form.set('file', file);
    setProgress({ activity, share: 0 });
    return upload<Receipt>(buildUrl('/api/transmissions', { ...options, dryRun }), form, idempotencyKey, (share) =>
      setProgress({ activity, share }),
    );
  };
  const check = (input: Omit<Draft, 'idempotencyKey'>): void => {
    const next = { ...input, idempotencyKey: crypto.getRandomValues(new Uint32Array(4)).join('-') };
    setDraft(next);
    setPreview(undefined);
    task.run(() => post(next, 'Checking', 'true').then(setPreview));
  };
  const send = (): void =>
    task.run(() =>
      post(draft!, 'Sending').then((receipt) =>
        receipt.id ? navigate(`/transmissions/${receipt.id}`) : setPreview(receipt),
      ),
    );
  const hasFinding = (rule: string): boolean => preview?.findings.some((finding) => finding.rule === rule) === true;
  const lacksNoteOnly =
    hasFinding('note-required') &&
    preview!.findings.every(({ severity, rule }) => severity !== 'error' || rule === 'note-required');
  const maySend = preview && !hasFinding('test-message') && preview.status !== 'rejected' && !isEmbargoPending;
  // The revision policy's decision depends on whether there is a note. So the dry run is repeated when the user adds or
  // removes the note, but not when only its text changes.
  const hasNote = note.trim() !== '';
  useEffect(() => {
    if (!preview || task.isRunning || hasNote === (preview.note !== null)) return undefined;
    let isCurrent = true;
    const updatePreview = (next: Receipt): void => void (isCurrent && setPreview(next));
    const timer = setTimeout(
      () => void post(draft!, 'Checking', 'true').then(updatePreview, () => undefined),
      RECHECK_DELAY_MS,
    );
    return () => {
      isCurrent = false;
      clearTimeout(timer);
    };
  }, [hasNote, preview, task.isRunning]);

  return (
    <div class="stack narrow">
      {/* The embargo stays when a mended file is dropped, because losing it would publish that file at once. */}
      <DropZone
        file={draft?.file}
        disabled={task.isRunning}
        onFile={(file) => check({ file, embargo: draft?.embargo })}
      />
      {preview && (
        <>
          <p class={`notice ${lacksNoteOnly ? 'warn' : RECEIPT_TONES[preview.status]}`} role="status">
            <strong>Dry run.</strong> {describePreview(preview, lacksNoteOnly)}
          </p>
          <ReceiptBody receipt={preview} />
        </>
      )}
      {draft && (
        <fieldset class="card stack" disabled={task.isRunning}>
          <label class="field">
            Note
            <textarea
              rows={3}
              placeholder="Explain the revisions in this file"
              value={note}
              onInput={(event) => setNote(event.currentTarget.value)}
            />
          </label>
          <EmbargoField
            value={draft.embargo}
            onPending={setEmbargoPending}
            onChange={(embargo) => check({ ...draft, embargo })}
          />
          {(draft.flow ?? hasFinding('unknown-flow')) && (
            <Select
              label="Flow"
              value={draft.flow}
              options={[['', 'As the file says'], ...flows.map(({ ref, name }) => [ref, `${ref}: ${name}`] as const)]}
              onChange={(flow) => check({ ...draft, flow })}
            />
          )}
          {(draft.decimal ?? hasFinding('bad-value')) && (
            <Select
              label="Decimal mark"
              value={draft.decimal}
              options={[
                ['', 'As the file shows'],
                ['point', 'Point: 1,234.5'],
                ['comma', 'Comma: 1.234,5'],
              ]}
              onChange={(decimal) => check({ ...draft, decimal })}
            />
          )}
          <IgnoredColumns
            findings={preview?.findings ?? []}
            value={draft.ignoreColumn ?? []}
            onChange={(ignoreColumn) => check({ ...draft, ignoreColumn })}
          />
          {(draft.ignoreTest ?? hasFinding('test-message')) && (
            <label class="row">
              <input
                type="checkbox"
                checked={draft.ignoreTest !== undefined}
                onChange={() => check({ ...draft, ignoreTest: draft.ignoreTest ? undefined : 'true' })}
              />
              Store it, although it is marked as a test
            </label>
          )}
          <div class="row">
            <button class="primary" disabled={!maySend} onClick={send}>
              Send
            </button>
            <button onClick={() => check(draft)}>Check again</button>
          </div>
        </fieldset>
      )}
      {task.isRunning && (
        <label class="field">
          <span role="status">
            {progress.activity}: {progress.share < 1 ? 'uploading the file' : 'the gateway is reading the file'}…
          </span>
          {progress.share < 1 ? <progress key="known" value={progress.share} /> : <progress />}
        </label>
      )}
      <TaskError task={task} />
      {useAbout().caller.role === 'reporter' && <Templates flows={flows} />}
    </div>
  );
}

/** Says what would happen to the file, and what the user can do next. */
function describePreview(preview: Receipt, lacksNoteOnly: boolean): string {
  if (lacksNoteOnly) return 'This file revises earlier periods. Give the reason in a note, and you can send it.';
  if (preview.status === 'rejected')
    return 'This file would be rejected. Correct the errors below, and drop it here again.';
  return preview.status === 'held'
    ? `This file would be held: it would wait for ${describeWait(preview)}.`
    : 'This file would be accepted. Nothing is stored until you send it.';
}
