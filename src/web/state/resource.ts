import { useEffect, useState } from 'preact/hooks';
import { getJson } from './api.js';

/** Something that is being fetched. While `isLoading`, a value is that of the request before. */
export interface Resource<T> {
  readonly value?: T;
  readonly error?: Error;
  readonly isLoading: boolean;
  readonly reload: () => void;
}

/** Fetches JSON, again whenever the path changes, and not at all without one. An answer that has been overtaken is dropped. */
export function useJson<T>(path: string | undefined): Resource<T> {
  const [attempt, setAttempt] = useState(0);
  const [answer, setAnswer] = useState<{ to: string; value?: T; error?: Error }>();
  const request = `${attempt} ${path}`;
  useEffect(() => {
    if (path === undefined) return undefined;
    const controller = new AbortController();
    const { signal } = controller;
    getJson<T>(path, { signal }).then(
      (value) => signal.aborted || setAnswer({ to: request, value }),
      (error: Error) => signal.aborted || setAnswer({ to: request, error }),
    );
    return () => controller.abort();
  }, [request]);
  const isLoading = path !== undefined && answer?.to !== request;
  return {
    value: path === undefined ? undefined : answer?.value,
    error: isLoading ? undefined : answer?.error,
    isLoading,
    reload: () => setAttempt(attempt + 1),
  };
}

/** Something that a button starts. */
export interface Task {
  readonly isRunning: boolean;
  readonly error?: Error;
  readonly run: (work: () => Promise<unknown>) => void;
}

export function useTask(): Task {
  const [state, setState] = useState<Omit<Task, 'run'>>({ isRunning: false });
  const run = (work: () => Promise<unknown>): void => {
    setState({ isRunning: true });
    work().then(
      () => setState({ isRunning: false }),
      (error: Error) => setState({ isRunning: false, error }),
    );
  };
  return { ...state, run };
}
