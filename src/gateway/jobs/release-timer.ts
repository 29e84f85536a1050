import { hasMarksToReview } from '../suppression/lift-marks.js';
import type { Receipt } from '../../model/transmissions/receipt.js';
import { endDueEmbargoes } from '../embargoes/end-due.js';
import type { Gateway } from '../gateway.js';
import { takeReadingSnapshot } from '../publications/reading-snapshot.js';
import { findNextEmbargo, listDueForRelease } from '../transmissions/review.js';
import type { JobRunner } from './jobs.js';

const INTERVAL_MS = 2000;
/** The shortest pause between two rounds, so that a clock which stands still does not keep the process busy. */
const MIN_PAUSE_MS = 10;

/**
 * Ends the embargoes of observations that are due. Then it releases every held transmission that is due, in the order
 * of receipt, and returns their new receipts.
 */
export async function releaseDue(
  gateway: Gateway,
  jobs: JobRunner,
  onFailure: (error: unknown) => void,
): Promise<Receipt[]> {
  await endDueEmbargoes(gateway, await gateway.store.read.ledger.head()).catch(onFailure);
  // A publication opens without this. But a replica cannot record the opening, and the audit trail should have it soon.
  await takeReadingSnapshot(gateway).catch(onFailure);
  const receipts: Receipt[] = [];
  for (const id of await listDueForRelease(gateway)) {
    const receipt = await jobs.run('release', { id }).catch(onFailure);
    if (receipt) receipts.push(receipt);
  }
  return receipts;
}

/** Lifts the secondary marks that are no longer needed, if a flag has been relaxed since they were last reviewed. */
export async function liftDueMarks(gateway: Gateway, jobs: JobRunner): Promise<void> {
  if (await hasMarksToReview(gateway)) await jobs.run('liftMarks', undefined);
}

/** Returns how long to wait after a round that began at `start`: two seconds, or less if an embargo ends sooner. */
export async function measurePause(gateway: Gateway, start: Date): Promise<number> {
  const next = await findNextEmbargo(gateway, start);
  const untilNext = next ? next.getTime() - gateway.clock().getTime() : Infinity;
  return Math.max(MIN_PAUSE_MS, Math.min(INTERVAL_MS, untilNext));
}

/**
 * Calls `releaseDue` and `liftDueMarks` every two seconds and whenever an embargo ends. It returns a function that
 * stops the timer. The timer keeps no schedule, and asks the store each time. That keeps it correct after a restart, a
 * new calendar, or a decision in another process.
 */
export function keepReleasing(
  gateway: Gateway,
  jobs: JobRunner,
  onFailure: (error: unknown) => void,
): () => Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  let isStopped = false;
  const runRound = async (): Promise<void> => {
    let pause = INTERVAL_MS;
    try {
      const start = gateway.clock();
      await releaseDue(gateway, jobs, onFailure);
      await liftDueMarks(gateway, jobs);
      pause = await measurePause(gateway, start);
    } catch (error) {
      onFailure(error);
    }
    if (!isStopped) timer = setTimeout(() => void (round = runRound()), pause);
  };
  let round = runRound();
  return async () => {
    isStopped = true;
    clearTimeout(timer);
    await round;
  };
}
