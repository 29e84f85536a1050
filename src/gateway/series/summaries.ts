/*
 * Keeps a summary of every series of a flow in memory, so that browsing, availability queries and the status of reports
 * need not read any observation. For example, a monthly series with 250 observations and no gap is summarised as its
 * attributes, the count 250 and one range of periods. After a commit, only the series that it changed are read again.
 */
import type { Caller } from '../../model/access/caller.js';
import type { Attributes } from '../../model/data/attributes.js';
import { toRanges, type PeriodRange } from '../../model/data/period-ranges.js';
import type { Series } from '../../model/data/series.js';
import type { Flow } from '../../model/families/flow.js';
import { disclose } from '../../rules/confidentiality/disclose.js';
import { sizeOfSeries, type SeriesSize } from '../../rules/query/availability.js';
import { KeySelection } from '../../rules/query/key-selection.js';
import type { Commit } from '../../store/ledger.js';
import type { Gateway } from '../gateway.js';
import { FlowCache } from './flow-cache.js';
import { readInBatches, StoredSeries } from './stored-series.js';

/** A series with its attributes and its periods, but without its values. */
export interface SeriesSummary extends SeriesSize {
  readonly attributes: Attributes;
  /** The periods for which the series has an observation. */
  readonly periodRanges: readonly PeriodRange[];
}

/** The summaries by series key. They are the same for all callers, and are filtered on the way out. */
const cache = new FlowCache<ReadonlyMap<string, SeriesSummary>>();

/** Returns the summaries of the series that have observations and that the caller may see, in byte order of key. */
export async function readSummaries(
  { store }: Gateway,
  flow: Flow,
  commit: Commit,
  caller: Caller,
): Promise<SeriesSummary[]> {
  const summaries = await cache.at(store.read, flow, commit, async (cached, changedKeys) => {
    if (cached && changedKeys!.length === 0) return cached;
    const stored = new StoredSeries(store.read, flow, commit);
    const keys = await stored.findKeys(KeySelection.of({ key: 'all' }, flow));
    const staleKeys = new Set(changedKeys ? stored.keepAffected(keys, changedKeys) : keys);
    const fresh = new Map<string, SeriesSummary>();
    for await (const batch of readInBatches([...staleKeys], (batchKeys) => stored.readCurrent(batchKeys)))
      for (const series of batch)
        if (series.observations.length > 0) fresh.set(series.key.text, summariseSeries(series, flow));
    return new Map(
      keys.flatMap((key) => {
        const summary = (staleKeys.has(key) ? fresh : cached!).get(key);
        return summary ? [[key, summary]] : [];
      }),
    );
  });
  return [...summaries.values()].filter(({ key, attributes }) =>
    disclose({ key, attributes, observations: [] }, flow, caller),
  );
}

/** Returns the summary of a series. */
export function summariseSeries(series: Series, flow: Flow): SeriesSummary {
  return {
    ...sizeOfSeries(series),
    attributes: flow.structure.withoutEmbargoState(series.attributes),
    periodRanges: toRanges(series.observations),
  };
}
