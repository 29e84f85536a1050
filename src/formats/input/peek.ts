/** Reads ahead until `least` characters or bytes have come, and gives them together with the whole stream. */
export async function peek<T extends { length: number }>(
  source: AsyncIterable<T>,
  least: number,
): Promise<[ahead: T[], whole: AsyncIterable<T>]> {
  const iterator = source[Symbol.asyncIterator]();
  const ahead: T[] = [];
  let failure: { error: unknown } | undefined;
  try {
    for (let length = 0; length < least; length += ahead.at(-1)!.length) {
      const next = await iterator.next();
      if (next.done) break;
      ahead.push(next.value);
    }
  } catch (error) {
    if (ahead.length === 0) throw error;
    // It is thrown when the reader gets there, which then knows the line.
    failure = { error };
  }
  async function* whole(): AsyncGenerator<T> {
    yield* ahead;
    if (failure) throw failure.error;
    yield* { [Symbol.asyncIterator]: () => iterator };
  }
  return [ahead, whole()];
}
