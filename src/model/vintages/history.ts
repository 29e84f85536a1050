import type { Attributes } from '../data/attributes.js';
import { attributesOf, rewind, type Block, type LogEntry } from './block.js';
import type { Period } from '../data/period.js';
import type { Observation } from '../data/series.js';

/** A series at one commit, apart from its observations. The attributes include those of its partial keys. */
export interface SeriesHeader {
  readonly exists: boolean;
  readonly attributes: Attributes;
}

/** What one commit does to a series, directly or through a partial key. */
export interface SeriesRevision {
  readonly commitId: number;
  readonly before: SeriesHeader;
  readonly after: SeriesHeader;
  /** The observations that it adds or alters. */
  readonly observations: readonly Observation[];
  /** The earlier versions of those that it alters or deletes. */
  readonly replaced: readonly Observation[];
  readonly deleted: readonly Period[];
  /** All the observations that it leaves. This is costly. */
  whole(): readonly Observation[];
}

/** A key's latest state, and its log since some commit. */
export interface KeyLog {
  readonly state: Block;
  readonly log: readonly LogEntry[];
}

/** The steps in the traces of a series and of its partial keys, oldest first. They are found by undoing from the latest state. */
export function revisionsOf(own: KeyLog, above: readonly KeyLog[]): SeriesRevision[] {
  const cursors = [own, ...above].map(({ state, log }) => ({
    log,
    at: log.length - 1,
    attributes: attributesOf(state),
  }));
  const merged = (): Attributes => cursors.map(({ attributes }) => attributes).reduce((all, more) => all.with(more));
  const revisions: SeriesRevision[] = [];
  let after: SeriesHeader = { exists: own.state.exists, attributes: merged() };
  while (cursors.some(({ at }) => at >= 0)) {
    const commitId = Math.max(...cursors.map(({ log, at }) => log[at]?.commitId ?? 0));
    const ownAt = cursors[0]!.at;
    const changes = cursors.map((cursor) => {
      if (cursor.log[cursor.at]?.commitId !== commitId) return undefined;
      const { change } = cursor.log[cursor.at--]!;
      if (change.attributes) cursor.attributes = attributesOf(change.before);
      return change;
    });
    const [change] = changes;
    const attributes = changes.some((one) => one?.attributes) ? merged() : after.attributes;
    const before = { exists: change ? change.before!.exists : after.exists, attributes };
    revisions.push({
      commitId,
      before,
      after,
      observations: change?.observations ?? [],
      replaced: change?.before!.observations ?? [],
      deleted: change?.deleted.map(({ period }) => period) ?? [],
      whole: () => rewind(own.state, own.log.slice(ownAt + 1)).observations,
    });
    after = before;
  }
  return revisions.reverse();
}
