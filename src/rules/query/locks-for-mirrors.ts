/*
 * Makes vintage locks travel with the data that a compiler gets, in the only terms that every format has: flags.
 *
 * - A locked vintage is served with the flag of its lock.
 * - A delta starts with the observations whose earlier vintages a mirror must hide, under that flag and with the time
 *   of the commit that the mirror already has. It then gives each of them as it stands. A plain client ends up with the
 *   right data. A gateway also locks its own earlier vintages (see gateway/confidentiality/imported-locks.ts).
 *
 * Example: a mirror has taken the derived values 10, and later 12. The stock behind the 10 is then flagged C, which
 * locks that vintage and changes no current value. The next delta has 12 with OBS_CONF C, and then 12 with OBS_CONF F.
 */

import { callerWithRole } from '../../model/access/caller.js';
import { Attributes } from '../../model/data/attributes.js';
import { EMBARGO } from '../../model/data/embargo.js';
import { Confidentiality, confidentialityOf, OBS_CONF_BY_LEVEL } from '../../model/data/flags.js';
import { Period } from '../../model/data/period.js';
import { observationAt, type Observation, type Series } from '../../model/data/series.js';
import { MISSING } from '../../model/data/value.js';
import type { Flow } from '../../model/families/flow.js';
import { groupBy } from '../../model/group-by.js';
import type { Disclosed } from '../../model/queries/message.js';
import type { Structure } from '../../model/structures/structure.js';
import type { SeriesRevision } from '../../model/vintages/history.js';
import type { VintageLock } from '../../model/vintages/provenance.js';
import { noteServedFlags } from '../confidentiality/confidential-periods.js';
import { disclose, type CurrentFlags } from '../confidentiality/disclose.js';
import { strictest } from '../derive/flags/flag-change.js';
import { obsConfId } from '../derive/result.js';
import type { SeriesDelta } from './delta.js';

/** What a query for changes has read of one series. */
export interface SeriesWithRevisions {
  readonly flow: Flow;
  /** The revisions that the answer covers, oldest first. */
  readonly revisions: readonly SeriesRevision[];
  readonly currentFlags: CurrentFlags;
  /** The last commit that the caller already has, or 0 if it has none. */
  readonly since: number;
  /** Whether the answer has every version, and not just the latest. */
  readonly isHistory: boolean;
}

/** An observation at the two ends of a delta. It is undefined at an end where it does not exist. */
interface Ends {
  readonly held: Observation | undefined;
  readonly final: Observation | undefined;
}

/** An observation whose earlier vintages a mirror must hide, and the level at which it must. */
interface Notice extends Ends {
  readonly period: Period;
  readonly level: Confidentiality;
}

/** Returns the vintage that a series had at a commit, with each locked observation under the flag of its lock. */
export function showLocksAsFlags(
  series: Disclosed<Series>,
  locks: readonly VintageLock[] | undefined,
  commitId: number,
  structure: Structure,
): Disclosed<Series> {
  const applying = locks?.filter(([, beforeCommit]) => commitId < beforeCommit) ?? [];
  if (applying.length === 0) return series;
  const byPeriod = groupBy(applying, ([periodId]) => periodId);
  const observations = series.observations.map((observation) =>
    withFlagOfAtLeast(observation, levelOfLocks(byPeriod.get(observation.period.id) ?? []), structure),
  );
  return { ...series, observations };
}

/** Returns a compiler's deltas of one series, with all that a mirror needs to hide what its source hides. */
export function addLocksForMirrors(
  deltas: readonly SeriesDelta[],
  changed: SeriesWithRevisions,
): readonly SeriesDelta[] {
  const { flow, revisions, currentFlags, since } = changed;
  const { structure } = flow;
  const { locks } = currentFlags;
  if (!locks?.length && revisions.every(({ deleted, after }) => deleted.length === 0 && after.exists)) return deltas;
  const flagged = deltas.map((delta) => ({
    ...delta,
    series: showLocksAsFlags(delta.series, locks, delta.commitId, structure),
  }));
  if (since === 0 || revisions.length === 0) return flagged;

  const notices = obsConfId(structure) ? findNotices(changed) : [];
  const attributes = deltas.at(-1)?.deleted ? findTightenedAttributes(changed) : Attributes.none;
  if (notices.length + attributes.size === 0) return flagged;
  const versions = notices.map(
    ({ period, held, final }) => held ?? final ?? { period, value: MISSING, attributes: Attributes.none },
  );
  const shown = discloseToCompiler(changed, attributes, versions);
  const observations = shown.observations.map((version, at) =>
    withFlagOfAtLeast(version, notices[at]!.level, structure),
  );
  const first = { ...emptyDelta(since, { ...shown, observations }), attributesChanged: attributes.size > 0 };
  return [first, ...restate(flagged, notices, changed)].map((delta) => ({
    ...delta,
    series: noteServedFlags(delta.series, flow, currentFlags),
  }));
}

