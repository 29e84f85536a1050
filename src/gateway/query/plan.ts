/*
 * Turns a data query into a plan: the flows that it names, what it selects in each, and the commit that it reflects.
 * Data queries, availability queries and browsing all start here. For example, the key M.DE with `asOf=2026-01-01`
 * becomes one flow, a selection of its keys, and the last commit made by that time. A query with `updatedAfter` or
 * `includeHistory` is then read by changes.ts, and any other query by vintage.ts.
 */
import type { Caller } from '../../model/access/caller.js';
import { GatewayError, mapSkippingErrors } from '../../model/errors.js';
import type { Flow } from '../../model/families/flow.js';
import { hasAttributes, type DataMessage } from '../../model/queries/message.js';
import type { DataQuery } from '../../model/queries/query.js';
import { KeySelection } from '../../rules/query/key-selection.js';
import {
  buildProjection,
  buildSeriesFilter,
  type Projection,
  type SeriesFilter,
} from '../../rules/query/series-filter.js';
import { buildRowOrder, type RowOrder } from '../../rules/query/sort.js';
import { findFlow } from '../../rules/validation/find-flow.js';
import type { Commit } from '../../store/ledger.js';
import type { Gateway, Snapshot } from '../gateway.js';
import type { Progress } from '../progress.js';
import { StoredSeries } from '../series/stored-series.js';
import { resolveFlows, type ResolvedFlow } from '../structures/resolve-flows.js';
import { readChangeDataSets } from './changes.js';
import { readVintageDataSets } from './vintage.js';

/** What a query asks of one flow: which keys, which of their observations and attributes, and in what order. */
export interface FlowPlan {
  readonly flow: Flow;
  readonly selection: KeySelection;
  readonly seriesFilter: SeriesFilter;
  readonly order: RowOrder | undefined;
}

/** A query that has been checked against the structures, and pinned to a commit. */
export class QueryPlan {
  private constructor(
    private readonly gateway: Gateway,
    private readonly caller: Caller,
    private readonly query: DataQuery,
    readonly snapshot: Snapshot,
    /** The commit that the answer reflects: the snapshot's latest, or an earlier one if the query has `asOf`. */
    readonly until: Commit,
    /** The parts of each series that the answer includes. */
    readonly projection: Projection,
    /** One plan for each flow, or for each provision agreement through which the query reaches a flow. */
    readonly flowPlans: readonly FlowPlan[],
  ) {}

  /**
   * Checks a query and plans it. If the query names several flows, a flow that its key or filters do not fit is
   * skipped, as long as they fit another. Pass `recentSnapshot` only if it was taken after the request arrived.
   */
  static async create(
    gateway: Gateway,
    caller: Caller,
    query: DataQuery,
    recentSnapshot?: Snapshot,
  ): Promise<QueryPlan> {
    const snapshot = recentSnapshot ?? (await gateway.snapshot());
    const { catalogue, commit } = snapshot;
    const resolved: ResolvedFlow[] =
      'context' in query.flow
        ? await resolveFlows(gateway, catalogue, query.flow)
        : [{ flow: findFlow(catalogue.flows, query.flow) }];
    const flows = resolved.map(({ flow }) => flow);
    const projection = buildProjection(query, flows);
    const planFlow = ({ flow, area }: ResolvedFlow): Omit<FlowPlan, 'order'> => ({
      flow,
      selection: KeySelection.of(area === undefined ? query : { ...query, providers: [{ id: area }] }, flow),
      seriesFilter: buildSeriesFilter(query, flow, projection),
    });
    const flowPlans = mapSkippingErrors(resolved, planFlow, ['invalid', 'not-found']).map((flowPlan) => ({
      ...flowPlan,
      order: buildRowOrder(query, flowPlan.flow, projection),
    }));
    if (flowPlans.length > 1 && query.sort?.some(({ id }) => id !== '*' && id !== 'series_key'))
      throw new GatewayError(
        'invalid',
        'sort works within one flow, and this query has several. Ask for one, or sort by * or series_key.',
      );
    checkBounds(query);
    const until = query.asOf ? await gateway.store.read.ledger.commitAt(query.asOf, commit) : commit;
    return new QueryPlan(gateway, caller, query, snapshot, until, projection, flowPlans);
  }

  /** Whether the answer is a delta or a history, and not the data of one vintage. */
  get asksForChanges(): boolean {
    return this.query.updatedAfter !== undefined || this.query.includeHistory === true;
  }

  /**
   * While this text stays the same, the same query by the same caller gets the same content. It names the latest commit
   * even for a query with `asOf`, because today's confidentiality flags also decide who sees an old vintage.
   */
  get version(): string {
    const { catalogue, commit } = this.snapshot;
    return [catalogue.fingerprint, commit.id, commit.time.getTime(), this.flowPlans.length].join();
  }

  /**
   * Returns the data sets of one flow, as the caller may see them, for the series that match any of the selections.
   * Returns undefined if there are none.
   */
  async readDataSets(
    { flow, seriesFilter }: FlowPlan,
    selections: readonly KeySelection[],
    onProgress?: Progress,
  ): Promise<DataMessage['dataSets'] | undefined> {
    const { caller, query, until } = this;
    const tables = this.gateway.store.read;
    const latest = this.snapshot.commit;
    const needsAttributes = hasAttributes(seriesFilter) || seriesFilter.keepsSeries !== undefined;
    const stored = new StoredSeries(tables, flow, latest, needsAttributes);
    const since = query.updatedAfter ? (await tables.ledger.commitAt(query.updatedAfter, latest)).id : 0;
    const keyLists = await Promise.all(selections.map((selection) => stored.findChangedKeys(selection, since)));
    const keys = keyLists.length === 1 ? keyLists[0]! : [...new Set(keyLists.flat())].sort();
    if (!this.asksForChanges) {
      const pastCommitId = until.id === latest.id ? undefined : until.id;
      return readVintageDataSets(stored, keys, caller, seriesFilter, pastCommitId, onProgress);
    }
    return readChangeDataSets({
      stored,
      keys,
      caller,
      query,
      seriesFilter,
      since,
      until: until.id,
      times: await tables.ledger.commitTimes(since - 1, until.id),
    });
  }

  /** Returns the error for a valid query that matches no data. */
  noResultsError(): GatewayError {
    const ids = [...new Set(this.flowPlans.map(({ flow }) => flow.identity.id))];
    return new GatewayError('no-results', `No data in ${ids.join(', ')} match the query.`);
  }
}

/** Throws if the query's range of periods, or its range of commit times, ends before it starts. */
function checkBounds({ start, end, updatedAfter, asOf }: DataQuery): void {
  if (start && end && start.start > end.end)
    throw new GatewayError('invalid', `The start period ${start.text} lies after the end period ${end.text}.`);
  if (updatedAfter && asOf && updatedAfter > asOf)
    throw new GatewayError(
      'invalid',
      `updatedAfter (${updatedAfter.toISOString()}) is later than asOf (${asOf.toISOString()}).`,
    );
}
