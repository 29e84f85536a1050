/*
 * What the store records about flows that are published by hand. All of it is told in commits, because the opening of a
 * publication is a commit too, though it changes no data.
 *
 * For example, a flow becomes scheduled at commit 4, and a reporter sends commit 5. A compiler adds a publication,
 * which fixes the flow at commit 5. Its opening is commit 7. The public then gets the changes of commit 5 as those of
 * commit 7.
 */

import { parseTime } from '../data/frankfurt-time.js';
import { GatewayError } from '../errors.js';
import { quote } from '../text.js';
import type { VintageLock } from './provenance.js';

/** The id and the time of a commit. */
export interface CommitStamp {
  readonly id: number;
  readonly time: Date;
}

/** How a flow's commits reach the public: each at once, or only through a publication. */
export const PUBLICATION_MODES = ['immediate', 'scheduled'] as const;
/** One of `PUBLICATION_MODES`. */
export type PublicationMode = (typeof PUBLICATION_MODES)[number];

/** The states of a publication. It is `superseded` if a later state of its flow has been opened before its time. */
export const PUBLICATION_STATUSES = ['coming', 'opened', 'cancelled', 'superseded'] as const;

/** One state of a flow that a compiler has fixed, and the time at which it opens. */
export interface Publication {
  readonly id: number;
  /** The label of the flow. */
  readonly flow: string;
  /** The latest commit when the publication was added. It is the state that the publication opens. */
  readonly commitId: number;
  readonly opensAt: Date;
  readonly status: (typeof PUBLICATION_STATUSES)[number];
  /** The commit that has opened the publication. */
  readonly opening?: CommitStamp;
  readonly addedAt: Date;
  readonly addedBy: string;
}

/** A stretch of commits during which a flow is scheduled. */
export interface ScheduledSpan {
  readonly flow: string;
  /** The last commit that was public at once. */
  readonly start: CommitStamp;
  /** The commit that has made the flow immediate again, and has thereby opened all that was unpublished. */
  readonly end?: CommitStamp;
}

/**
 * Says that some derived values of a commit rest on a commit to another flow that was unpublished at the time. If that
 * input has been replaced before its publication, they also wait for a later compilation of their own flow.
 */
export interface Wait {
  readonly commitId: number;
  readonly inputFlow: string;
  readonly inputCommitId: number;
}

/**
 * Stands in a wait for the commit of a compilation that has not been made yet. The store keeps it, so it must not
 * change.
 */
export const NEXT_COMPILATION = 2 ** 31 - 1;

/** The part of one key's change that waits for an input. A change to a partial key has no periods. */
export interface WaitingChange extends Wait {
  readonly periodIds: readonly number[];
}

/** The vintage locks that one commit has added to a series. */
export interface DatedLocks {
  readonly commitId: number;
  readonly locks: readonly VintageLock[];
}

/** All that decides when the commits of each flow reach the public. Each list is in the order of its recording. */
export interface PublicationRecords {
  readonly spans: readonly ScheduledSpan[];
  readonly publications: readonly Publication[];
  /** The unpublished commits that have changed published data all the same: by a stricter flag or an embargo's end. */
  readonly flagCommits: readonly { readonly flow: string; readonly commit: CommitStamp }[];
  readonly waits: readonly (Wait & { readonly flow: string })[];
  /** The labels of the flows that have dated locks. */
  readonly lockedFlows: readonly string[];
}

/** The records of a store in which no flow has ever been scheduled. */
export const NO_PUBLICATIONS: PublicationRecords = {
  spans: [],
  publications: [],
  flagCommits: [],
  waits: [],
  lockedFlows: [],
};

/** Parses the time of a publication. It throws for a date alone, because a guess might publish too early. */
export function parsePublicationTime(text: string): Date {
  // The plus before a zone becomes a space in a URL that does not escape it.
  const time = parseTime(text.replace(/(:\d\d(?:\.\d+)?) (\d\d(?::?\d\d)?)$/, '$1+$2'));
  if (time) return time;
  throw new GatewayError(
    'invalid',
    `${quote(text)} is not the time of a publication. Write a date and a time, such as 2030-01-31T10:00:00+01:00.`,
  );
}

/**
 * Opens the publications whose time has come, in order of time, and returns those that have changed. Each opening gets
 * the next commit after `head`. Only the clock says whether a time has come, so nothing opens early if it steps back.
 */
export function openDue(publications: readonly Publication[], head: CommitStamp, now: Date): Publication[] {
  let coming = publications
    .filter(({ status }) => status === 'coming')
    .sort((a, b) => a.opensAt.getTime() - b.opensAt.getTime() || a.id - b.id);
  const changed: Publication[] = [];
  let previous = head;
  while (coming[0] && coming[0].opensAt <= now) {
    const due = coming.shift()!;
    previous = { id: previous.id + 1, time: new Date(Math.max(due.opensAt.getTime(), previous.time.getTime() + 1)) };
    changed.push({ ...due, status: 'opened', opening: previous });
    // Readers must never be taken back to an earlier state of the flow.
    const overtaken = coming.filter(({ flow, commitId }) => flow === due.flow && commitId < due.commitId);
    for (const publication of overtaken) changed.push({ ...publication, status: 'superseded' });
    coming = coming.filter((publication) => !overtaken.includes(publication));
  }
  return changed;
}
