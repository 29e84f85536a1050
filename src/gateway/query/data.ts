import type { Flow } from '../../model/families/flow.js';
import type { DataMessage } from '../../model/queries/message.js';
import type { DataQuery } from '../../model/queries/query.js';
import type { Caller } from '../../model/access/caller.js';
import { sortAndPage } from '../../rules/query/paging.js';
import type { Order } from '../../rules/query/sort.js';
import type { Gateway, Snapshot } from '../gateway.js';
import type { Progress } from '../progress.js';
import { QueryPlan } from './plan.js';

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
  caller: Caller,
  query: DataQuery,
  snapshot?: Snapshot,
): Promise<DataAnswer> {
  const plan = await QueryPlan.of(gateway, caller, query, snapshot);
  async function message(onProgress?: Progress): Promise<DataMessage | undefined> {
    const orders = new Map<Flow, Order | undefined>();
    const found: DataMessage['dataSets'][] = [];
    for (const part of plan.parts) {
      const own = await plan.dataSetsOf(part, [part.selection], onProgress);
      if (!own) continue;
      found.push(own);
      orders.set(part.flow, part.order);
    }
    const dataSets = found.length > 0 ? await sortAndPage(inTurn(found), query, orders, gateway.limits) : undefined;
    if (!dataSets && query.updatedAfter) return undefined;
    if (!dataSets) throw plan.noResults();
    const { contents, hasChanges } = plan;
    return {
      prepared: gateway.clock(),
      flows: [...orders.keys()],
      ...contents,
      observationDimension: query.observationDimension,
      hasChanges,
      dataSets,
    };
  }
  return { asOf: plan.until.time, version: plan.version, message };
}

function inTurn(lists: readonly DataMessage['dataSets'][]): DataMessage['dataSets'] {
  if (lists.length === 1) return lists[0]!;
  return {
    async *[Symbol.asyncIterator]() {
      for (const list of lists) yield* list;
    },
  };
}
