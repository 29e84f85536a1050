import { Attributes } from '../../model/data/attributes.js';
import type { Flow } from '../../model/families/flow.js';
import type { Outline, Step } from '../../model/vintages/history.js';
import type { Disclosed } from '../../model/queries/message.js';
import type { Period } from '../../model/data/period.js';
import type { Reader } from '../../model/access/caller.js';
import { observationAt, type Observation, type Series } from '../../model/data/series.js';
import { sameValue } from '../../model/data/value.js';
import { clearanceOf, disclose, isAvailable, latestFor, withdrawn, type Latest } from '../confidentiality/disclose.js';
import { unitOf } from '../revisions/observation-merge.js';

/** What a reader is told of one commit's change to one series. */
export interface News {
  readonly commitId: number;
  /** The attributes that the series has afterwards, and the observations that are new or different. */
  readonly series: Disclosed<Series>;
  /** Whether the series itself is new or has other attributes. */
  readonly restyled: boolean;
  /** Whether it no longer exists for this reader. */
  readonly gone: boolean;
  readonly lostAttributes: readonly string[];
  readonly lostObservations: readonly Loss[];
}

/** An observation that goes whole, or loses attributes. */
export interface Loss {
  readonly period: Period;
  readonly whole: boolean;
  readonly attributes: readonly string[];
}

/**
 * The steps of a series as news for a reader. Only disclosed vintages are compared, so whether there is news
 * never depends on a hidden value. A mirror, which has seen earlier answers, is also told when the series comes and goes.
 */
export function newsOf(steps: readonly Step[], latest: Latest, flow: Flow, reader: Reader, forMirror: boolean): News[] {
  const { key } = latest;
  const clearance = clearanceOf(reader, flow, key);
  const isShown = ({ exists, attributes }: Outline): boolean => exists && isAvailable(attributes, clearance);
  if (!isAvailable(latest.attributes, clearance)) {
    const last = forMirror ? steps.findLast(({ before, after }) => isShown(before) && !isShown(after)) : undefined;
    return last
      ? [
          {
            commitId: last.commitId,
            series: withdrawn(key),
            restyled: false,
            gone: true,
            lostAttributes: [],
            lostObservations: [],
          },
        ]
      : [];
  }

  const show = ({ attributes }: Outline, observations: readonly Observation[], commitId: number): Disclosed<Series> =>
    disclose({ key, attributes, observations }, flow, reader, latestFor(latest, commitId, flow.structure))!;
  const masksAll = ({ attributes }: Outline): boolean => flow.structure.secrecyOf(attributes) > clearance;
  const unit = unitOf(flow);
  const lostFrom = ({ attributes }: Observation, kept: Attributes): string[] =>
    [...attributes].map(([id]) => id).filter((id) => !kept.has(id) && !unit.includes(id));
  // A sibling group's attributes outlive its series, also in a mirror. So a series that comes back denies those that it has lost.
  const everHad = new Set<string>();
  return steps.flatMap((step): News | [] => {
    const { commitId, before, after } = step;
    const restyled = after.exists && (!before.exists || !after.attributes.equals(before.attributes));
    if (after.attributes !== before.attributes) for (const [id] of before.attributes) everHad.add(id);
    const lostAttributes = restyled ? [...everHad].filter((id) => !after.attributes.has(id)) : [];
    for (const id of lostAttributes) everHad.delete(id);

    const comesWhole =
      restyled && (masksAll(before) !== masksAll(after) || (forMirror && isShown(after) && !isShown(before)));
    const shown = show(after, comesWhole ? step.whole() : step.observations, commitId);
    const old = step.replaced.length > 0 ? show(before, step.replaced, commitId - 1).observations : [];
    const lostObservations = step.deleted.map((period): Loss => ({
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
    const gone = before.exists && !after.exists;
    if (!restyled && !gone && observations.length === 0 && lostObservations.length === 0) return [];
    return { commitId, series: { ...shown, observations }, restyled, gone, lostAttributes, lostObservations };
  });
}

/** Keeps only the last word on each observation and attribute, still under the commit that spoke it. */
export function lastWords(news: readonly News[]): News[] {
  const last = news.at(-1);
  if (!last || news.length === 1) return [...news];
  const lastChange = new Map<number, News>();
  const lostSoFar = new Map<number, string[]>();
  for (const one of news) {
    for (const { period } of [...one.series.observations, ...one.lostObservations]) lastChange.set(period.id, one);
    for (const { period, attributes } of one.lostObservations)
      lostSoFar.set(period.id, [...(lostSoFar.get(period.id) ?? []), ...attributes]);
  }
  const lastRestyled = last.gone ? undefined : news.findLast(({ restyled }) => restyled);
  const attributes = last.gone ? Attributes.none : last.series.attributes;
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
      restyled: one === lastRestyled,
      gone: one === last && last.gone,
      lostAttributes:
        one === lastRestyled
          ? [...new Set(news.flatMap((other) => other.lostAttributes))].filter((id) => !attributes.has(id))
          : [],
      lostObservations: [...one.lostObservations.filter((loss) => loss.whole && isLast(loss)), ...stripped],
    };
  });
}
