import type { Caller } from '../../model/access/caller.js';
import type { Flow } from '../../model/families/flow.js';
import type { DataMessage } from '../../model/queries/message.js';
import type { DataQuery } from '../../model/queries/query.js';
import { sortAndPage } from '../../rules/query/paging.js';
import type { RowOrder } from '../../rules/query/sort.js';
import type { Gateway, Snapshot } from '../gateway.js';
import type { Progress } from '../progress.js';
import { QueryPlan } from './plan.js';

/** The answer to a data query that has been checked and pinned to a commit. No data are read until `message` runs. */
export interface DataAnswer {
  /** The time of the commit that the answer reflects. */
  readonly asOf: Date;
  /** While this text stays the same, the same query by the same caller gets the same content. */
  readonly version: string;
  /**
   * Starts reading the data. If nothing matches, it returns undefined for a query with `updatedAfter`, and throws
   * `no-results` for any other query.
   */
  message(onProgress?: Progress): Promise<DataMessage | undefined>;
}

/**
 * Answers a data query. Pass `snapshot` to save reading one, but only if it was taken after the request arrived: an
 * older snapshot could miss a commit that the client already knows of.
 */
export async function queryData(
  gateway: Gateway,
  caller: Caller,
  query: DataQuery,
  snapshot?: Snapshot,
): Promise<DataAnswer> {
  const plan = await QueryPlan.create(gateway, caller, query, snapshot);
  async function message(onProgress?: Progress): Promise<DataMessage | undefined> {
    // Only the flows that have data for the query get an entry in these two.
    const orders = new Map<Flow, RowOrder | undefined>();
    const dataSetLists: DataMessage['dataSets'][] = [];
    for (const flowPlan of plan.flowPlans) {
      const flowDataSets = await plan.readDataSets(flowPlan, [flowPlan.selection], onProgress);
      if (!flowDataSets) continue;
      dataSetLists.push(flowDataSets);
      orders.set(flowPlan.flow, flowPlan.order);
    }
    const dataSets =
      dataSetLists.length > 0 ? await sortAndPage(concatenate(dataSetLists), query, orders, gateway.limits) : undefined;
    if (!dataSets && query.updatedAfter) return undefined;
    if (!dataSets) throw plan.noResultsError();
    return {
      prepared: gateway.clock(),
      flows: [...orders.keys()],
      ...plan.projection,
      observationDimension: query.observationDimension,
      hasChanges: plan.asksForChanges,
      dataSets,
    };
  }
  return { asOf: plan.asOf, version: plan.versionFor('selection'), message };
}

/** Joins the data sets of several flows into one sequence, without reading any of them yet. */
function concatenate(lists: readonly DataMessage['dataSets'][]): DataMessage['dataSets'] {
  if (lists.length === 1) return lists[0]!;
  return {
    async *[Symbol.asyncIterator]() {
      for (const list of lists) yield* list;
    },
  };
}
