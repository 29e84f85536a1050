/*
 * The commit step that notes what the readers of published data need to know of a commit, and what they could not find
 * out quickly from the change log: which derived values must wait for an input, which vintage locks the commit has
 * added, and whether it has changed a flag of published data. Only the last moves the ETag of a scheduled flow.
 */
import type { Attributes } from '../../model/data/attributes.js';
import { Key } from '../../model/data/key.js';
import { observationAt } from '../../model/data/series.js';
import type { Flow } from '../../model/families/flow.js';
import type { Receipt } from '../../model/transmissions/receipt.js';
import { attributesOf } from '../../model/vintages/block.js';
import type { VintageLock } from '../../model/vintages/provenance.js';
import type { PublishedLog } from '../../rules/publications/published-log.js';
import { onlyEndsEmbargo, withStricterFlags } from '../../rules/publications/stricter-flags.js';
import { Timeline } from '../../rules/publications/timeline.js';
import { splitIntoBatches } from '../../store/batches.js';
import type { Tables } from '../../store/store.js';
import type { ChangeBatch, KeyChange } from '../commit/change-source.js';
import type { CommitContext, CommitStep } from '../commit/step.js';
import { readPublishedLogs } from './published-logs.js';
import { WaitingChanges } from './waiting-changes.js';

const KEYS_PER_BATCH = 250;

/** The commit step for publications. It has nothing to do in a store in which no flow has ever been scheduled. */
export class UnpublishedChanges implements CommitStep {
  private timeline: Promise<Timeline | undefined> | undefined;
  private compiled: WaitingChanges | undefined;
  /** The changes that lift a restriction, by the label of their flow. Only flows with derivations are listed. */
  private readonly lifted = new Map<string, WaitingChanges>();
  /** The keys that get a stricter flag or lose an embargo, by the label of their scheduled flow. */
  private readonly reflaggedKeys = new Map<string, Set<string>>();

  constructor(private readonly commit: CommitContext) {}

  async observe({ origin, flow, keys }: ChangeBatch): Promise<void> {
    const { flows, derivations, baseCommitId, isPreview } = this.commit;
    const timeline = isPreview ? undefined : await this.readTimeline();
    if (!timeline) return;
    if (origin === 'compiled') {
      this.compiled ??= new WaitingChanges(flow, flows, derivations, timeline, baseCommitId);
      if (this.compiled.hasUnpublishedInputs) for (const change of keys) this.compiled.add(change);
    }
    if (origin === 'lifted' && flow.family?.derivations.length) {
      const lifted =
        this.lifted.get(flow.label) ?? new WaitingChanges(flow, flows, derivations, timeline, baseCommitId);
      for (const change of keys) lifted.add(change);
      this.lifted.set(flow.label, lifted);
    }
    if (timeline.modeOf(flow.label) === 'immediate') return;
    const reflagged = this.reflaggedKeys.get(flow.label) ?? new Set();
    for (const change of keys) if (hasImmediateFlag(flow, change)) reflagged.add(change.key.text);
    this.reflaggedKeys.set(flow.label, reflagged);
  }

  async save(tables: Tables): Promise<void> {
    await this.compiled?.saveCompiled(tables);
    // One commit can free values in several flows, and each inherits the waits of its inputs.
    for (const derivation of this.commit.derivations)
      await this.lifted.get(derivation.result.flow)?.saveLifted(tables, derivation);
  }

  /** This runs after the amendments, which can add stricter flags and locks to any flow. */
  async settled({ status }: Receipt, tables: Tables): Promise<void> {
    const addedLocks = tables.derived.takeAddedLocks();
    if (status !== 'accepted' || !(await this.readTimeline())) return;
    const commitId = this.commit.baseCommitId + 1;
    // The records are read again, because this commit may have added waits.
    const timeline = new Timeline(await tables.publications.records());
    for (const flow of this.commit.flows) {
      const { label } = flow;
      if (timeline.lastFullyPublishedCommit(label, commitId) === commitId) continue;
      const locks = addedLocks.get(label) ?? new Map<string, VintageLock[]>();
      await tables.publications.addLocks(label, commitId, locks);
      if (timeline.modeOf(label) === 'scheduled' && (await this.reachesPublishedData(tables, timeline, flow, locks)))
        await tables.publications.addFlagCommit(label, commitId);
    }
  }

  /** Whether a changed flag or a new lock of this commit falls on anything that has been published. */
  private async reachesPublishedData(
    tables: Tables,
    timeline: Timeline,
    flow: Flow,
    locks: ReadonlyMap<string, readonly VintageLock[]>,
  ): Promise<boolean> {
    const commitId = this.commit.baseCommitId + 1;
    const filterKeys = async function* (
      keys: readonly string[],
      test: (published: PublishedLog, key: string) => boolean,
    ): AsyncGenerator<string> {
      for (const batch of splitIntoBatches(keys, KEYS_PER_BATCH)) {
        const publishedOf = await readPublishedLogs(tables, timeline, flow, batch, { since: 0, commit: commitId });
        yield* batch.filter((key) => test(publishedOf(key), key));
      }
    };
    const candidates = [...new Set([...(this.reflaggedKeys.get(flow.label) ?? []), ...locks.keys()])];
    const isReached = (published: PublishedLog, key: string): boolean =>
      published.isChangedBy(commitId) || (locks.get(key) ?? []).some((lock) => coversVintage(published, lock));
    const partialKeys = new Set<string>();
    for await (const key of filterKeys(candidates, isReached)) {
      if (!Key.parse(key).isPartial) return true;
      partialKeys.add(key);
    }
    if (partialKeys.size === 0) return false;
    // A flag on a partial key hides something only if a series under that key has been published.
    const seriesKeys = (await tables.blocks.keys(flow.label)).filter((text) => {
      const key = Key.parse(text);
      return !key.isPartial && flow.structure.partialKeysOf(key).some((partial) => partialKeys.has(partial.text));
    });
    return !(await filterKeys(seriesKeys, ({ log }) => log.length > 0).next()).done;
  }

  private readTimeline(): Promise<Timeline | undefined> {
    const { ledger, publications } = this.commit.tables!;
    this.timeline ??= ledger
      .head()
      .then(async (head) => (head.publicationsVersion ? new Timeline(await publications.records()) : undefined));
    return this.timeline;
  }
}

/** Whether a change has a flag that does not wait for a publication. */
function hasImmediateFlag({ structure }: Flow, { stored, change }: KeyChange): boolean {
  if (!change) return false;
  const isImmediate = (before: Attributes, after: Attributes): boolean =>
    withStricterFlags(structure, before, after) !== before || onlyEndsEmbargo(structure, before, after);
  if (change.attributes && isImmediate(attributesOf(stored), change.attributes)) return true;
  return [...change.observations, ...change.deleted].some(({ period, attributes }) => {
    const earlier = observationAt(stored.observations, period) ?? observationAt(stored.deleted, period);
    return earlier && isImmediate(earlier.attributes, attributes);
  });
}

/** Whether a lock falls on any published vintage of its observation. */
function coversVintage(published: PublishedLog, lock: VintageLock): boolean {
  const [periodId, until] = published.moveLock(lock);
  return published.log.some(
    ({ commitId, change }) => commitId < until && change.observations.some(({ period }) => period.id === periodId),
  );
}
