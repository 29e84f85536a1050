/*
 * Turns the revisions of one series into the changes that a caller gets for `updatedAfter` or `includeHistory`.
 * Both sides of each revision are disclosed before they are compared, so no delta depends on a hidden value.
 *
 * Example: commit 4 revises a free value from 100 to 101, commit 5 flags it C, and commit 6 revises it to 102, still C.
 * The compiler gets three deltas. A consumer gets only the change of flag in commit 5. The current flag masks every
 * vintage, so for a consumer the other two commits change nothing.
 */

import type { Caller } from '../../model/access/caller.js';
import { Attributes } from '../../model/data/attributes.js';
import type { Period } from '../../model/data/period.js';
import { observationAt, type Observation, type Series } from '../../model/data/series.js';
import { sameValue } from '../../model/data/value.js';
import type { Flow } from '../../model/families/flow.js';
import type { Disclosed } from '../../model/queries/message.js';
import type { SeriesHeader, SeriesRevision } from '../../model/vintages/history.js';
import { discloseAndNote } from '../confidentiality/confidential-periods.js';
import {
  applyVintageLocks,
  clearanceOf,
  isAvailable,
  keyOnly,
  type CurrentFlags,
} from '../confidentiality/disclose.js';
import { attributesReplacedWithValue } from '../revisions/observation-merge.js';

/** The change that one commit makes to one series, as a particular caller may see it. */
export interface SeriesDelta {
  readonly commitId: number;
  /** The series with all its attributes after the commit, and with the observations that are new or altered. */
  readonly series: Disclosed<Series>;
  /** Whether the series is new, or its series or group attributes have changed. */
  readonly attributesChanged: boolean;
  /** Whether the series has been deleted, or has become hidden from this caller. */
  readonly deleted: boolean;
  /** The ids of the series and group attributes that have been deleted. */
  readonly lostAttributes: readonly string[];
  readonly lostObservations: readonly Deletion[];
}

/** The deletion of an observation, or of some of its attributes. */
export interface Deletion {
  readonly period: Period;
  /** Whether the observation itself is deleted. */
  readonly whole: boolean;
  /** The ids of the attributes that are lost, apart from those that sending a value replaces anyway. */
  readonly attributes: readonly string[];
}

/**
 * Returns a delta for each revision that changes something which the caller can see.
 *
 * `isForMirror` is true for `updatedAfter`, where the caller keeps a copy of earlier answers. Such a caller also gets a
 * deletion when AVAILABILITY hides the series, all observations when the series becomes visible, and a masked
 * observation whenever a value that it could see becomes hidden.
 */
