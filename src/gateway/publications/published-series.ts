import type { Flow } from '../../model/families/flow.js';
import type { KeySelection } from '../../rules/query/key-selection.js';
import type { Tables } from '../../store/store.js';
import { StoredSeries, type CommitRange, type FetchedBlocks } from '../series/stored-series.js';
import { readPublishedLogs } from './published-logs.js';
import { latestCommit, type ReadingSnapshot } from './reading-snapshot.js';

/** Reads the series of one flow from their published logs, so that nothing unpublished is in the results. */
export class PublishedSeries extends StoredSeries {
  constructor(
    private readonly store: Tables,
    flow: Flow,
    private readonly snapshot: ReadingSnapshot,
    withAttributes = true,
  ) {
    super(store, flow, snapshot.commit, withAttributes);
  }

  /** A change that is shown after `since` may have been stored long before. */
  override findChangedKeys(selection: KeySelection, since: number): Promise<string[]> {
    return super.findChangedKeys(selection, this.snapshot.timeline.lastFullyPublishedCommit(this.flow.label, since));
  }

  protected override async fetchBlocks(keys: readonly string[], commits?: CommitRange): Promise<FetchedBlocks> {
    const { timeline, commit } = this.snapshot;
    const since = commits ? (commits.after ?? 0) : latestCommit(this.snapshot).id;
    // A log that is used to rewind the state must reach up to it, and so must take in the unrecorded openings.
    const upTo = commits && commits.after === undefined ? commits.upTo : Infinity;
    const publishedOf = await readPublishedLogs(this.store, timeline, this.flow, keys, { since, commit });
    return {
      stateOf: (key) => publishedOf(key).state,
      logOf: (key) => publishedOf(key).log.filter(({ commitId }) => since < commitId && commitId <= upTo),
      moveLocks: (key, locks) => locks?.map((lock) => publishedOf(key).moveLock(lock)),
    };
  }
}
