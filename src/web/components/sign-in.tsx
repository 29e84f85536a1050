import type { ComponentChildren, VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { sendRequest } from '../state/api.js';
import { useTask } from '../state/resource.js';
import { currentToken, setToken, useAbout } from '../state/session.js';
import { TaskError } from './feedback.js';

/** A button that opens a dialog for pasting a token. The token is stored only after the gateway has accepted it. */
export function SignIn({ primary = false }: { primary?: boolean }): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const [text, setText] = useState('');
  const task = useTask();
  const submit = (event: Event): void => {
    event.preventDefault();
    const token = text.trim();
    task.run(async () => {
      if (!/^[!-~]+$/.test(token))
        throw new Error('That is no token. Paste the 64 letters and digits that the operator gave you.');
      await sendRequest('/api/about', { token });
      setToken(token);
    });
  };
  return (
    <>
      <button class={primary ? 'primary' : undefined} onClick={() => dialog.current!.showModal()}>
        Sign in
      </button>
      <dialog ref={dialog} aria-label="Sign in" onClose={() => setText('')}>
        <form onSubmit={submit} class="stack">
          <h2>Sign in</h2>
          <label class="field">
            Token
            <input
              type="password"
              autocomplete="off"
              required
              value={text}
              onInput={(event) => setText(event.currentTarget.value)}
            />
          </label>
          <p class="muted">Paste the token that the gateway's operator gave you. It is kept for this tab only.</p>
          <TaskError task={task} />
          <div class="row">
            <button class="primary" disabled={task.isRunning}>
              Use this token
            </button>
            <button type="button" onClick={() => dialog.current!.close()}>
              Cancel
            </button>
          </div>
        </form>
      </dialog>
    </>
  );
}

/** A notice in place of content that the caller may not see. `needs` completes the sentence "This page needs …". */
export function NeedsToken({ needs }: { needs: string }): VNode {
  return (
    <div class="empty">
      <p>
        This page needs {needs}.{' '}
        {currentToken() ? 'Sign out, and sign in with such a one.' : "The gateway's operator gives them out."}
      </p>
      {!currentToken() && <SignIn primary />}
    </div>
  );
}

/** Shows its children to reporters and compilers, and asks everyone else for such a token. */
export function SendersOnly({ children }: { children: ComponentChildren }): VNode {
  const { role } = useAbout().caller;
  return role === 'reporter' || role === 'compiler' ? (
    <>{children}</>
  ) : (
    <NeedsToken needs="a reporter's or a compiler's token" />
  );
}
