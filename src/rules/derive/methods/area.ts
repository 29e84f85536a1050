import type { AreaDerivation, SeriesRef } from '../../../model/families/derivation.js';
import type { Period } from '../../../model/data/period.js';
import { summandOf } from '../../../model/data/series.js';
import { sumOf } from '../../../model/data/value.js';
import { seriesRange, type CompilationMethod, type Operand } from '../method.js';
import type { DerivedSeriesBuilder } from '../result.js';
import { MinimumCountRule } from '../aggregate-rule.js';
import { InheritedFlag, type InputSeries } from '../input-series.js';

/** A member's series: by their keys, or as they are read. */
interface Contributor<Series> {
  readonly area: string;
  readonly since: Period;
  readonly own: Series;
  readonly stock?: Series;
  readonly weights: readonly Series[];
}

/** What one member adds to one period. */
interface Share {
  readonly value: number;
  readonly weight: number;
  readonly traits: number;
}

/** A total or a weighted average over the members that an area has in each period. */
export function areaMethod({ make, members, stock, weights }: AreaDerivation, { key }: SeriesRef): CompilationMethod {
  const contributors = members.map(({ area, since, series }): Contributor<SeriesRef> => {
    const own = series.of(key);
    return { area, since, own, stock: stock?.of(own.key), weights: weights.map((one) => one.of(own.key)) };
  });
  return {
    inputs: contributors.flatMap((one) => [one.own, ...(one.stock ? [one.stock] : []), ...one.weights]),
    hasMembers: true,
    derive(tracks, result) {
      const all = contributors.map((one) => ({
        ...one,
        own: tracks(one.own),
        stock: one.stock && tracks(one.stock),
        weights: one.weights.map(tracks),
      }));
      // A country that has not joined yet may report on a scale of its own.
      const reporting = all.filter((one) => one.own.observations.some(({ period }) => isMember(one, period)));
      if (
        !result.takeScaleOf(reporting.map(({ own }) => own)) ||
        !result.checkSameUnit(reporting.flatMap((one) => one.weights))
      )
        return;
      const periods = new Set<Period>();
      for (const one of reporting)
        for (const { period } of one.own.observations) if (isMember(one, period)) periods.add(period);
      const inOrder = [...periods].sort((a, b) => a.id - b.id).filter(({ id }, at, list) => id !== list[at - 1]?.id);
      for (const period of inOrder) combine(all, period, make === 'average', result);
    },
    possibleInputs(period) {
      const spans = [];
      for (const one of contributors)
        if (isMember(one, period))
          for (const series of [one.own, ...one.weights]) spans.push(seriesRange(series, period));
      return spans;
    },
    formulaAt(period, tracks) {
      const operands = contributors
        .filter((one) => isMember(one, period))
        .flatMap(({ area: member, since, own, stock: stocks, weights: offered }): Operand[] => {
          const isSpare = joinsWithoutPriorStock({ since, own: tracks(own), stock: stocks && tracks(stocks) }, period);
          const chosen = offered[weightAt(offered.map(tracks), period)];
          const sent = offered.filter((series) => tracks(series).at(period));
          const operand = (series: SeriesRef, name: string, spare: boolean): Operand => ({
            flow: series.flow,
            key: series.key,
            name,
            period,
            member,
            isUnused: spare,
          });
          return [
            operand(own, make === 'total' ? member : `rate ${member}`, isSpare),
            ...sent.map((series) => operand(series, `volume ${member}`, series !== chosen)),
          ];
        });
      return {
        text:
          make === 'total'
            ? operands.flatMap(({ name, isUnused: isSpare }) => (isSpare ? [] : name)).join(' + ')
            : 'sum(rate * volume) / sum(volume)',
        operands,
      };
    },
  };
}

function isMember({ since }: { since: Period }, period: Period): boolean {
  return since.start <= period.end;
}

function combine(
  contributors: readonly Contributor<InputSeries>[],
  period: Period,
  isAverage: boolean,
  result: DerivedSeriesBuilder,
): void {
  const [shares, lacking, hidden] = [[] as Share[], [] as string[], new MinimumCountRule()];
  let provisional = 0;
  for (const one of contributors) {
    const share = isMember(one, period) ? shareOf(one, period) : undefined;
    if (typeof share === 'string') lacking.push(share);
    else if (share) {
      shares.push(share);
      // A rate without weight gives the others no cover.
      hidden.add(share.weight === 0 ? 0 : share.traits, share.traits);
      provisional |= share.traits & InheritedFlag.provisional;
    }
  }
  if (lacking.length > 0)
    return result.addGap(
      period,
      `There is no ${isAverage ? 'average' : 'total'}, as nothing is known for ${lacking.join(', ')}.`,
    );
  const value = isAverage
    ? shares.reduce((sum, share) => sum + share.value * share.weight, 0) / sumOf(shares.map(({ weight }) => weight))
    : sumOf(shares.map((share) => share.value));
  result.addValue(period, value, hidden.traits | provisional);
  if (!Number.isFinite(value))
    result.addGap(period, isAverage ? 'The volumes add up to zero.' : 'The total is too large for a number.');
}

/** Undefined where the member counts as zero, and a text that names it where it has sent too little. */
function shareOf(
  { area, since, own, stock, weights }: Contributor<InputSeries>,
  period: Period,
): Share | string | undefined {
  const observation = own.at(period);
  if (joinsWithoutPriorStock({ since, own, stock }, period)) return undefined;
  if (!observation) return area;
  const { value } = observation;
  if (Number.isNaN(value)) return summandOf(observation) === 0 ? undefined : area;
  if (weights.length === 0) return { value, weight: 1, traits: own.inheritedFlags(observation) };
  const track = weights[weightAt(weights, period)];
  const volume = track?.at(period);
  if (!volume) return `${area}'s volume`;
  return Number.isNaN(volume.value)
    ? undefined
    : { value, weight: volume.value, traits: own.inheritedFlags(observation) | track!.inheritedFlags(volume) };
}

/** Whether a new member has no earlier stock, so that its first flow would only be its joining. */
function joinsWithoutPriorStock(
  { since, own, stock }: Pick<Contributor<InputSeries>, 'since' | 'own' | 'stock'>,
  period: Period,
): boolean {
  if (!stock || isMember({ since }, period.previous) || !stock.at(period)) return false;
  const before = stock.at(period.previous);
  return before ? Number.isNaN(before.value) : !own.at(period);
}

/** The position of the first weight that is known, or -1. */
function weightAt(weights: readonly InputSeries[], period: Period): number {
  return weights.findIndex((track) => {
    const observation = track.at(period);
    return observation !== undefined && !Number.isNaN(summandOf(observation));
  });
}
