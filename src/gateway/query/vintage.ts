/*
 * Reads the current data, or the vintage of an earlier commit, as one streamed data set.
 * An empty answer is an error, which cannot be reported once the response has begun. So batches are read until one has
 * a series to show. For example, if the caller may see nothing in the first two batches, the data set starts with the
 * third, and the later batches are read while the response is being written.
 */
import type { Caller } from '../../model/access/caller.js';
import type { Series } from '../../model/data/series.js';
import type { DataSet, Disclosed } from '../../model/queries/message.js';
import { discloseAndNote } from '../../rules/confidentiality/confidential-periods.js';
import { showLocksAsFlags } from '../../rules/query/locks-for-mirrors.js';
import { filterSeries } from '../../rules/query/selection.js';
import type { SeriesFilter } from '../../rules/query/series-filter.js';
import type { Progress } from '../progress.js';
import { readInBatches, type PastSeries, type SeriesReader } from '../series/stored-series.js';

/**
 * Up to this many series are unpacked at once. Any more are unpacked one by one as they are written, so that they
 * become garbage while they are young and stay out of the old generation of the heap.
 */
const MAX_UNPACKED_SERIES = 8;

/** A batch of series as the store has them, before the confidentiality filter. */
type StoredBatch = Iterable<Series | PastSeries>;

/**
 * Returns the one data set with the series that the caller may see, or undefined if it would be empty.
 * It has the vintage at `pastCommitId`, or the current data if that is undefined.
 */
export async function readVintageDataSets(
  stored: SeriesReader,
  keys: readonly string[],
  caller: Caller,
  seriesFilter: SeriesFilter,
  pastCommitId: number | undefined,
  onProgress?: Progress,
): Promise<DataSet[] | undefined> {
  const { flow } = stored;
  const disclosePast = ({ series, currentFlags }: PastSeries): Disclosed<Series> | undefined => {
    const visible = discloseAndNote(series, flow, caller, currentFlags);
    if (!visible || caller.role !== 'compiler') return visible;
    return showLocksAsFlags(visible, currentFlags.locks, pastCommitId!, flow.structure);
  };
  function* discloseAndFilter(batch: StoredBatch): Generator<Disclosed<Series>> {
    for (const item of batch) {
      const visible = 'currentFlags' in item ? disclosePast(item) : discloseAndNote(item, flow, caller);
      const selected = visible && filterSeries(visible, seriesFilter);
      if (selected) yield selected;
    }
  }
  const readBatch = (batchKeys: readonly string[]): Promise<StoredBatch> =>
    pastCommitId === undefined ? stored.readCurrent(batchKeys) : stored.readVintages(batchKeys, pastCommitId);
  if (keys.length <= MAX_UNPACKED_SERIES) {
    const all = [...discloseAndFilter(await readBatch(keys))];
    return all.length > 0 ? [{ flow, action: 'Replace', series: () => [all] }] : undefined;
  }
  const readFrom = (start: number): AsyncIterable<{ keyCount: number; batch: StoredBatch }> =>
    readInBatches(keys.slice(start), async (batchKeys) => ({
      keyCount: batchKeys.length,
      batch: await readBatch(batchKeys),
    }));

  let keysRead = 0;
  for await (const first of readFrom(0)) {
    keysRead += first.keyCount;
    const isEmpty = discloseAndFilter(first.batch).next().done;
    if (isEmpty) continue;
    async function* series(): AsyncGenerator<Iterable<Disclosed<Series>>> {
      yield discloseAndFilter(first.batch);
      let keysDone = keysRead;
      for await (const next of readFrom(keysRead)) {
        keysDone += next.keyCount;
        onProgress?.(keysDone, keys.length);
        yield discloseAndFilter(next.batch);
      }
    }
    return [{ flow, action: 'Replace', series }];
  }
  return undefined;
}
