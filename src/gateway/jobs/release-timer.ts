import type { Gateway } from '../gateway.js';
import { dueForRelease } from '../transmissions/review.js';
import type { JobRunner } from './jobs.js';

const PAUSE_MS = 2000;

/** Releases every held transmission whose cycle has ended, in order of receipt. */
export async function releaseDue(
  gateway: Gateway,
  jobs: JobRunner,
  onFailure: (error: unknown) => void,
): Promise<void> {
  for (const id of await dueForRelease(gateway)) await jobs.run('release', { id }).catch(onFailure);
}

/**
 * Does that every two seconds, and returns a function that stops it. Asking the store each time, and keeping no
 * schedule of its own, is what makes it right after a restart, a new calendar, or a decision in another process.
 */
export function keepReleasing(
  gateway: Gateway,
  jobs: JobRunner,
  onFailure: (error: unknown) => void,
): () => Promise<void> {
  let round: Promise<void> | undefined;
  const tick = (): void => {
    round ??= releaseDue(gateway, jobs, onFailure)
      .catch(onFailure)
      .finally(() => (round = undefined));
  };
  const timer = setInterval(tick, PAUSE_MS);
  tick();
  return async () => {
    clearInterval(timer);
    await round;
  };
}
