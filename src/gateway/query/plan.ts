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
import { latestOf } from '../../rules/publications/timeline.js';
import type { Commit } from '../../store/ledger.js';
import type { Gateway, Snapshot } from '../gateway.js';
import type { Progress } from '../progress.js';
import { FlowView } from '../publications/flow-view.js';
import { commitAt, latestCommit, takeReadingSnapshot, type ReadingSnapshot } from '../publications/reading-snapshot.js';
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
    readonly snapshot: ReadingSnapshot,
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
    const snapshot = await takeReadingSnapshot(gateway, recentSnapshot);
    const { catalogue } = snapshot;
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
    const until = query.asOf ? await commitAt(gateway, snapshot, query.asOf) : latestCommit(snapshot);
    return new QueryPlan(gateway, caller, query, snapshot, until, projection, flowPlans);
  }

  /** Whether the answer is a delta or a history, and not the data of one vintage. */
  get asksForChanges(): boolean {
    return this.query.updatedAfter !== undefined || this.query.includeHistory === true;
  }

  /** Whether the answer reflects the latest commit, and not an earlier one. */
  get isCurrent(): boolean {
    return this.until.id === latestCommit(this.snapshot).id;
  }

  /**
   * The time of the last commit that the answer reflects and that the caller may know of. A mirror passes it back as
   * `updatedAfter`, so it is never that of an unrecorded opening: the write under way will still get an earlier time.
   */
  get asOf(): Date {
    const recorded = this.until.id > this.snapshot.commit.id ? this.snapshot.commit : this.until;
    return latestOf(this.flowPlans.map(({ flow, selection }) => this.viewOf(flow).lastChange(recorded, selection)))!
      .time;
  }

  /**
   * While this text stays the same, the same query by the same caller gets the same content. It names the latest change
   * even for a query with `asOf`, because today's confidentiality flags also decide who sees an old vintage.
   * `reach` says whether the answer tells only of the selected series, or of others in their flows too.
   */
  versionFor(reach: 'selection' | 'flow'): string {
    const versions = this.flowPlans.map(({ flow, selection }) =>
      this.viewOf(flow).version(reach === 'selection' ? selection : undefined),
    );
    return [this.snapshot.catalogue.fingerprint, ...versions, this.flowPlans.length].join();
  }

  /** Returns a flow as the caller gets it. */
  viewOf(flow: Flow): FlowView {
    return new FlowView(this.gateway, this.snapshot, flow, this.caller);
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
    const { gateway, snapshot, caller, query, until } = this;
    const needsAttributes = hasAttributes(seriesFilter) || seriesFilter.keepsSeries !== undefined;
    const stored = this.viewOf(flow).series(needsAttributes);
    const since = query.updatedAfter ? (await commitAt(gateway, snapshot, query.updatedAfter)).id : 0;
    const keyLists = await Promise.all(selections.map((selection) => stored.findChangedKeys(selection, since)));
    const keys = keyLists.length === 1 ? keyLists[0]! : [...new Set(keyLists.flat())].sort();
    if (!this.asksForChanges) {
      const pastCommitId = this.isCurrent ? undefined : until.id;
      return readVintageDataSets(stored, keys, caller, seriesFilter, pastCommitId, onProgress);
    }
    const times = await gateway.store.read.ledger.commitTimes(since - 1, until.id);
    for (const { id, time } of snapshot.timeline.unrecorded) times.set(id, time);
    return readChangeDataSets({
      stored,
      keys,
      caller,
      query,
      seriesFilter,
      since,
      until: until.id,
      times,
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