/** Finds the observations whose earlier vintages are hidden by more than the flag that a mirror will have for them. */
function findNotices({ flow, revisions, currentFlags, since, isHistory }: SeriesWithRevisions): Notice[] {
  const last = revisions.at(-1)!;
  const locksByPeriod = groupBy(currentFlags.locks ?? [], ([periodId]) => periodId);
  const isNew = ([, beforeCommit, , addedAt = beforeCommit]: VintageLock): boolean =>
    since < addedAt && addedAt <= last.commitId;
  const changes = findEnds(revisions);
  const newlyLocked = (currentFlags.locks ?? []).filter(isNew).map(([periodId]) => periodId);
  const standing = newlyLocked.some((id) => !changes.has(id)) ? last.allObservations() : [];

  return [...new Set([...changes.keys(), ...newlyLocked])]
    .sort((a, b) => a - b)
    .flatMap((periodId): Notice | [] => {
      const period = Period.fromId(periodId);
      const locks = locksByPeriod.get(periodId) ?? [];
      const change = changes.get(periodId);
      const unchanged = observationAt(standing, period);
      const { held, final } = change ?? { held: unchanged, final: unchanged };
      const levelAt = (version: Observation | undefined, commitId: number): Confidentiality =>
        version
          ? strictest([
              flow.structure.confidentialityOf(version.attributes),
              levelOfLocks(locks.filter(([, beforeCommit]) => commitId < beforeCommit)),
            ])
          : Confidentiality.free;
      // An earlier delta has left a lock out if the observation's own flag was as strict. That flag may be gone now.
      const wasLeftOut = ([, , level]: VintageLock): boolean => !!change && (!held || levelAt(held, since) >= level);
      // A deleted observation keeps its last flag, which a mirror has not seen if it gets only the deletion.
      const lastFlag = final || isHistory ? undefined : currentFlags.attributesAt(period);
      const level = strictest([
        levelOfLocks(locks.filter((lock) => isNew(lock) || wasLeftOut(lock))),
        flow.structure.confidentialityOf(lastFlag ?? Attributes.none),
      ]);
      // The locks on the version that the mirror holds do not count here, because the mirror may not know of them.
      const levelInMirror = final ? levelAt(final, last.commitId) : levelAt(isHistory ? undefined : held, Infinity);
      return level > levelInMirror ? { period, level, held, final } : [];
    });
}

/** Returns the two ends of each observation that some revisions change, by the id of its period. */
function findEnds(revisions: readonly SeriesRevision[]): Map<number, Ends> {
  const ends = new Map<number, Ends>();
  for (const { observations, deleted, replaced } of revisions) {
    const note = (period: Period, final: Observation | undefined): void => {
      const earlier = ends.get(period.id);
      ends.set(period.id, { held: earlier ? earlier.held : observationAt(replaced, period), final });
    };
    for (const observation of observations) note(observation.period, observation);
    for (const period of deleted) note(period, undefined);
  }
  return ends;
}

/** Returns the AVAILABILITY and the flags that a series was given just before its deletion, and which outlive it. */
function findTightenedAttributes({ flow, revisions, isHistory }: SeriesWithRevisions): Attributes {
  if (isHistory) return Attributes.none;
  const held = revisions[0]!.before.attributes;
  return revisions
    .at(-1)!
    .after.attributes.filter(
      (id, code) =>
        flow.structure.isAccessAttribute(id) && confidentialityOf(id, code) > confidentialityOf(id, held.get(id)),
    );
}

/** Makes the deltas end with each noticed observation as it stands, if they do not say that already. */
function restate(deltas: SeriesDelta[], notices: readonly Notice[], changed: SeriesWithRevisions): SeriesDelta[] {
  const listed = new Set(
    deltas.flatMap(({ series, lostObservations }) =>
      [...series.observations, ...lostObservations].map(({ period }) => period.id),
    ),
  );
  const unlisted = notices.filter(({ period }) => !listed.has(period.id));
  if (unlisted.length === 0) return deltas;
  const { commitId, after } = changed.revisions.at(-1)!;
  const standing = showLocksAsFlags(
    discloseToCompiler(
      changed,
      after.attributes,
      unlisted.flatMap(({ final }) => final ?? []),
    ),
    changed.currentFlags.locks,
    commitId,
    changed.flow.structure,
  );
  const deletions = unlisted
    .filter(({ final }) => !final)
    .map(({ period }) => ({ period, whole: true, attributes: [] }));
  const last =
    deltas.find((delta) => delta.commitId === commitId) ?? emptyDelta(commitId, { ...standing, observations: [] });
  const observations = [...last.series.observations, ...standing.observations].sort(
    (a, b) => a.period.id - b.period.id,
  );
  return [
    ...deltas.filter((delta) => delta !== last),
    { ...last, series: { ...last.series, observations }, lostObservations: [...last.lostObservations, ...deletions] },
  ];
}

/** Raises the flag of a served observation to a level. An E becomes C, because a mirror would free it in time. */
function withFlagOfAtLeast(observation: Observation, level: Confidentiality, structure: Structure): Observation {
  const id = obsConfId(structure);
  if (id === undefined || level === Confidentiality.free) return observation;
  const code = observation.attributes.get(id);
  if (code !== EMBARGO.plain && confidentialityOf(id, code) >= level) return observation;
  const raised = OBS_CONF_BY_LEVEL[code === EMBARGO.plain ? Confidentiality.confidential : level];
  return { ...observation, attributes: observation.attributes.set(id, raised) };
}

function levelOfLocks(locks: readonly VintageLock[]): Confidentiality {
  return strictest(locks.map(([, , level]) => level));
}

function discloseToCompiler(
  { flow, currentFlags: { key } }: SeriesWithRevisions,
  attributes: Attributes,
  observations: readonly Observation[],
): Disclosed<Series> {
  return disclose({ key, attributes, observations }, flow, callerWithRole('compiler'))!;
}

function emptyDelta(commitId: number, series: Disclosed<Series>): SeriesDelta {
  return { commitId, series, attributesChanged: false, deleted: false, lostAttributes: [], lostObservations: [] };
}
