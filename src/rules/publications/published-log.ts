/*
 * Rewrites the change log of one key as the readers of published data get it. All changes that one publication opens
 * become a single change, under the commit of the opening. An unpublished change gives only its stricter flags, under
 * its own commit. Histories, deltas and past vintages are then worked out from this log as from any other.
 *
 * Example: June is 100 and published. Commit 5 revises it to 101, commit 6 to 102, and commit 7 to 103 with OBS_CONF N.
 * A publication of commit 6 is opened by commit 8. The published log has 100 with N at commit 7, and 102 with N at
 * commit 8. The value 101 never shows, and 103 waits for the next publication.
 */

import { Attributes } from '../../model/data/attributes.js';
import { OBS_CONF_BY_LEVEL } from '../../model/data/flags.js';
import { Period } from '../../model/data/period.js';
import { observationAt, type Observation } from '../../model/data/series.js';
import { sameValue } from '../../model/data/value.js';
import type { Flow } from '../../model/families/flow.js';
import { rewind, type Block, type LogEntry, type Vintage } from '../../model/vintages/block.js';
import type { KeyLog } from '../../model/vintages/history.js';
import type { VintageLock } from '../../model/vintages/provenance.js';
import type { DatedLocks, WaitingChange } from '../../model/vintages/publication.js';
import { onlyEndsEmbargo, withStricterFlags } from './stricter-flags.js';
import type { Timeline } from './timeline.js';

/** What the store has for one key. The log may leave out early commits, if all their changes have been shown. */
export interface StoredKey extends KeyLog {
  readonly isPartial: boolean;
  readonly waits: readonly WaitingChange[];
  readonly datedLocks: readonly DatedLocks[];
}

/** A key's published state, and the log that leads to it. */
export interface PublishedLog extends KeyLog {
  /** Returns a vintage lock in terms of the published log, in which a vintage may come at a later commit. */
  moveLock(lock: VintageLock): VintageLock;
  /**
   * Whether a commit has changed the published state. A stricter flag on a deleted value is not in the log, but counts.
   */
  isChangedBy(commitId: number): boolean;
}

/** One version of an observation or of a key's header, with the commit that made it and the commit that shows it. */
interface Version<Content> {
  readonly commitId: number;
  shownAt: number;
  readonly content: Content;
}

interface Cell {
  readonly observation: Observation;
  readonly isDeleted: boolean;
}

type Header = Pick<Vintage, 'exists' | 'attributes'>;

/** What one commit changes in the published observations. The lists are filled in order of time. */
interface ShownChange {
  readonly observations: Observation[];
  readonly deleted: Observation[];
  readonly replaced: Observation[];
}

/** Returns the published log of a key. */
export function publishLog(stored: StoredKey, flow: Flow, timeline: Timeline): PublishedLog {
  if (stored.log.length > 0 || stored.datedLocks.length > 0) return new LogPublisher(stored, flow, timeline);
  return {
    state: stored.state,
    log: [],
    moveLock: ([periodId, commitId, level]) => [periodId, timeline.shownAt(flow.label, commitId), level],
    isChangedBy: () => false,
  };
}

class LogPublisher implements PublishedLog {
  readonly state: Block;
  readonly log: LogEntry[] = [];
  /** The key before the first entry of the stored log. */
  private readonly base: Vintage;
  /** The versions of each observation that the stored log changes, by period id, oldest first. */
  private readonly versions = new Map<number, Version<Cell>[]>();
  private readonly changes = new Map<number, ShownChange>();
  private readonly changingCommits = new Set<number>();

  constructor(
    private readonly stored: StoredKey,
    private readonly flow: Flow,
    private readonly timeline: Timeline,
  ) {
    this.base = rewind(stored.state, stored.log);
    this.collectVersions();
    const cells = this.publishObservations();
    const header = this.writeLog(this.publishHeaders());
    const isUntouched = ({ period }: Observation): boolean => !cells.has(period.id);
    const observations = this.base.observations.filter(isUntouched);
    const deleted = stored.state.deleted.filter(isUntouched);
    for (const cell of cells.values()) if (cell) (cell.isDeleted ? deleted : observations).push(cell.observation);
    this.state = { ...header, observations: observations.sort(byPeriod), deleted: deleted.sort(byPeriod) };
  }

  moveLock([periodId, commitId, level]: VintageLock): VintageLock {
    const replacement = this.versions.get(periodId)?.findLast((version) => version.commitId <= commitId);
    return [periodId, Math.max(this.timeline.shownAt(this.flow.label, commitId), replacement?.shownAt ?? 0), level];
  }

  isChangedBy(commitId: number): boolean {
    return this.changingCommits.has(commitId);
  }

