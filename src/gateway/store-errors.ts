import { toOutageError } from '../store/outage.js';

/**
 * Returns the error that the HTTP API and the command line should report. A database error that means that the store
 * is unreachable or full becomes a `GatewayError` that says so. Any other error is returned as it is.
 */
export function translateStoreError(error: unknown): unknown {
  return toOutageError(error) ?? error;
}
