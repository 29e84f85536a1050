/*
 * The one way by which a caller's request reaches the data of a flow. It decides for each series whether the caller
 * gets it as it stands or as published, and gives the times and versions that go with that view.
 */
import type { Caller } from '../../model/access/caller.js';
import { Key } from '../../model/data/key.js';
import type { Flow } from '../../model/families/flow.js';
import { disclose } from '../../rules/confidentiality/disclose.js';
import { isOwnSeries, readsAllLive, restsOnOthers, selectsOwnSeries } from '../../rules/publications/live-series.js';
import type { KeySelection } from '../../rules/query/key-selection.js';
import type { Commit } from '../../store/ledger.js';
import type { Gateway } from '../gateway.js';
import { StoredSeries, type SeriesReader } from '../series/stored-series.js';
import { readSummaries, type SeriesSummary } from '../series/summaries.js';
import { mergeByKey, MixedSeries } from './mixed-series.js';
import { PublishedSeries } from './published-series.js';
import { readPublishedSummaries } from './published-summaries.js';
import { latestCommit, type ReadingSnapshot } from './reading-snapshot.js';

/** One flow as one caller gets it, before the confidentiality filter. */
export class FlowView {
  private readonly isAllLive: boolean;

  constructor(
    private readonly gateway: Gateway,
    private readonly snapshot: ReadingSnapshot,
    private readonly flow: Flow,
    private readonly caller: Caller,
  ) {
    this.isAllLive = readsAllLive(caller, flow, snapshot.timeline);
  }

  /** Returns the reader of the flow's series. */
  series(withAttributes: boolean): SeriesReader {
    const { flow, snapshot } = this;
    const tables = this.gateway.store.read;
    const live = new StoredSeries(tables, flow, snapshot.commit, withAttributes);
    if (this.isAllLive) return live;
    const published = new PublishedSeries(tables, flow, snapshot, withAttributes);
    if (!selectsOwnSeries(this.caller, flow)) return published;
    return new MixedSeries(live, published, (keys) => this.findLiveKeys(keys.map((key) => Key.parse(key))));
  }

  /** Returns the summaries of the series that have observations and that the caller may see, in byte order of key. */
  async summaries(): Promise<SeriesSummary[]> {
    const { gateway, flow, snapshot, caller } = this;
    if (this.isAllLive) return readSummaries(gateway, flow, snapshot.commit, caller);
    const published = (await readPublishedSummaries(gateway, flow, snapshot)).filter(({ key, attributes }) =>
      disclose({ key, attributes, observations: [] }, flow, caller),
    );
    if (!selectsOwnSeries(caller, flow)) return published;
    const live = await readSummaries(gateway, flow, snapshot.commit, caller);
    const liveKeys = await this.findLiveKeys([...live, ...published].map(({ key }) => key));
    const own = live.filter(({ key }) => liveKeys.has(key.text));
    const others = published.filter(({ key }) => !liveKeys.has(key.text));
    return [...mergeByKey(own, others, ({ key }) => key)];
  }

  /**
   * Returns the last commit, up to `at`, that may have changed a selection of the flow, or any of it, for the caller.
   */
  lastChange(at: Commit, selection?: KeySelection): Commit {
    const isLive = this.isAllLive || selectsOwnSeries(this.caller, this.flow, selection);
    return isLive ? at : this.snapshot.timeline.lastChange(this.flow.label, at);
  }

  /** Returns a text that stays the same for as long as the caller's view of a selection does. */
  version(selection?: KeySelection): string {
    const { commit } = this.snapshot;
    if (this.isAllLive) return [commit.id, commit.time.getTime()].join();
    const { id, time } = this.lastChange(latestCommit(this.snapshot), selection);
    return ['published', id, time.getTime()].join();
  }

  /** Returns the time of the last transmission to the flow that the caller got at once, or of its last publication. */
  async lastUpdate(): Promise<Date | undefined> {
    const { ledger } = this.gateway.store.read;
    const { label, identity } = this.flow;
    if (this.isAllLive) return ledger.lastCommitTimeOf(identity.id);
    const { timeline } = this.snapshot;
    const latestId = latestCommit(this.snapshot).id;
    const sentAt = await ledger.lastCommitTimeOf(identity.id, timeline.publishedCommit(label, latestId));
    const openedAt = timeline.lastOpening(label, latestId)?.time;
    return sentAt && (!openedAt || sentAt > openedAt) ? sentAt : openedAt;
  }

  /** Returns those of some series that a reporter gets as they stand: its own, unless they are derived from others'. */
  private async findLiveKeys(keys: readonly Key[]): Promise<Set<string>> {
    const { caller, flow } = this;
    const { catalogue, timeline } = this.snapshot;
    const own = keys.filter((key) => isOwnSeries(caller, flow, key));
    const doubtful = own.filter((key) => restsOnOthers(caller, flow, key, catalogue.flows, timeline));
    const derived = await this.gateway.store.read.derived.of(
      flow.label,
      doubtful.map(({ text }) => text),
    );
    return new Set(own.map(({ text }) => text).filter((text) => !derived.has(text)));
  }
}