  private collectVersions(): void {
    const { structure } = this.flow;
    for (const { commitId, change } of this.stored.log) {
      const flowShownAt = this.timeline.shownAt(this.flow.label, commitId);
      const inputsShownAt = new Map<number, number>();
      for (const wait of this.waitsAt(commitId))
        for (const id of wait.periodIds) inputsShownAt.set(id, Math.max(inputsShownAt.get(id) ?? 0, this.endOf(wait)));
      const add = (observation: Observation, isDeleted: boolean): void => {
        const { id } = observation.period;
        if (!this.versions.has(id)) this.versions.set(id, []);
        const versions = this.versions.get(id)!;
        const previous = versions.at(-1) ?? this.baseVersionOf(observation.period);
        // A change of attributes carries the value along, so it must wait as long as that value does.
        const keepsValue =
          previous?.content.isDeleted === isDeleted && sameValue(previous.content.observation.value, observation.value);
        const endsEmbargo =
          keepsValue && onlyEndsEmbargo(structure, previous.content.observation.attributes, observation.attributes);
        const ownShownAt = endsEmbargo ? commitId : flowShownAt;
        const shownAt = Math.max(ownShownAt, inputsShownAt.get(id) ?? 0, keepsValue ? previous.shownAt : 0);
        versions.push({ commitId, shownAt, content: { observation, isDeleted } });
      };
      for (const observation of change.observations) add(observation, false);
      for (const observation of change.deleted) add(observation, true);
    }
    for (const versions of this.versions.values()) skipOvertaken(versions);
  }

  private baseVersionOf(period: Period): Version<Cell> | undefined {
    const observation = observationAt(this.base.observations, period);
    return observation && { commitId: 0, shownAt: 0, content: { observation, isDeleted: false } };
  }

  /** Notes the published changes of each touched observation, and returns their last states by period id. */
  private publishObservations(): Map<number, Cell | undefined> {
    const locks = new Map<number, [since: number, lock: VintageLock][]>();
    for (const { commitId, locks: added } of this.stored.datedLocks)
      for (const lock of added) locks.set(lock[0], [...(locks.get(lock[0]) ?? []), [commitId, this.moveLock(lock)]]);
    const periodIds = [...new Set([...this.versions.keys(), ...locks.keys()])].sort((a, b) => a - b);
    return new Map(periodIds.map((id) => [id, this.publishObservation(id, locks.get(id) ?? [])]));
  }

  private publishObservation(periodId: number, locks: readonly [since: number, lock: VintageLock][]): Cell | undefined {
    const { structure } = this.flow;
    const versions = this.versions.get(periodId) ?? [];
    const period = versions[0]?.content.observation.period ?? Period.fromId(periodId);
    const observation = observationAt(this.base.observations, period);
    const tombstone = versions.length === 0 ? observationAt(this.stored.state.deleted, period) : undefined;
    const first = observation
      ? { observation, isDeleted: false }
      : tombstone && { observation: tombstone, isDeleted: true };
    let current = first;
    let lastDeletion: Observation[] | undefined;
    for (const at of listCommitsOf(
      versions,
      locks.flatMap(([since, [, until]]) => [since, until]),
    )) {
      const { shown = first, unpublished } = splitAt(versions, at);
      // A value that has come and gone unseen leaves no trace.
      if (!shown || (shown.isDeleted && !current)) continue;
      let { attributes } = shown.observation;
      for (const later of unpublished)
        attributes = withStricterFlags(structure, attributes, later.observation.attributes);
      // The published value may have been replaced in the store, and then a lock on it takes the place of a flag.
      for (const [since, [, until, level]] of locks)
        if (since <= at && at < until && level > structure.confidentialityOf(attributes))
          attributes = attributes.set(structure.confidentialityIds[0]!, OBS_CONF_BY_LEVEL[level]);
      const next = { observation: { period, value: shown.observation.value, attributes }, isDeleted: shown.isDeleted };
      if (current && isSameCell(current, next)) continue;
      this.changingCommits.add(at);
      if (next.isDeleted && current!.isDeleted) {
        // The log has no entry for this, so its last deletion takes the new flag, and agrees with the state.
        lastDeletion?.splice(-1, 1, next.observation);
      } else {
        const change = this.changeAt(at);
        if (current && !current.isDeleted) change.replaced.push(current.observation);
        if (next.isDeleted) lastDeletion = change.deleted;
        (next.isDeleted ? change.deleted : change.observations).push(next.observation);
      }
      current = next;
    }
    return current;
  }

  /** Returns the key's published header after each commit that may change it. */
  private publishHeaders(): Map<number, Header> {
    const versions = this.collectHeaderVersions();
    const headers = new Map<number, Header>();
    for (const at of listCommitsOf(versions, [])) {
      const { shown = this.base, unpublished } = splitAt<Header>(versions, at);
      const own = attributesOf(shown);
      // A series that has never been shown has nothing to hide. A new partial key can hide series that have been.
      const canHide = this.stored.isPartial || shown.exists || shown.attributes !== undefined;
      const tighten = (all: Attributes, later: Header): Attributes =>
        later.attributes ? withStricterFlags(this.flow.structure, all, later.attributes) : all;
      const attributes = canHide ? unpublished.reduce(tighten, own) : own;
      headers.set(at, { exists: shown.exists, attributes: attributes === own ? shown.attributes : attributes });
    }
    return headers;
  }

