import type { ComponentChildren, VNode } from 'preact';
import { ApiError } from '../state/api.js';
import type { Resource, Task } from '../state/resource.js';
import { setToken } from '../state/session.js';
import { Link } from './link.js';

interface LoadedProps<T> {
  readonly from: Resource<T>;
  /** Whether the last answer stays, dimmed, until the next has come. That suits lists, and never figures. */
  readonly keep?: boolean;
  readonly children: (value: T) => ComponentChildren;
}

/** Shows that something is loading, why it has failed, or the thing itself. */
export function Loaded<T>({
  from: { value, error, isLoading, reload },
  keep = false,
  children,
}: LoadedProps<T>): VNode {
  if (error) return <Failure error={error} retry={reload} />;
  if (value === undefined || (isLoading && !keep))
    return (
      <p class="loading" role="status">
        Loading…
      </p>
    );
  return <div aria-busy={isLoading}>{children(value)}</div>;
}

function Failure({ error, retry }: { error: Error; retry: () => void }): VNode {
  const status = error instanceof ApiError ? error.status : 0;
  return (
    <div class="notice bad" role="alert">
      <p>{error.message}</p>
      {status === 401 ? (
        <button onClick={() => setToken(undefined)}>Sign out</button>
      ) : status >= 400 && status < 429 ? (
        <p>
          Check the address, go back, or <Link to="/">start from the search</Link>.
        </p>
      ) : (
        <button onClick={retry}>Try again</button>
      )}
    </div>
  );
}

export function Empty({ children }: { children: ComponentChildren }): VNode {
  return <p class="empty">{children}</p>;
}

export function TaskError({ of: { error } }: { of: Task }): VNode | null {
  return error ? (
    <p class="notice bad" role="alert">
      {error.message}
    </p>
  ) : null;
}

export type Tone = 'good' | 'warn' | 'bad' | 'info' | 'plain';

/** A state in words, with a colour that only repeats them. */
export function Badge({ tone, children }: { tone: Tone; children: ComponentChildren }): VNode {
  return <span class={`badge ${tone}`}>{children}</span>;
}