export function buildDeltas(
  revisions: readonly SeriesRevision[],
  currentFlags: CurrentFlags,
  flow: Flow,
  caller: Caller,
  isForMirror: boolean,
): SeriesDelta[] {
  const { key } = currentFlags;
  const clearance = clearanceOf(caller, flow, key);
  const isShown = ({ exists, attributes }: SeriesHeader): boolean => exists && isAvailable(attributes, clearance);
  if (!isAvailable(currentFlags.attributes, clearance)) {
    // The series is hidden now, and so is its history. A mirror that could see it learns only that it is gone.
    const last = isForMirror
      ? revisions.findLast(({ before, after }) => isShown(before) && !isShown(after))
      : undefined;
    return last
      ? [
          {
            commitId: last.commitId,
            series: keyOnly(key),
            attributesChanged: false,
            deleted: true,
            lostAttributes: [],
            lostObservations: [],
          },
        ]
      : [];
  }

  const discloseVintage = (
    { attributes }: SeriesHeader,
    observations: readonly Observation[],
    commitId: number,
  ): Disclosed<Series> =>
    discloseAndNote(
      { key, attributes, observations },
      flow,
      caller,
      applyVintageLocks(currentFlags, commitId, flow.structure),
    )!;
  const masksAllValues = ({ attributes }: SeriesHeader): boolean =>
    flow.structure.confidentialityOf(attributes) > clearance;
  // The end of a series' embargo changes nothing for a caller who has seen the values all along.
  const looksTheSame = (before: SeriesHeader, after: SeriesHeader): boolean =>
    before.attributes === after.attributes ||
    (masksAllValues(before) === masksAllValues(after) &&
      flow.structure
        .withoutEmbargoState(before.attributes)
        .equals(flow.structure.withoutEmbargoState(after.attributes)));
  // A mirror must be told when a value that it could see is hidden, even if the served flag stays the same, as it does
  // when an embargo is renewed. Today's flag masks both sides of that revision, so the stored flags have to tell.
  const hidesShownValue = ({ before, replaced, observations }: SeriesRevision, period: Period): boolean => {
    const isHiddenIn = (versions: readonly Observation[]): boolean =>
      flow.structure.confidentialityOf(observationAt(versions, period)!.attributes) > clearance;
    return isShown(before) && !masksAllValues(before) && !isHiddenIn(replaced) && isHiddenIn(observations);
  };
  const replacedWithValue = attributesReplacedWithValue(flow);
  const listLostAttributes = ({ attributes }: Observation, kept: Attributes): string[] =>
    [...attributes].map(([id]) => id).filter((id) => !kept.has(id) && !replacedWithValue.includes(id));
  // A sibling group's attributes stay when its series is deleted, in a mirror too. So the ids are remembered across a
  // deletion: if the series comes back without one of those attributes, its delta must delete that attribute.
  const earlierAttributeIds = new Set<string>();
  return revisions.flatMap((revision): SeriesDelta | [] => {
    const { commitId, before, after } = revision;
    const attributesChanged = after.exists && (!before.exists || !looksTheSame(before, after));
    if (after.attributes !== before.attributes) for (const [id] of before.attributes) earlierAttributeIds.add(id);
    const lostAttributes = attributesChanged ? [...earlierAttributeIds].filter((id) => !after.attributes.has(id)) : [];
    for (const id of lostAttributes) earlierAttributeIds.delete(id);

    // If a series-level flag or AVAILABILITY changes what the caller sees, the untouched observations change too.
    const sendsAllObservations =
      attributesChanged &&
      (masksAllValues(before) !== masksAllValues(after) || (isForMirror && isShown(after) && !isShown(before)));
    const shown = discloseVintage(
      after,
      sendsAllObservations ? revision.allObservations() : revision.observations,
      commitId,
    );
    const replaced =
      revision.replaced.length > 0 ? discloseVintage(before, revision.replaced, commitId - 1).observations : [];
    const lostObservations = revision.deleted.map((period): Deletion => ({
      period,
      whole: true,
      attributes: listLostAttributes(observationAt(replaced, period)!, Attributes.none),
    }));
    const observations = shown.observations.filter(({ period, value, attributes }) => {
      const earlier = observationAt(replaced, period);
      if (!earlier) return true;
      if (attributes.equals(earlier.attributes)) {
        if (sendsAllObservations || !sameValue(value, earlier.value)) return true;
        return isForMirror && hidesShownValue(revision, period);
      }
      const lost = listLostAttributes(earlier, attributes);
      if (lost.length > 0) lostObservations.push({ period, whole: false, attributes: lost });
      return true;
    });
    const deleted = before.exists && !after.exists;
    if (!attributesChanged && !deleted && observations.length === 0 && lostObservations.length === 0) return [];
    return {
      commitId,
      series: { ...shown, observations },
      attributesChanged,
      deleted,
      lostAttributes,
      lostObservations,
    };
  });
}

/**
 * For `updatedAfter` without `includeHistory`: keeps only the latest change to each observation and attribute.
 * Each change stays in the delta of the commit that made it.
 */
export function keepLatestChanges(deltas: readonly SeriesDelta[]): SeriesDelta[] {
  const last = deltas.at(-1);
  if (!last || deltas.length === 1) return [...deltas];
  // Both maps are by period id: the last delta that changes the observation, and all attributes that it has lost.
  const lastChange = new Map<number, SeriesDelta>();
  const lostSoFar = new Map<number, string[]>();
  for (const delta of deltas) {
    for (const { period } of [...delta.series.observations, ...delta.lostObservations])
      lastChange.set(period.id, delta);
    for (const { period, attributes } of delta.lostObservations)
      lostSoFar.set(period.id, [...(lostSoFar.get(period.id) ?? []), ...attributes]);
  }
  const lastAttributeChange = last.deleted ? undefined : deltas.findLast(({ attributesChanged }) => attributesChanged);
  const attributes = last.deleted ? Attributes.none : last.series.attributes;
  return deltas.map((delta) => {
    const isLast = ({ period }: { period: Period }): boolean => lastChange.get(period.id) === delta;
    const observations = delta.series.observations.filter(isLast);
    // The caller has not seen the dropped changes, so the latest one must also delete the attributes that they deleted.
    const attributeDeletions = observations.flatMap(({ period, attributes: own }) => {
      const lost = [...new Set(lostSoFar.get(period.id))].filter((id) => !own.has(id));
      return lost.length > 0 ? { period, whole: false, attributes: lost } : [];
    });
    return {
      commitId: delta.commitId,
      series: { ...delta.series, attributes, observations },
      attributesChanged: delta === lastAttributeChange,
      deleted: delta === last && last.deleted,
      lostAttributes:
        delta === lastAttributeChange
          ? [...new Set(deltas.flatMap((other) => other.lostAttributes))].filter((id) => !attributes.has(id))
          : [],
      lostObservations: [
        ...delta.lostObservations.filter((deletion) => deletion.whole && isLast(deletion)),
        ...attributeDeletions,
      ],
    };
  });
}