  private collectHeaderVersions(): Version<Header>[] {
    const versions: Version<Header>[] = [];
    let header: Header = this.base;
    for (const { commitId, change } of this.stored.log) {
      if (!change.attributes && change.exists === header.exists) continue;
      const waitEnds = this.waitsAt(commitId).map((wait) => this.endOf(wait));
      const isNewSeries = !this.stored.isPartial && change.exists && !header.exists;
      // A new derived series appears with the first of its values. Any other change waits for all its inputs.
      const inputsShownAt =
        isNewSeries && waitEnds.length > 0 ? this.firstShownSince(commitId) : Math.max(0, ...waitEnds);
      // A later change of attributes must not show a series that is still waiting.
      const earlierShownAt = change.exists === header.exists ? (versions.at(-1)?.shownAt ?? 0) : 0;
      const endsEmbargo =
        change.exists === header.exists &&
        onlyEndsEmbargo(this.flow.structure, attributesOf(header), attributesOf(change));
      const ownShownAt = endsEmbargo ? commitId : this.timeline.shownAt(this.flow.label, commitId);
      const shownAt = Math.max(ownShownAt, inputsShownAt, earlierShownAt);
      header = { exists: change.exists, attributes: change.attributes ?? header.attributes };
      versions.push({ commitId, shownAt, content: header });
    }
    return skipOvertaken(versions);
  }

  /** Writes the log from the changes of observations and headers, and returns the last header. */
  private writeLog(headers: ReadonlyMap<number, Header>): Header {
    let before: Header = { exists: this.base.exists, attributes: this.base.attributes };
    for (const commitId of [...new Set([...this.changes.keys(), ...headers.keys()])].sort((a, b) => a - b)) {
      const after = headers.get(commitId) ?? before;
      const attributes = attributesOf(after).equals(attributesOf(before)) ? undefined : attributesOf(after);
      if (!attributes && after.exists === before.exists && !this.changes.has(commitId)) continue;
      const { observations, deleted, replaced } = this.changeAt(commitId);
      const previous = { exists: before.exists, attributes: attributes && before.attributes, observations: replaced };
      this.log.push({
        commitId,
        change: { exists: after.exists, attributes, observations, deleted, before: previous },
      });
      this.changingCommits.add(commitId);
      before = after;
    }
    return before;
  }

  private changeAt(commitId: number): ShownChange {
    if (!this.changes.has(commitId)) this.changes.set(commitId, { observations: [], deleted: [], replaced: [] });
    return this.changes.get(commitId)!;
  }

  /** Returns the first commit that shows any value which was stored by `commitId` or later. */
  private firstShownSince(commitId: number): number {
    let first = Infinity;
    for (const versions of this.versions.values())
      for (const version of versions)
        if (version.commitId >= commitId && !version.content.isDeleted) first = Math.min(first, version.shownAt);
    return first;
  }

  private waitsAt(commitId: number): WaitingChange[] {
    return this.stored.waits.filter((wait) => wait.commitId === commitId);
  }

  private endOf({ inputFlow, inputCommitId }: WaitingChange): number {
    return this.timeline.shownAt(inputFlow, inputCommitId);
  }
}

/** Makes sure that no version is shown after a later one, which would take readers back to an outdated value. */
function skipOvertaken<Content>(versions: Version<Content>[]): Version<Content>[] {
  for (let at = versions.length - 2; at >= 0; at--)
    versions[at]!.shownAt = Math.min(versions[at]!.shownAt, versions[at + 1]!.shownAt);
  return versions;
}

/** Lists the commits at which a version is made or shown, together with `others`, in order. */
function listCommitsOf(versions: readonly Version<unknown>[], others: readonly number[]): number[] {
  const turns = new Set(others);
  for (const { commitId, shownAt } of versions) turns.add(commitId).add(shownAt);
  turns.delete(Infinity);
  return [...turns].sort((a, b) => a - b);
}

/** Returns the last version that is shown at a commit, and the later ones that have been made by then. */
function splitAt<Content>(
  versions: readonly Version<Content>[],
  at: number,
): { shown: Content | undefined; unpublished: Content[] } {
  let shown: Content | undefined;
  const unpublished: Content[] = [];
  for (const { commitId, shownAt, content } of versions) {
    if (shownAt <= at) shown = content;
    else if (commitId <= at) unpublished.push(content);
  }
  return { shown, unpublished };
}

function attributesOf({ attributes }: Header): Attributes {
  return attributes ?? Attributes.none;
}

function isSameCell(a: Cell, b: Cell): boolean {
  return (
    a.isDeleted === b.isDeleted &&
    sameValue(a.observation.value, b.observation.value) &&
    a.observation.attributes.equals(b.observation.attributes)
  );
}

function byPeriod(a: Observation, b: Observation): number {
  return a.period.id - b.period.id;
}
