import { setImmediate } from 'node:timers/promises';

/**
 * Lets the event loop turn once, and then throws the signal's reason if the signal has been aborted. A long loop calls
 * this between its steps. Without the turn, the timer or the event that is to abort the signal would never run.
 */
export async function checkAborted(signal: AbortSignal | undefined): Promise<void> {
  await setImmediate();
  signal?.throwIfAborted();
}

/**
 * Waits for `work`, but throws the signal's reason as soon as the signal is aborted. This does not stop the work. Its
 * later result or error is ignored.
 */
export async function untilAborted<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return work;
  let onAbort!: () => void;
  const aborted = new Promise<void>((resolve) => {
    onAbort = resolve;
  });
  signal.addEventListener('abort', onAbort);
  if (signal.aborted) onAbort();
  try {
    await Promise.race([work.catch(() => undefined), aborted]);
  } finally {
    signal.removeEventListener('abort', onAbort);
  }
  signal.throwIfAborted();
  return work;
}
