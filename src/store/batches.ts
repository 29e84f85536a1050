/** Splits a list into batches of at most `size` items. */
export function* splitIntoBatches<T>(items: readonly T[], size: number): Generator<T[]> {
  for (let at = 0; at < items.length; at += size) yield items.slice(at, at + size);
}
