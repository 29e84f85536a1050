import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { FlowEntry } from '../../gateway/browse/flows.js';
import type { Receipt } from '../../model/transmissions/receipt.js';
import { Page } from '../parts/page.js';
import { Select } from '../parts/select.js';
import { ForSenders } from '../parts/sign-in.js';
import { TaskError } from '../parts/states.js';
import { upload } from '../state/api.js';
import { navigate, url } from '../state/location.js';
import { useJson, useTask } from '../state/resource.js';
import { useAbout } from '../state/session.js';
import { DropZone } from './drop-zone.js';
import { ReceiptBody, TONES, waitOf } from './receipt.js';
import { Templates } from './templates.js';

const PAUSE_MS = 400;

/** A file, and the options that decide how it is read. */
interface Draft {
  readonly file: File;
  readonly flow?: string;
  readonly decimal?: string;
  readonly ignoreTest?: 'true';
  /** It stays the same while the draft does, so that sending twice applies it once. */
  readonly key: string;
}

export function TransmitPage(): VNode {
  return (
    <Page title="Transmit" lead="A file is applied whole or not at all, and you get a receipt either way.">
      <ForSenders>
        <Sender />
      </ForSenders>
    </Page>
  );
}

function Sender(): VNode {
  const flows = useJson<{ flows: FlowEntry[] }>('/api/flows').value?.flows ?? [];
  const [draft, setDraft] = useState<Draft>();
  const [note, setNote] = useState('');
  const [trial, setTrial] = useState<Receipt>();
  const [progress, setProgress] = useState({ doing: '', share: 0 });
  const task = useTask();
  const post = ({ file, key, ...options }: Draft, doing: string, dryRun?: 'true'): Promise<Receipt> => {
    const form = new FormData();
    form.set('note', note);
    form.set('file', file);
    setProgress({ doing, share: 0 });
    return upload<Receipt>(url('/api/transmissions', { ...options, dryRun }), form, key, (share) =>
      setProgress({ doing, share }),
    );
  };
  const check = (given: Omit<Draft, 'key'>): void => {
    const next = { ...given, key: crypto.getRandomValues(new Uint32Array(4)).join('-') };
    setDraft(next);
    setTrial(undefined);
    task.run(() => post(next, 'Checking', 'true').then(setTrial));
  };
  const send = (): void =>
    task.run(() =>
      post(draft!, 'Sending').then((receipt) =>
        receipt.id ? navigate(`/transmissions/${receipt.id}`) : setTrial(receipt),
      ),
    );
  const has = (rule: string): boolean => trial?.findings.some((finding) => finding.rule === rule) === true;
  const lacksNoteOnly =
    has('note-required') &&
    trial!.findings.every(({ severity, rule }) => severity !== 'error' || rule === 'note-required');
  const maySend = trial && !has('test-message') && trial.status !== 'rejected';
  // The policy's answer depends on whether there is a note, so a pause in typing asks again.
  const hasNote = note.trim() !== '';
  useEffect(() => {
    if (!trial || task.isRunning || hasNote === (trial.note !== null)) return undefined;
    let isWanted = true;
    const renew = (next: Receipt): void => void (isWanted && setTrial(next));
    const timer = setTimeout(() => void post(draft!, 'Checking', 'true').then(renew, () => undefined), PAUSE_MS);
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [hasNote, trial, task.isRunning]);

  return (
    <div class="stack narrow">
      <DropZone file={draft?.file} disabled={task.isRunning} onFile={(file) => check({ file })} />
      {trial && (
        <>
          <p class={`notice ${lacksNoteOnly ? 'warn' : TONES[trial.status]}`} role="status">
            <strong>Dry run.</strong> {adviceOn(trial, lacksNoteOnly)}
          </p>
          <ReceiptBody receipt={trial} />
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
          {(draft.flow ?? has('unknown-flow')) && (
            <Select
              label="Flow"
              value={draft.flow}
              options={[['', 'As the file says'], ...flows.map(({ ref, name }) => [ref, `${ref}: ${name}`] as const)]}
              onChange={(flow) => check({ ...draft, flow })}
            />
          )}
          {(draft.decimal ?? has('bad-value')) && (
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
          {(draft.ignoreTest ?? has('test-message')) && (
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
            {progress.doing}: {progress.share < 1 ? 'uploading the file' : 'the gateway is reading the file'}…
          </span>
          {progress.share < 1 ? <progress key="known" value={progress.share} /> : <progress />}
        </label>
      )}
      <TaskError of={task} />
      {useAbout().caller.role === 'reporter' && <Templates flows={flows} />}
    </div>
  );
}

function adviceOn(trial: Receipt, lacksNoteOnly: boolean): string {
  if (lacksNoteOnly) return 'This file revises earlier periods. Give the reason in a note, and you can send it.';
  if (trial.status === 'rejected') return 'This file would be rejected. Mend the errors below, and drop it here again.';
  return trial.status === 'held'
    ? `This file would be held: it would wait for ${waitOf(trial)}.`
    : 'This file would be accepted. Nothing is stored until you send it.';
}
