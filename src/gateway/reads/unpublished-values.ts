/*
 * Finds out whether an answer has a value that is not published yet. No flag shows that, so the values of the series
 * that have changed since the last publication are kept while the answer is written, and compared with what consumers
 * get.
 *
 * For example, a reporter has sent September to a scheduled flow. A compiler who asks for August gets only a published
 * value of that series. One who asks for September does not.
 */
import { Key } from '../../model/data/key.js';
import type { Series } from '../../model/data/series.js';
import type { Flow } from '../../model/families/flow.js';
import type { Gateway } from '../gateway.js';
import { latestCommit, type ReadingSnapshot } from '../publications/reading-snapshot.js';
import { selectConfidential, type ShownValue } from './consumer-view.js';

/** An answer with more values than this from changed series counts as having an unpublished one. */
const MAX_KEPT_VALUES = 20_000;

/** The keys that have changed since a flow's last publication. It is `all` if a partial key is among them. */
type ChangedKeys = ReadonlySet<string> | 'all';

const changedKeysByFlow = new WeakMap<Flow, { version: string; keys: ChangedKeys }>();

/** The values of one flow in an answer that may be unpublished. */
export class UnpublishedValues {
  private readonly values: ShownValue[] = [];

  private constructor(
    private readonly gateway: Gateway,
    private readonly flow: Flow,
    private readonly changedKeys: ChangedKeys,
  ) {}

  /** Returns an empty collection for a flow, or undefined if all of the flow is published. */
  static async of(gateway: Gateway, snapshot: ReadingSnapshot, flow: Flow): Promise<UnpublishedValues | undefined> {
    const { commit, timeline } = snapshot;
    const publishedId = timeline.lastFullyPublishedCommit(flow.label, latestCommit(snapshot).id);
    if (publishedId >= commit.id) return undefined;
    const version = [publishedId, commit.id, commit.time.getTime()].join();
    let cached = changedKeysByFlow.get(flow);
    if (cached?.version !== version) {
      const keys = await gateway.store.read.blocks.keysChanged(flow.label, publishedId);
      cached = { version, keys: keys.some((key) => Key.parse(key).isPartial) ? 'all' : new Set(keys) };
      changedKeysByFlow.set(flow, cached);
    }
    return new UnpublishedValues(gateway, flow, cached.keys);
  }

  get isEmpty(): boolean {
    return this.values.length === 0;
  }

  get isOverfull(): boolean {
    return this.values.length > MAX_KEPT_VALUES;
  }

  add({ key, observations }: Series): void {
    if (this.isOverfull || (this.changedKeys !== 'all' && !this.changedKeys.has(key.text))) return;
    for (const { period, value } of observations)
      if (Number.isFinite(value)) this.values.push({ key: key.text, period, value });
  }

  /** Whether consumers do not get one of the values. */
  async hasHiddenValue(): Promise<boolean> {
    return (await selectConfidential(this.gateway, this.flow.identity, this.values)).length > 0;
  }
}
