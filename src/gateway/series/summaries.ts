import type { Attributes } from '../../model/data/attributes.js';
import type { Flow } from '../../model/families/flow.js';
import type { Caller } from '../../model/access/caller.js';
import { rangesOf, type PeriodRange } from '../../model/data/period-ranges.js';
import { sizeOfSeries, type SeriesSize } from '../../rules/query/availability.js';
import { disclose } from '../../rules/confidentiality/disclose.js';
import { KeySelection } from '../../rules/query/key-selection.js';
import type { Commit } from '../../store/ledger.js';
import { FlowCache } from './flow-cache.js';
import type { Gateway } from '../gateway.js';
import { inBatches, StoredSeries } from './stored-series.js';

/** A series with its periods, and without its values. */
export interface Summary extends SeriesSize {
  readonly attributes: Attributes;
  readonly runs: readonly PeriodRange[];
}

const cache = new FlowCache<ReadonlyMap<string, Summary>>();

/** The series of a flow that a reader can see and that have observations, in byte order. They are kept in memory. */
export async function summariesOf({ store }: Gateway, flow: Flow, commit: Commit, caller: Caller): Promise<Summary[]> {
  const all = await cache.at(store.read, flow, commit, async (known, changed) => {
    if (known && changed!.length === 0) return known;
    const stored = new StoredSeries(store.read, flow, commit);
    const keys = await stored.keysMatching(KeySelection.of({ key: 'all' }, flow));
    const stale = new Set(changed ? stored.touchedBy(changed, keys) : keys);
    const fresh = new Map<string, Summary>();
    for await (const batch of inBatches([...stale], (some) => stored.current(some)))
      for (const series of batch)
        if (series.observations.length > 0)
          fresh.set(series.key.text, {
            ...sizeOfSeries(series),
            attributes: series.attributes,
            runs: rangesOf(series.observations),
          });
    return new Map(
      keys.flatMap((key) => {
        const summary = (stale.has(key) ? fresh : known!).get(key);
        return summary ? [[key, summary]] : [];
      }),
    );
  });
  return [...all.values()].filter(({ key, attributes }) =>
    disclose({ key, attributes, observations: [] }, flow, caller),
  );
}
