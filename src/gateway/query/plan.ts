import { GatewayError, mapSkippingErrors } from '../../model/errors.js';
import type { Flow } from '../../model/families/flow.js';
import { hasAttributes, type DataMessage } from '../../model/queries/message.js';
import type { DataQuery } from '../../model/queries/query.js';
import type { Caller } from '../../model/access/caller.js';
import { findFlow } from '../../rules/validation/find-flow.js';
import { KeySelection } from '../../rules/query/key-selection.js';
import { orderOf, type Order } from '../../rules/query/sort.js';
import {
  projectionOf,
  buildSeriesFilter,
  type Projection,
  type SeriesFilter,
} from '../../rules/query/series-filter.js';
import type { Commit } from '../../store/ledger.js';
import type { Gateway, Snapshot } from '../gateway.js';
import type { Progress } from '../progress.js';
import { changeDataSets } from './changes.js';
import { vintageDataSets } from './vintage.js';
import { StoredSeries } from '../series/stored-series.js';
import { resolveFlows, type Target } from '../structures/resolve-flows.js';

/** What a query asks of one flow. */
export interface FlowPlan {
  readonly flow: Flow;
  readonly selection: KeySelection;
  readonly seriesFilter: SeriesFilter;
  readonly order: Order | undefined;
}

/** A query that has been checked against the structures, and pinned to a commit. */
export class QueryPlan {
  private constructor(
    private readonly gateway: Gateway,
    private readonly caller: Caller,
    private readonly query: DataQuery,
    readonly snapshot: Snapshot,
    /** The commit that the answer reflects. */
    readonly until: Commit,
    readonly contents: Projection,
    readonly parts: readonly FlowPlan[],
  ) {}

  /** Among several flows, one that the key or a filter does not fit is passed over. A snapshot may be given if it was taken after the request came. */
  static async of(gateway: Gateway, caller: Caller, query: DataQuery, given?: Snapshot): Promise<QueryPlan> {
    const snapshot = given ?? (await gateway.snapshot());
    const { catalogue, commit } = snapshot;
    const targets: Target[] =
      'context' in query.flow
        ? await resolveFlows(gateway, catalogue, query.flow)
        : [{ flow: findFlow(catalogue.flows, query.flow) }];
    const contents = projectionOf(
      query,
      targets.map(({ flow }) => flow),
    );
    const planOf = ({ flow, area }: Target): Omit<FlowPlan, 'order'> => ({
      flow,
      selection: KeySelection.of(area === undefined ? query : { ...query, providers: [{ id: area }] }, flow),
      seriesFilter: buildSeriesFilter(query, flow, contents),
    });
    const parts = mapSkippingErrors(targets, planOf, ['invalid', 'not-found']).map((part) => ({
      ...part,
      order: orderOf(query, part.flow, contents),
    }));
    if (parts.length > 1 && query.sort?.some(({ id }) => id !== '*' && id !== 'series_key'))
      throw new GatewayError(
        'invalid',
        'sort works within one flow, and this query has several. Ask for one, or sort by * or series_key.',
      );
    checkBounds(query);
    const until = query.asOf ? await gateway.store.read.ledger.commitAt(query.asOf, commit) : commit;
    return new QueryPlan(gateway, caller, query, snapshot, until, contents, parts);
  }

  get hasChanges(): boolean {
    return this.query.updatedAfter !== undefined || this.query.includeHistory === true;
  }

  /** The same query by the same reader gets the same content while this stays the same. An old vintage depends on the latest flags, so it follows the head. */
  get version(): string {
    const { catalogue, commit } = this.snapshot;
    return [catalogue.fingerprint, commit.id, commit.time.getTime(), this.parts.length].join();
  }

  /** The data sets of one flow, for the series that any of some selections has. Undefined if there is none. */
  async dataSetsOf(
    { flow, seriesFilter }: FlowPlan,
    selections: readonly KeySelection[],
    onProgress?: Progress,
  ): Promise<DataMessage['dataSets'] | undefined> {
    const { caller, query, until } = this;
    const [tables, head] = [this.gateway.store.read, this.snapshot.commit];
    const stored = new StoredSeries(
      tables,
      flow,
      head,
      hasAttributes(seriesFilter) || seriesFilter.keepsSeries !== undefined,
    );
    const since = query.updatedAfter ? (await tables.ledger.commitAt(query.updatedAfter, head)).id : 0;
    const lists = await Promise.all(selections.map((selection) => stored.keysChanged(selection, since)));
    const keys = lists.length === 1 ? lists[0]! : [...new Set(lists.flat())].sort();
    if (!this.hasChanges)
      return vintageDataSets(
        stored,
        keys,
        caller,
        seriesFilter,
        until.id === head.id ? undefined : until.id,
        onProgress,
      );
    return changeDataSets({
      stored,
      keys,
      caller,
      query,
      seriesFilter,
      since,
      until: until.id,
      times: await tables.ledger.times(since, until.id),
    });
  }

  noResults(): GatewayError {
    const ids = [...new Set(this.parts.map(({ flow }) => flow.identity.id))];
    return new GatewayError('no-results', `No data in ${ids.join(', ')} match the query.`);
  }
}

function checkBounds({ start, end, updatedAfter, asOf }: DataQuery): void {
  if (start && end && start.start > end.end)
    throw new GatewayError('invalid', `The start period ${start.text} lies after the end period ${end.text}.`);
  if (updatedAfter && asOf && updatedAfter > asOf)
    throw new GatewayError(
      'invalid',
      `updatedAfter (${updatedAfter.toISOString()}) is later than asOf (${asOf.toISOString()}).`,
    );
}
