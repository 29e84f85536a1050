import type { Gateway } from '../gateway.js';
import { listDueForRelease } from '../transmissions/review.js';
import type { JobRunner } from './jobs.js';

const INTERVAL_MS = 2000;

/** Releases every held transmission whose production cycle has ended, in the order of receipt. */
export async function releaseDue(
  gateway: Gateway,
  jobs: JobRunner,
  onFailure: (error: unknown) => void,
): Promise<void> {
  for (const id of await listDueForRelease(gateway)) await jobs.run('release', { id }).catch(onFailure);
}

/**
 * Calls `releaseDue` every two seconds, and returns a function that stops the timer. The timer keeps no schedule, and
 * asks the store each time. That keeps it correct after a restart, a new calendar, or a decision in another process.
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
  const timer = setInterval(tick, INTERVAL_MS);
  tick();
  return async () => {
    clearInterval(timer);
    await round;
  };
}
