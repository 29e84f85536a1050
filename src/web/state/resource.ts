import { useEffect, useState } from 'preact/hooks';
import { getJson } from './api.js';

/** The state of a request for JSON. While `isLoading` is true, `value` is still that of the previous request. */
export interface Resource<T> {
  readonly value?: T;
  readonly error?: Error;
  readonly isLoading: boolean;
  readonly reload: () => void;
}

/**
 * Fetches JSON from `path`, and fetches again whenever the path changes. An undefined path fetches nothing. A new
 * request aborts the previous one, so a slow response cannot overwrite a newer one.
 */
export function useJson<T>(path: string | undefined): Resource<T> {
  const [attempt, setAttempt] = useState(0);
  const [result, setResult] = useState<{ requestId: string; value?: T; error?: Error }>();
  const requestId = `${attempt} ${path}`;
  useEffect(() => {
    if (path === undefined) return undefined;
    const controller = new AbortController();
    const { signal } = controller;
    getJson<T>(path, { signal }).then(
      (value) => signal.aborted || setResult({ requestId, value }),
      (error: Error) => signal.aborted || setResult({ requestId, error }),
    );
    return () => controller.abort();
  }, [requestId]);
  const isLoading = path !== undefined && result?.requestId !== requestId;
  return {
    value: path === undefined ? undefined : result?.value,
    error: isLoading ? undefined : result?.error,
    isLoading,
    reload: () => setAttempt(attempt + 1),
  };
}

/** The state of an action that the user starts, such as a download or an approval. */
export interface Task {
  readonly isRunning: boolean;
  readonly error?: Error;
  readonly run: (work: () => Promise<unknown>) => void;
}

/** Tracks an asynchronous action, so that a component can disable its buttons meanwhile and show the error. */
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
