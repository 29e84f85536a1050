interface Round<Wish, Result> {
  readonly wishes: Wish[];
  readonly result: Promise<Result>;
}

/**
 * Lets callers share a statement. Those who come while one is running all get the next, which starts after they came:
 * so each sees the store as fresh as a statement of its own would. Under load this replaces a cache, and cannot be stale.
 */
export function coalesce<Wish, Result>(
  run: (wishes: readonly Wish[]) => Promise<Result>,
): (wish: Wish) => Promise<Result> {
  let running: Promise<unknown> = Promise.resolve();
  let next: Round<Wish, Result> | undefined;
  return (wish) => {
    if (!next) {
      const wishes: Wish[] = [];
      const result = running.then(endOfTurn).then(() => {
        next = undefined;
        return run(wishes);
      });
      running = result.catch(() => undefined);
      next = { wishes, result };
    }
    next.wishes.push(wish);
    return next.result;
  };
}

/** Requests that arrive together are handled in one turn of the event loop. */
function endOfTurn(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}
