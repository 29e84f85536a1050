import { outageOf } from '../store/outage.js';

/** What the doors should report for an error: a refusal where the store is out of reach or full, and else the error itself. */
export function translateStoreError(error: unknown): unknown {
  return outageOf(error) ?? error;
}
