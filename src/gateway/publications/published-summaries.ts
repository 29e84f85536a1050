import { callerWithRole } from '../../model/access/caller.js';
import type { Flow } from '../../model/families/flow.js';
import { KeySelection } from '../../rules/query/key-selection.js';
import type { Gateway } from '../gateway.js';
import { readInBatches } from '../series/stored-series.js';
import { readSummaries, summariseSeries, type SeriesSummary } from '../series/summaries.js';
import { mergeByKey } from './mixed-series.js';
import { PublishedSeries } from './published-series.js';
import { latestCommit, type ReadingSnapshot } from './reading-snapshot.js';

/** The summaries of each flow, for the last change to its published state that was asked for. */
const cache = new WeakMap<Flow, { version: string; summaries: Promise<SeriesSummary[]> }>();

/** Returns the summaries of all published series of a flow, hidden ones included, in byte order of key. */
export function readPublishedSummaries(
  gateway: Gateway,
  flow: Flow,
  snapshot: ReadingSnapshot,
): Promise<readonly SeriesSummary[]> {
  const { timeline } = snapshot;
  const latest = latestCommit(snapshot);
  const { id, time } = timeline.lastChange(flow.label, latest);
  const version = [id, time.getTime(), timeline.unrecorded.length].join();
  const cached = cache.get(flow);
  if (cached?.version === version) return cached.summaries;
  const summaries = summarise(gateway, flow, snapshot, timeline.lastFullyPublishedCommit(flow.label, latest.id));
  cache.set(flow, { version, summaries });
  // A failure is not cached, so the next call tries again.
  summaries.catch(() => cache.get(flow)?.summaries === summaries && cache.delete(flow));
  return summaries;
}

/** Takes the summaries of the stored series, and reads only the series again that have changed after `lastWhole`. */
async function summarise(
  gateway: Gateway,
  flow: Flow,
  snapshot: ReadingSnapshot,
  lastWhole: number,
): Promise<SeriesSummary[]> {
  const tables = gateway.store.read;
  const published = new PublishedSeries(tables, flow, snapshot);
  const stored = await readSummaries(gateway, flow, snapshot.commit, callerWithRole('compiler'));
  const changedKeys = await tables.blocks.keysChanged(flow.label, lastWhole);
  if (changedKeys.length === 0) return stored;
  const keys = published.keepAffected(await published.findKeys(KeySelection.of({ key: 'all' }, flow)), changedKeys);
  const fresh: SeriesSummary[] = [];
  for await (const batch of readInBatches(keys, (batchKeys) => published.readCurrent(batchKeys)))
    for (const series of batch) if (series.observations.length > 0) fresh.push(summariseSeries(series, flow));
  const affected = new Set(keys);
  const unchanged = stored.filter(({ key }) => !affected.has(key.text));
  return [...mergeByKey(unchanged, fresh, ({ key }) => key)];
}
