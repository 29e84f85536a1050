/*
 * Says when each commit to a flow reaches the readers of published data: the public and consumers.
 *
 * Example: a flow is scheduled after commit 4, and commits 5 and 8 change it. A publication fixes it at commit 6, and
 * is opened by commit 9. Then commit 3 is shown at 3, commit 5 is shown at 9, and commit 8 is not shown yet.
 */

import { groupBy } from '../../model/group-by.js';
import {
  openDue,
  type CommitStamp,
  type Publication,
  type PublicationMode,
  type PublicationRecords,
  type ScheduledSpan,
  type Wait,
} from '../../model/vintages/publication.js';

/** A commit that shows a flow's changes up to the commit `upTo`. */
interface Opening {
  readonly commit: CommitStamp;
  readonly upTo: number;
}

/** The records of one flow. The openings are in order of commit, and their `upTo` never falls. */
interface FlowRecords {
  readonly spans: readonly ScheduledSpan[];
  readonly openings: readonly Opening[];
  readonly flagCommits: readonly CommitStamp[];
  readonly waits: readonly Wait[];
}

const NEVER_SCHEDULED: FlowRecords = { spans: [], openings: [], flagCommits: [], waits: [] };

/** The publications of all flows, as they stand at one moment. Flows are named by their labels. */
export class Timeline {
  private readonly flows = new Map<string, FlowRecords>();

  /** `unrecorded` has the openings whose time has come, but for which the store has no commit yet. */
  constructor(
    private readonly records: PublicationRecords,
    readonly unrecorded: readonly CommitStamp[] = [],
  ) {
    const byFlow = <T extends { flow: string }>(list: readonly T[]): Map<string, T[]> =>
      groupBy(list, ({ flow }) => flow);
    const spans = byFlow(records.spans);
    const publications = byFlow(records.publications);
    const flagCommits = byFlow(records.flagCommits);
    const waits = byFlow(records.waits);
    for (const flow of new Set([...spans.keys(), ...waits.keys()])) {
      const flowSpans = spans.get(flow) ?? [];
      const openings: Opening[] = [];
      for (const { end } of flowSpans) if (end) openings.push({ commit: end, upTo: end.id });
      for (const { opening, commitId } of publications.get(flow) ?? [])
        if (opening) openings.push({ commit: opening, upTo: commitId });
      this.flows.set(flow, {
        spans: flowSpans,
        openings: openings.sort((a, b) => a.commit.id - b.commit.id),
        flagCommits: (flagCommits.get(flow) ?? []).map(({ commit }) => commit),
        waits: waits.get(flow) ?? [],
      });
    }
  }

  /** All publications, in the order in which they were added. */
  get publications(): readonly Publication[] {
    return this.records.publications;
  }

  /** Returns the timeline in which the publications that are due by `now` are open, as they will be once recorded. */
  withDueOpenings(head: CommitStamp, now: Date): Timeline {
    const changed = openDue(this.publications, head, now);
    const publications = this.publications.map((old) => changed.find(({ id }) => id === old.id) ?? old);
    const openings = changed.flatMap(({ opening }) => opening ?? []);
    return new Timeline({ ...this.records, publications }, openings);
  }

  /** Whether any commit to a flow has ever been kept back. If not, all readers get the flow as it is stored. */
  hasKeptBackCommits(flow: string): boolean {
    return this.flows.has(flow);
  }

  modeOf(flow: string): PublicationMode {
    return this.spanAt(flow, Number.MAX_SAFE_INTEGER) ? 'scheduled' : 'immediate';
  }

  /** Whether any derived value of a flow has ever had to wait for an input. */
  hasWaits(flow: string): boolean {
    return this.of(flow).waits.length > 0;
  }

  hasDatedLocks(flow: string): boolean {
    return this.records.lockedFlows.includes(flow);
  }

  /** Returns the commit that shows the changes which `commitId` has made to a flow, or Infinity if none does yet. */
  shownAt(flow: string, commitId: number): number {
    return this.spanAt(flow, commitId) ? (this.findOpening(flow, commitId)?.commit.id ?? Infinity) : commitId;
  }

  /** Returns the commit whose state of a flow is the published one at the commit `at`. */
  publishedCommit(flow: string, at: number): number {
    const span = this.spanAt(flow, at);
    if (!span) return at;
    return Math.max(span.start.id, this.of(flow).openings.findLast(({ commit }) => commit.id <= at)?.upTo ?? 0);
  }

  /** Like `publishedCommit`, but it stops before the first commit that has a value which still waits for an input. */
  lastFullyPublishedCommit(flow: string, at: number): number {
    const waiting = this.of(flow).waits.find((wait) => this.shownAt(wait.inputFlow, wait.inputCommitId) > at);
    return Math.min(this.publishedCommit(flow, at), (waiting?.commitId ?? Infinity) - 1);
  }

  /**
   * Returns the last commit, up to `at`, that may have changed what is shown of a flow. While the flow is scheduled,
   * only an opening or a flag does that. The opening may be that of a flow for which derived values have waited.
   */
  lastChange(flow: string, at: CommitStamp): CommitStamp {
    const span = this.spanAt(flow, at.id);
    if (!span) return at;
    const { openings, flagCommits, waits } = this.of(flow);
    const inputOpenings = waits.flatMap(({ commitId, inputFlow, inputCommitId }) => {
      const opening = this.findOpening(inputFlow, inputCommitId)?.commit;
      return opening && opening.id > this.shownAt(flow, commitId) ? opening : [];
    });
    return latestOf([span.start, ...openings.map(({ commit }) => commit), ...flagCommits, ...inputOpenings], at.id)!;
  }

  /** Returns the latest of a flow's openings, up to the commit `at`. The end of a scheduled span counts as one. */
  lastOpening(flow: string, at: number): CommitStamp | undefined {
    return this.of(flow).openings.findLast(({ commit }) => commit.id <= at)?.commit;
  }

  private of(flow: string): FlowRecords {
    return this.flows.get(flow) ?? NEVER_SCHEDULED;
  }

  /** Returns the span that keeps a commit back, if there is one. */
  private spanAt(flow: string, commitId: number): ScheduledSpan | undefined {
    const span = this.of(flow).spans.findLast(({ start }) => start.id < commitId);
    return span && commitId < (span.end?.id ?? Infinity) ? span : undefined;
  }

  /** Finds the first opening that takes in a commit, by binary search. */
  private findOpening(flow: string, commitId: number): Opening | undefined {
    const { openings } = this.of(flow);
    let low = 0;
    let high = openings.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (openings[middle]!.upTo < commitId) low = middle + 1;
      else high = middle;
    }
    return openings[low];
  }
}

/** Returns the latest of some commits, up to the commit `upTo`. */
export function latestOf(commits: readonly CommitStamp[], upTo = Infinity): CommitStamp | undefined {
  let latest: CommitStamp | undefined;
  for (const commit of commits) if (commit.id <= upTo && commit.id > (latest?.id ?? -1)) latest = commit;
  return latest;
}
