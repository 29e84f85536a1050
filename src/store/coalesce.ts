/*
 * Lets concurrent reads share one database statement. For example, a statement is running for request A when requests B
 * and C arrive. B and C wait until it ends, and then one statement answers them both.
 *
 * A request never joins a statement that has already started. So it sees data at least as fresh as a statement of its
 * own would. Under load this saves work as a cache would, but the answer cannot be stale.
 */

/** The requests that share one statement, and that statement's result. */
interface Round<ReadRequest, Result> {
  readonly requests: ReadRequest[];
  readonly result: Promise<Result>;
}

/**
 * Wraps `run`, which answers many requests at once, as a function for a single request. Every request of a round gets
 * the whole result, and must pick out its own part.
 */
export function coalesce<ReadRequest, Result>(
  run: (requests: readonly ReadRequest[]) => Promise<Result>,
): (request: ReadRequest) => Promise<Result> {
  let previousRound: Promise<unknown> = Promise.resolve();
  let nextRound: Round<ReadRequest, Result> | undefined;
  return (request) => {
    if (!nextRound) {
      const requests: ReadRequest[] = [];
      const result = previousRound.then(waitForEndOfTurn).then(() => {
        nextRound = undefined;
        return run(requests);
      });
      previousRound = result.catch(() => undefined);
      nextRound = { requests, result };
    }
    nextRound.requests.push(request);
    return nextRound.result;
  };
}

/** Waits for the end of this turn of the event loop, so that all requests that arrived together can join the round. */
function waitForEndOfTurn(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}
