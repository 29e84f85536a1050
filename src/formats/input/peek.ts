/**
 * Reads ahead until at least `minLength` characters or bytes have arrived, or the stream ends. Returns those chunks,
 * and a stream that still starts at the beginning.
 */
export async function peek<T extends { length: number }>(
  source: AsyncIterable<T>,
  minLength: number,
): Promise<[ahead: T[], whole: AsyncIterable<T>]> {
  const iterator = source[Symbol.asyncIterator]();
  const ahead: T[] = [];
  let failure: { error: unknown } | undefined;
  try {
    for (let length = 0; length < minLength; length += ahead.at(-1)!.length) {
      const next = await iterator.next();
      if (next.done) break;
      ahead.push(next.value);
    }
  } catch (error) {
    if (ahead.length === 0) throw error;
    // The error is thrown later, when the format's reader gets to this point and can give it a line.
    failure = { error };
  }
  async function* whole(): AsyncGenerator<T> {
    yield* ahead;
    if (failure) throw failure.error;
    yield* { [Symbol.asyncIterator]: () => iterator };
  }
  return [ahead, whole()];
}
