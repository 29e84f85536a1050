/*
 * Gives a read the publications that belong to its snapshot, and opens those whose time has come. No timer is needed:
 * whichever process reads or writes first after that time records the opening.
 *
 * Recording takes the write lock, which a large import can hold for minutes. So a read waits only briefly. After that
 * it treats the publication as open without a record, and works out the commit that the record will have.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import { NO_PUBLICATIONS } from '../../model/vintages/publication.js';
import { Timeline } from '../../rules/publications/timeline.js';
import type { Commit } from '../../store/ledger.js';
import type { Gateway, Snapshot } from '../gateway.js';

const MAX_WAIT_MS = 300;
const EMPTY_TIMELINE = new Timeline(NO_PUBLICATIONS);

/** A snapshot with the publications as they stood at its commit. */
export interface ReadingSnapshot extends Snapshot {
  readonly timeline: Timeline;
}

const timelines = new WeakMap<Gateway, { version: string; timeline: Promise<Timeline | undefined> }>();
/** For a gateway that is recording openings: a promise that resolves when it is done, or has waited long enough. */
const recordings = new WeakMap<Gateway, Promise<unknown>>();

/**
 * Returns the snapshot on which to answer a request for data. Pass `recent` to save reading one, but only if it was
 * taken after the request arrived. Never call this inside a write transaction.
 */
export async function takeReadingSnapshot(
  gateway: Gateway,
  recent?: Snapshot | ReadingSnapshot,
): Promise<ReadingSnapshot> {
  if (recent && 'timeline' in recent) return recent;
  let snapshot = recent ?? (await gateway.snapshot());
  const now = gateway.clock();
  const isDue = ({ nextOpeningAt }: Snapshot): boolean => nextOpeningAt !== undefined && nextOpeningAt <= now;
  if (isDue(snapshot)) {
    await recordOpenings(gateway, now);
    snapshot = await gateway.snapshot();
  }
  for (;;) {
    const version = snapshot.publicationsVersion;
    const timeline = version === undefined ? EMPTY_TIMELINE : await readTimeline(gateway, version);
    if (timeline)
      return { ...snapshot, timeline: isDue(snapshot) ? timeline.withDueOpenings(snapshot.commit, now) : timeline };
    snapshot = await gateway.snapshot();
  }
}

/** Returns a snapshot's latest commit, which may be an opening that is not recorded yet. */
export function latestCommit({ commit, timeline }: ReadingSnapshot): Commit {
  return timeline.unrecorded.at(-1) ?? commit;
}

/** Returns the last commit of a snapshot that was made at or before a time. Unrecorded openings count. */
export async function commitAt({ store }: Gateway, { commit, timeline }: ReadingSnapshot, time: Date): Promise<Commit> {
  return timeline.unrecorded.findLast((opening) => opening.time <= time) ?? store.read.ledger.commitAt(time, commit);
}

/** Returns the timeline of a version, or undefined if the store has moved on to another version meanwhile. */
function readTimeline(gateway: Gateway, version: string): Promise<Timeline | undefined> {
  const cached = timelines.get(gateway);
  if (cached?.version === version) return cached.timeline;
  const { publications, ledger } = gateway.store.read;
  const timeline = publications
    .records()
    .then(async (records) =>
      (await ledger.head()).publicationsVersion === version ? new Timeline(records) : undefined,
    );
  timelines.set(gateway, { version, timeline });
  const forget = (): boolean => timelines.get(gateway)?.timeline === timeline && timelines.delete(gateway);
  timeline.then((result) => result ?? forget(), forget);
  return timeline;
}

function recordOpenings(gateway: Gateway, now: Date): Promise<unknown> {
  if (!recordings.has(gateway)) {
    // A failure must not fail the read, because the store may be a replica that cannot be written to.
    const written = gateway.store
      .write(({ publications }) => publications.recordOpenings(now))
      .catch(() => undefined)
      .finally(() => recordings.delete(gateway));
    recordings.set(gateway, Promise.race([written, sleep(MAX_WAIT_MS, undefined, { ref: false })]));
  }
  return recordings.get(gateway)!;
}
