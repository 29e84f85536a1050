import type { DataSet, Disclosed } from '../../model/queries/message.js';
import type { Caller } from '../../model/access/caller.js';
import type { Series } from '../../model/data/series.js';
import { disclose, type CurrentFlags } from '../../rules/confidentiality/disclose.js';
import { select } from '../../rules/query/selection.js';
import type { SeriesFilter } from '../../rules/query/series-filter.js';
import type { Progress } from '../progress.js';
import { inBatches, type StoredSeries } from '../series/stored-series.js';

/** So few are unpacked at once. More are streamed, which keeps them out of the old generation of the heap. */
const FEW_SERIES = 8;

type Found = Series | { series: Series; currentFlags: CurrentFlags };

/** The one data set of the present, or of an earlier commit. Undefined if it would be empty. */
export async function vintageDataSets(
  stored: StoredSeries,
  keys: readonly string[],
  caller: Caller,
  seriesFilter: SeriesFilter,
  commitId: number | undefined,
  onProgress?: Progress,
): Promise<DataSet[] | undefined> {
  const { flow } = stored;
  function* shown(found: Iterable<Found>): Generator<Disclosed<Series>> {
    for (const one of found) {
      const visible =
        'currentFlags' in one ? disclose(one.series, flow, caller, one.currentFlags) : disclose(one, flow, caller);
      const selected = visible && select(visible, seriesFilter);
      if (selected) yield selected;
    }
  }
  const readBatch = (batch: readonly string[]): Promise<Iterable<Found>> =>
    commitId === undefined ? stored.current(batch) : stored.vintages(batch, commitId);
  if (keys.length <= FEW_SERIES) {
    const all = [...shown(await readBatch(keys))];
    return all.length > 0 ? [{ flow, action: 'Replace', series: () => [all] }] : undefined;
  }
  const from = (start: number): AsyncIterable<{ count: number; found: Iterable<Found> }> =>
    inBatches(keys.slice(start), async (batch) => ({ count: batch.length, found: await readBatch(batch) }));

  // An empty answer is an error, so the first series must be found before the first byte goes out.
  let read = 0;
  for await (const first of from(0)) {
    read += first.count;
    if (shown(first.found).next().done) continue;
    async function* series(): AsyncGenerator<Iterable<Disclosed<Series>>> {
      yield shown(first.found);
      let done = read;
      for await (const next of from(read)) {
        onProgress?.((done += next.count), keys.length);
        yield shown(next.found);
      }
    }
    return [{ flow, action: 'Replace', series }];
  }
  return undefined;
}
