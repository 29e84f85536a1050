interface Round<ReadRequest, Result> {
  readonly requests: ReadRequest[];
  readonly result: Promise<Result>;
}

/**
 * Lets callers share a statement. Those who come while one is running all get the next, which starts after they came:
 * so each sees the store as fresh as a statement of its own would. Under load this replaces a cache, and cannot be stale.
 */
export function coalesce<ReadRequest, Result>(
  run: (requests: readonly ReadRequest[]) => Promise<Result>,
): (request: ReadRequest) => Promise<Result> {
  let running: Promise<unknown> = Promise.resolve();
  let next: Round<ReadRequest, Result> | undefined;
  return (request) => {
    if (!next) {
      const requests: ReadRequest[] = [];
      const result = running.then(endOfTurn).then(() => {
        next = undefined;
        return run(requests);
      });
      running = result.catch(() => undefined);
      next = { requests, result };
    }
    next.requests.push(request);
    return next.result;
  };
}

/** Requests that arrive together are handled in one turn of the event loop. */
function endOfTurn(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}
