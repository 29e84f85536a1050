import { Refusal } from '../model/errors.js';
import { KeyPattern } from '../model/key-pattern.js';
import type { DataMessage, DataSet, Disclosed } from '../model/message.js';
import type { DataQuery } from '../model/query.js';
import type { Reader } from '../model/reader.js';
import type { Series } from '../model/series.js';
import { disclose, type Latest } from '../rules/disclose.js';
import { findFlow } from '../rules/flow-choice.js';
import { select } from '../rules/selection.js';
import type { Gateway, Snapshot } from './gateway.js';
import { changeDataSets } from './query-changes.js';
import { inBatches, StoredSeries } from './stored-series.js';

/** So few are unpacked at once. More are streamed, which keeps them out of the old generation of the heap. */
const FEW_SERIES = 8;

type Found = Series | { series: Series; latest: Latest };

export type Progress = (done: number, total: number) => void;

/** A query that has been understood and pinned to a commit. Nothing of the data has been read yet. */
export interface DataAnswer {
  /** The time of the commit that the answer reflects. */
  readonly asOf: Date;
  /** The same query by the same reader gets the same content for as long as this stays the same. */
  readonly version: string;
  /** Undefined where `updatedAfter` finds nothing new. Otherwise it throws if nothing matches. */
  message(onProgress?: Progress): Promise<DataMessage | undefined>;
}

/** A snapshot may be given if it was taken after the request came. */
export async function queryData(
  gateway: Gateway,
  reader: Reader,
  query: DataQuery,
  snapshot?: Snapshot,
): Promise<DataAnswer> {
  const { catalogue, commit: head } = snapshot ?? (await gateway.snapshot());
  const flow = findFlow(catalogue.flows, query.flow);
  const pattern = KeyPattern.parse(query.key, flow.structure);
  checkBounds(query);
  const { blocks, ledger } = gateway.store.read;
  const until = query.asOf ? await ledger.commitAt(query.asOf, head) : head;
  const stored = new StoredSeries(blocks, flow, head, query.detail);
  const hasChanges = query.updatedAfter !== undefined || query.includeHistory === true;

  async function message(onProgress?: Progress): Promise<DataMessage | undefined> {
    const since = query.updatedAfter ? (await ledger.commitAt(query.updatedAfter, head)).id : 0;
    const keys = await stored.keysChanged(pattern, since);
    const dataSets = hasChanges
      ? await changeDataSets({
          stored,
          keys,
          reader,
          query,
          since,
          until: until.id,
          times: await ledger.times(since, until.id),
        })
      : await vintageDataSets(stored, keys, reader, query, until.id === head.id ? undefined : until.id, onProgress);
    if (dataSets) return { prepared: gateway.clock(), flows: [flow], detail: query.detail, hasChanges, dataSets };
    if (query.updatedAfter) return undefined;
    throw new Refusal('not-found', `No data in ${flow.identity.id} match the query.`);
  }

  // An old vintage depends on the latest flags, so the version follows the head.
  return { asOf: until.time, version: [catalogue.fingerprint, head.id, head.time.getTime()].join(), message };
}

function checkBounds({ start, end, updatedAfter, asOf }: DataQuery): void {
  if (start && end && start.start > end.end)
    throw new Refusal('invalid', `The start period ${start.text} lies after the end period ${end.text}.`);
  if (updatedAfter && asOf && updatedAfter > asOf) {
    throw new Refusal(
      'invalid',
      `updatedAfter (${updatedAfter.toISOString()}) is later than asOf (${asOf.toISOString()}).`,
    );
  }
}

/** The one data set of the present, or of an earlier commit. Undefined if it would be empty. */
async function vintageDataSets(
  stored: StoredSeries,
  keys: readonly string[],
  reader: Reader,
  query: DataQuery,
  commitId: number | undefined,
  onProgress?: Progress,
): Promise<DataSet[] | undefined> {
  const { flow } = stored;
  function* shown(found: Iterable<Found>): Generator<Disclosed<Series>> {
    for (const one of found) {
      const visible = 'latest' in one ? disclose(one.series, flow, reader, one.latest) : disclose(one, flow, reader);
      const selected = visible && select(visible, query);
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
