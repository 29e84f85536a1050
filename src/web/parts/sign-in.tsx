import type { ComponentChildren, VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { call } from '../state/api.js';
import { useTask } from '../state/resource.js';
import { currentToken, setToken, useAbout } from '../state/session.js';
import { TaskError } from './states.js';

/** A button, and the dialog in which a token is pasted. The token is kept only once the gateway has taken it. */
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
      await call('/api/about', { token });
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
          <TaskError of={task} />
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

/** Stands in for what needs another token than the caller has. `needs` completes "This page needs …". */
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

/** Shows its children to reporters and compilers. */
export function ForSenders({ children }: { children: ComponentChildren }): VNode {
  const { role } = useAbout().caller;
  return role === 'reporter' || role === 'compiler' ? (
    <>{children}</>
  ) : (
    <NeedsToken needs="a reporter's or a compiler's token" />
  );
}
