import { Attributes } from '../../model/data/attributes.js';
import type { Flow } from '../../model/families/flow.js';
import type { SeriesHeader, SeriesRevision } from '../../model/vintages/history.js';
import type { Disclosed } from '../../model/queries/message.js';
import type { Period } from '../../model/data/period.js';
import type { Caller } from '../../model/access/caller.js';
import { observationAt, type Observation, type Series } from '../../model/data/series.js';
import { sameValue } from '../../model/data/value.js';
import {
  clearanceOf,
  disclose,
  isAvailable,
  applyVintageLocks,
  keyOnly,
  type CurrentFlags,
} from '../confidentiality/disclose.js';
import { attributesReplacedWithValue } from '../revisions/observation-merge.js';

/** What a reader is told of one commit's change to one series. */
export interface SeriesDelta {
  readonly commitId: number;
  /** The attributes that the series has afterwards, and the observations that are new or different. */
  readonly series: Disclosed<Series>;
  /** Whether the series itself is new or has other attributes. */
  readonly attributesChanged: boolean;
  /** Whether it no longer exists for this reader. */
  readonly deleted: boolean;
  readonly lostAttributes: readonly string[];
  readonly lostObservations: readonly Deletion[];
}

/** An observation that goes whole, or loses attributes. */
export interface Deletion {
  readonly period: Period;
  readonly whole: boolean;
  readonly attributes: readonly string[];
}

/**
 * The steps of a series as news for a reader. Only disclosed vintages are compared, so whether there is news
 * never depends on a hidden value. A mirror, which has seen earlier answers, is also told when the series comes and goes.
 */
export function buildDeltas(
  revisions: readonly SeriesRevision[],
  currentFlags: CurrentFlags,
  flow: Flow,
  caller: Caller,
  forMirror: boolean,
): SeriesDelta[] {
  const { key } = currentFlags;
  const clearance = clearanceOf(caller, flow, key);
  const isShown = ({ exists, attributes }: SeriesHeader): boolean => exists && isAvailable(attributes, clearance);
  if (!isAvailable(currentFlags.attributes, clearance)) {
    const last = forMirror ? revisions.findLast(({ before, after }) => isShown(before) && !isShown(after)) : undefined;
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

  const show = (
    { attributes }: SeriesHeader,
    observations: readonly Observation[],
    commitId: number,
  ): Disclosed<Series> =>
    disclose(
      { key, attributes, observations },
      flow,
      caller,
      applyVintageLocks(currentFlags, commitId, flow.structure),
    )!;
  const masksAll = ({ attributes }: SeriesHeader): boolean => flow.structure.confidentialityOf(attributes) > clearance;
  const unit = attributesReplacedWithValue(flow);
  const lostFrom = ({ attributes }: Observation, kept: Attributes): string[] =>
    [...attributes].map(([id]) => id).filter((id) => !kept.has(id) && !unit.includes(id));
  // A sibling group's attributes outlive its series, also in a mirror. So a series that comes back denies those that it has lost.
  const everHad = new Set<string>();
  return revisions.flatMap((revision): SeriesDelta | [] => {
    const { commitId, before, after } = revision;
    const attributesChanged = after.exists && (!before.exists || !after.attributes.equals(before.attributes));
    if (after.attributes !== before.attributes) for (const [id] of before.attributes) everHad.add(id);
    const lostAttributes = attributesChanged ? [...everHad].filter((id) => !after.attributes.has(id)) : [];
    for (const id of lostAttributes) everHad.delete(id);

    const comesWhole =
      attributesChanged && (masksAll(before) !== masksAll(after) || (forMirror && isShown(after) && !isShown(before)));
    const shown = show(after, comesWhole ? revision.whole() : revision.observations, commitId);
    const old = revision.replaced.length > 0 ? show(before, revision.replaced, commitId - 1).observations : [];
    const lostObservations = revision.deleted.map((period): Deletion => ({
      period,
      whole: true,
      attributes: lostFrom(observationAt(old, period)!, Attributes.none),
    }));
    const observations = shown.observations.filter(({ period, value, attributes }) => {
      const earlier = observationAt(old, period);
      if (!earlier) return true;
      if (attributes.equals(earlier.attributes)) return comesWhole || !sameValue(value, earlier.value);
      const lost = lostFrom(earlier, attributes);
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

/** Keeps only the last word on each observation and attribute, still under the commit that spoke it. */
export function keepLatestChanges(news: readonly SeriesDelta[]): SeriesDelta[] {
  const last = news.at(-1);
  if (!last || news.length === 1) return [...news];
  const lastChange = new Map<number, SeriesDelta>();
  const lostSoFar = new Map<number, string[]>();
  for (const one of news) {
    for (const { period } of [...one.series.observations, ...one.lostObservations]) lastChange.set(period.id, one);
    for (const { period, attributes } of one.lostObservations)
      lostSoFar.set(period.id, [...(lostSoFar.get(period.id) ?? []), ...attributes]);
  }
  const lastRestyled = last.deleted ? undefined : news.findLast(({ attributesChanged }) => attributesChanged);
  const attributes = last.deleted ? Attributes.none : last.series.attributes;
  return news.map((one) => {
    const isLast = ({ period }: { period: Period }): boolean => lastChange.get(period.id) === one;
    const observations = one.series.observations.filter(isLast);
    const stripped = observations.flatMap(({ period, attributes: own }) => {
      const lost = [...new Set(lostSoFar.get(period.id))].filter((id) => !own.has(id));
      return lost.length > 0 ? { period, whole: false, attributes: lost } : [];
    });
    return {
      commitId: one.commitId,
      series: { ...one.series, attributes, observations },
      attributesChanged: one === lastRestyled,
      deleted: one === last && last.deleted,
      lostAttributes:
        one === lastRestyled
          ? [...new Set(news.flatMap((other) => other.lostAttributes))].filter((id) => !attributes.has(id))
          : [],
      lostObservations: [...one.lostObservations.filter((loss) => loss.whole && isLast(loss)), ...stripped],
    };
  });
}
