/*
 * Finds out whether the answer to a data query has a value that consumers may not see. It looks at the series that the
 * format's writer takes, so it counts only what is left after filters and paging. It reads the store only for a flow
 * that has unpublished changes.
 */
import type { Caller } from '../../model/access/caller.js';
import type { Series } from '../../model/data/series.js';
import type { Flow } from '../../model/families/flow.js';
import type { Filter } from '../../model/queries/filter.js';
import type { DataMessage, DataSet, Disclosed } from '../../model/queries/message.js';
import type { DataQuery } from '../../model/queries/query.js';
import { TIME_PERIOD } from '../../model/structures/structure.js';
import { hasConfidentialValue } from '../../rules/confidentiality/confidential-periods.js';
import type { Gateway, Snapshot } from '../gateway.js';
import { takeReadingSnapshot } from '../publications/reading-snapshot.js';
import type { ConfidentialReads, Read } from './confidential-reads.js';
import { UnpublishedValues } from './unpublished-values.js';

/** A caller's data query, and where its reads are recorded. */
export interface WatchedQuery {
  readonly gateway: Gateway;
  readonly confidentialReads: ConfidentialReads;
  /** The store as it stood when the request arrived. */
  readonly snapshot: Snapshot | undefined;
  readonly caller: Caller;
  readonly query: DataQuery;
}

/** What has been seen of one flow of a message. */
interface WatchedFlow {
  readonly unpublished: UnpublishedValues | undefined;
  state: 'watching' | 'found' | 'recorded';
}

/**
 * Writes a message with `write`, and records a read for each flow of which it has a value that consumers may not see.
 * A flagged value is recorded before the chunk that has it, and an unpublished one after the last chunk that is taken.
 * Nothing is recorded if the writer refuses the data before its first chunk.
 */
export async function* writeAndWatch<Chunk>(
  { gateway, confidentialReads, snapshot, caller, query }: WatchedQuery,
  message: DataMessage,
  write: (message: DataMessage) => AsyncIterable<Chunk>,
): AsyncGenerator<Chunk> {
  const readingSnapshot = await takeReadingSnapshot(gateway, snapshot);
  const flows = new Map<Flow, WatchedFlow>();
  for (const flow of message.flows)
    flows.set(flow, { unpublished: await UnpublishedValues.of(gateway, readingSnapshot, flow), state: 'watching' });
  const dataSets = {
    async *[Symbol.asyncIterator]() {
      for await (const dataSet of message.dataSets) yield watchDataSet(dataSet, flows.get(dataSet.flow)!);
    },
  };
  let hasBegun = false;
  try {
    for await (const chunk of write({ ...message, dataSets })) {
      for (const [flow, watched] of flows) {
        if (watched.state !== 'found') continue;
        watched.state = 'recorded';
        confidentialReads.record(caller, describeQuery(query, flow));
      }
      hasBegun = true;
      yield chunk;
    }
  } finally {
    for (const [flow, { unpublished, state }] of flows) {
      if (!hasBegun || state === 'recorded' || !unpublished || unpublished.isEmpty) continue;
      const reads = [describeQuery(query, flow)];
      confidentialReads.recordChecked(caller, async () => ((await unpublished.hasHiddenValue()) ? reads : []), reads);
    }
  }
}

function watchDataSet(dataSet: DataSet, watched: WatchedFlow): DataSet {
  function* watchBatch(batch: Iterable<Disclosed<Series>>): Generator<Disclosed<Series>> {
    for (const series of batch) {
      if (watched.state === 'watching') {
        watched.unpublished?.add(series);
        if (hasConfidentialValue(series) || watched.unpublished?.isOverfull) watched.state = 'found';
      }
      yield series;
    }
  }
  return {
    ...dataSet,
    async *series() {
      for await (const batch of dataSet.series()) yield watched.state === 'watching' ? watchBatch(batch) : batch;
    },
  };
}

/**
 * Describes the key and the periods that a query asks for. Of its filters, only those on dimensions and on time are
 * named, because one on OBS_VALUE or on an attribute can hold a value. The times of `asOf` and `updatedAfter` are left
 * out, so that the queries of a mirror count as repeats.
 */
function describeQuery(query: DataQuery, { identity, structure }: Flow): Read {
  const { start, end, firstObservations, lastObservations, providers, filters = [] } = query;
  const key = [
    query.key || 'all',
    providers && `from ${providers.map(({ id }) => id).join('+')}`,
    ...filters.filter(({ component }) => structure.positionOf(component) !== undefined).map(formatFilter),
  ];
  const periods = [
    start && `from ${start.text}`,
    end && `to ${end.text}`,
    ...filters.filter(({ component }) => component === TIME_PERIOD).map(formatFilter),
    firstObservations !== undefined && `first ${firstObservations}`,
    lastObservations !== undefined && `last ${lastObservations}`,
  ];
  return {
    flow: identity.id,
    key: key.filter(Boolean).join(' '),
    detail: `${kindOf(query)}, ${periods.filter(Boolean).join(' ') || 'all periods'}`,
  };
}

function kindOf({ includeHistory, updatedAfter, asOf }: DataQuery): string {
  if (includeHistory) return 'history';
  if (updatedAfter) return 'changes';
  return asOf ? 'past vintage' : 'data';
}

function formatFilter({ component, alternatives }: Filter): string {
  const texts = alternatives.map((conditions) =>
    conditions.map(({ operator, operand }) => (operator === 'eq' ? operand : `${operator}:${operand}`)).join('+'),
  );
  return `c[${component}]=${texts.join(',')}`;
}
