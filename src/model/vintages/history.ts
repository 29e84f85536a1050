/*
 * Builds the history of a series, commit by commit, for `updatedAfter` and `includeHistory`. A series also has the
 * attributes of its partial keys, and each of those keys has a log of its own, so the logs are merged by commit.
 *
 * For example, commit 4 revises a value of the series, and commit 7 changes the TITLE of its sibling group. The series
 * then has two revisions. The second has no observations, and differs only in its attributes.
 */

import type { Attributes } from '../data/attributes.js';
import type { Period } from '../data/period.js';
import type { Observation } from '../data/series.js';
import { attributesOf, rewind, type Block, type LogEntry } from './block.js';

/** A series at one commit, without its observations. The attributes include those of its partial keys. */
export interface SeriesHeader {
  readonly exists: boolean;
  readonly attributes: Attributes;
}

/** What one commit has changed in a series, directly or through one of its partial keys. */
export interface SeriesRevision {
  readonly commitId: number;
  readonly before: SeriesHeader;
  readonly after: SeriesHeader;
  /** The observations that the commit adds or alters. */
  readonly observations: readonly Observation[];
  /** The previous versions of the observations that the commit alters or deletes. */
  readonly replaced: readonly Observation[];
  /** The periods whose observations the commit deletes. */
  readonly deleted: readonly Period[];
  /** Returns all observations of the series after the commit. This is costly, because it undoes every later commit. */
  allObservations(): readonly Observation[];
}

/** A key's latest state, and the entries of its log since some commit, oldest first. */
export interface KeyLog {
  readonly state: Block;
  readonly log: readonly LogEntry[];
}

/**
 * Returns one revision for each commit in the logs of a series and its partial keys, oldest first. It starts from the
 * latest state and undoes one commit at a time, so the logs need not go back to their beginning.
 */
export function buildRevisions(series: KeyLog, partialKeys: readonly KeyLog[]): SeriesRevision[] {
  // Each cursor walks one key's log backwards. It holds the attributes that the key had after the entry at `at`.
  const cursors = [series, ...partialKeys].map(({ state, log }) => ({
    log,
    at: log.length - 1,
    attributes: attributesOf(state),
  }));
  const mergeAttributes = (): Attributes =>
    cursors.map(({ attributes }) => attributes).reduce((all, more) => all.with(more));
  const revisions: SeriesRevision[] = [];
  let after: SeriesHeader = { exists: series.state.exists, attributes: mergeAttributes() };
  while (cursors.some(({ at }) => at >= 0)) {
    const commitId = Math.max(...cursors.map(({ log, at }) => log[at]?.commitId ?? 0));
    const seriesAt = cursors[0]!.at;
    const changes = cursors.map((cursor) => {
      if (cursor.log[cursor.at]?.commitId !== commitId) return undefined;
      const { change } = cursor.log[cursor.at--]!;
      if (change.attributes) cursor.attributes = attributesOf(change.before);
      return change;
    });
    // The first cursor is that of the series. Its change is undefined if the commit changed only a partial key.
    const [change] = changes;
    const attributes = changes.some((keyChange) => keyChange?.attributes) ? mergeAttributes() : after.attributes;
    const before = { exists: change ? change.before!.exists : after.exists, attributes };
    revisions.push({
      commitId,
      before,
      after,
      observations: change?.observations ?? [],
      replaced: change?.before!.observations ?? [],
      deleted: change?.deleted.map(({ period }) => period) ?? [],
      allObservations: () => rewind(series.state, series.log.slice(seriesAt + 1)).observations,
    });
    after = before;
  }
  return revisions.reverse();
}
