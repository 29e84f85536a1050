import type { ComponentChildren, VNode } from 'preact';
import { ApiError } from '../state/api.js';
import type { Resource, Task } from '../state/resource.js';
import { setToken } from '../state/session.js';
import { Link } from './link.js';

interface ResourceViewProps<T> {
  readonly resource: Resource<T>;
  /**
   * Whether the previous value stays on the page, dimmed, while the next one loads. Use this for lists. Do not use it
   * for observations, which could be mistaken for those of the new selection.
   */
  readonly keepPrevious?: boolean;
  readonly children: (value: T) => ComponentChildren;
}

/** Shows a resource's state: a loading notice, its error, or what `children` renders from its value. */
export function ResourceView<T>({
  resource: { value, error, isLoading, reload },
  keepPrevious = false,
  children,
}: ResourceViewProps<T>): VNode {
  if (error) return <LoadError error={error} retry={reload} />;
  if (value === undefined || (isLoading && !keepPrevious))
    return (
      <p class="loading" role="status">
        Loading…
      </p>
    );
  return <div aria-busy={isLoading}>{children(value)}</div>;
}

/** Shows why a request has failed, and offers the remedy that suits its HTTP status. */
function LoadError({ error, retry }: { error: Error; retry: () => void }): VNode {
  const status = error instanceof ApiError ? error.status : 0;
  const renderRemedy = (): VNode => {
    if (status === 401) return <button onClick={() => setToken(undefined)}>Sign out</button>;
    if (status >= 400 && status < 429)
      return (
        <p>
          Check the address, go back, or <Link to="/">start from the search</Link>.
        </p>
      );
    return <button onClick={retry}>Try again</button>;
  };
  return (
    <div class="notice bad" role="alert">
      <p>{error.message}</p>
      {renderRemedy()}
    </div>
  );
}

/** A message in place of a list or a table that has nothing to show. */
export function EmptyState({ children }: { children: ComponentChildren }): VNode {
  return <p class="empty">{children}</p>;
}

/** Shows the error of a task's last run, if that failed. */
export function TaskError({ task: { error } }: { task: Task }): VNode | null {
  return error ? (
    <p class="notice bad" role="alert">
      {error.message}
    </p>
  ) : null;
}

/** The colour of a badge or a notice. Each is a CSS class. */
export type Tone = 'good' | 'warn' | 'bad' | 'info' | 'plain';

/** A short coloured label for a status. Its text must say all that the colour does, as not everyone sees colours. */
export function Badge({ tone, children }: { tone: Tone; children: ComponentChildren }): VNode {
  return <span class={`badge ${tone}`}>{children}</span>;
}
