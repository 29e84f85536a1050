import type { Key } from '../../model/data/key.js';
import type { Flow } from '../../model/families/flow.js';
import type { SeriesReader } from '../series/stored-series.js';

/** Reads a reporter's own series as they stand, and all others as published. Keys must be given in byte order. */
export class MixedSeries implements SeriesReader {
  readonly flow: Flow;

  constructor(
    private readonly live: SeriesReader,
    private readonly published: SeriesReader,
    private readonly findLiveKeys: (keys: readonly string[]) => Promise<ReadonlySet<string>>,
  ) {
    this.flow = live.flow;
  }

  /** The published reader looks further back in the log, so its keys include those of the live one. */
  readonly findChangedKeys: SeriesReader['findChangedKeys'] = (selection, since) =>
    this.published.findChangedKeys(selection, since);

  readonly readCurrent: SeriesReader['readCurrent'] = (keys) =>
    this.readBoth(
      keys,
      (reader, part) => reader.readCurrent(part),
      ({ key }) => key,
    );

  readonly readVintages: SeriesReader['readVintages'] = (keys, commitId) =>
    this.readBoth(
      keys,
      (reader, part) => reader.readVintages(part, commitId),
      ({ series }) => series.key,
    );

  readonly readHistories: SeriesReader['readHistories'] = (keys, since) =>
    this.readBoth(
      keys,
      (reader, part) => reader.readHistories(part, since),
      ({ currentFlags }) => currentFlags.key,
    );

  private async readBoth<T>(
    keys: readonly string[],
    read: (reader: SeriesReader, keys: readonly string[]) => Promise<Iterable<T>>,
    keyOf: (item: T) => Key,
  ): Promise<Iterable<T>> {
    const liveKeys = await this.findLiveKeys(keys);
    const own = keys.filter((key) => liveKeys.has(key));
    const others = keys.filter((key) => !liveKeys.has(key));
    const [live, published] = await Promise.all([
      own.length > 0 ? read(this.live, own) : [],
      others.length > 0 ? read(this.published, others) : [],
    ]);
    return { [Symbol.iterator]: () => mergeByKey(live, published, keyOf) };
  }
}

/** Merges two sequences that are each in byte order of key. */
export function* mergeByKey<T>(first: Iterable<T>, second: Iterable<T>, keyOf: (item: T) => Key): Generator<T> {
  const rest = second[Symbol.iterator]();
  let next = rest.next();
  for (const item of first) {
    for (; !next.done && keyOf(next.value).text < keyOf(item).text; next = rest.next()) yield next.value;
    yield item;
  }
  for (; !next.done; next = rest.next()) yield next.value;
}
