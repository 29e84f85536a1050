/*
 * Derives an aggregate for an area whose membership changes, such as the euro area. The aggregate is a total or a
 * weighted average over the countries that are members in each period.
 *
 * Example: DE reports a rate of 2 on a volume of 300, and FR a rate of 4 on a volume of 100. In an area of these two,
 * the average is (2 * 300 + 4 * 100) / 400 = 2.5. If FR has sent nothing, the period has no average.
 */

import type { Period } from '../../../model/data/period.js';
import { summandOf } from '../../../model/data/series.js';
import { sumAsDecimals } from '../../../model/data/value.js';
import type { AreaDerivation, SeriesRef } from '../../../model/families/derivation.js';
import { MinimumCountRule } from '../aggregate-rule.js';
import { InheritedFlag, type InputSeries } from '../input-series.js';
import { seriesRange, type CompilationMethod, type Operand } from '../method.js';
import type { DerivedSeriesBuilder } from '../result.js';

/** The input series of one member country: either references to them, or their data. */
interface MemberSeries<Series> {
  readonly area: string;
  /** The period in which the country joins. */
  readonly since: Period;
  /** The country's counterpart of the aggregate: the amounts to add up, or the rates to average. */
  readonly own: Series;
  /** In a total of transactions: the stock that the country's transactions belong to. */
  readonly stock?: Series;
  /** In an average: the series that can serve as the weight, in order of preference. */
  readonly weights: readonly Series[];
}

/** What one member adds to the aggregate of one period. */
interface Contribution {
  readonly value: number;
  /** The member's volume in an average, and 1 in a total. */
  readonly weight: number;
  /** The `InheritedFlag` bits of the value and of the weight. */
  readonly flags: number;
}

/** Returns the method for one total or weighted average of an area. */
export function areaMethod({ make, members, stock, weights }: AreaDerivation, { key }: SeriesRef): CompilationMethod {
  const memberSeries = members.map(({ area, since, series }): MemberSeries<SeriesRef> => {
    const own = series.apply(key);
    return {
      area,
      since,
      own,
      stock: stock?.apply(own.key),
      weights: weights.map((mapping) => mapping.apply(own.key)),
    };
  });
  return {
    inputs: memberSeries.flatMap((member) => [member.own, ...(member.stock ? [member.stock] : []), ...member.weights]),
    hasMembers: true,
    derive(lookup, result) {
      const all = memberSeries.map((member) => ({
        ...member,
        own: lookup(member.own),
        stock: member.stock && lookup(member.stock),
        weights: member.weights.map(lookup),
      }));
      // Only countries with data from their time as members must agree in unit. Others may use their own currency.
      const reporting = all.filter((member) => member.own.observations.some(({ period }) => isMember(member, period)));
      if (
        !result.inheritUnit(reporting.map(({ own }) => own)) ||
        !result.checkSameUnit(reporting.flatMap((member) => member.weights))
      )
        return;
      const periods = new Set<Period>();
      for (const member of reporting)
        for (const { period } of member.own.observations) if (isMember(member, period)) periods.add(period);
      // The set can hold two objects for one period, because the cache of periods is emptied when it is full.
      const sorted = [...periods].sort((a, b) => a.id - b.id).filter(({ id }, at, list) => id !== list[at - 1]?.id);
      for (const period of sorted) aggregatePeriod(all, period, make === 'average', result);
    },
    possibleInputs(period) {
      const ranges = [];
      for (const member of memberSeries)
        if (isMember(member, period))
          for (const series of [member.own, ...member.weights]) ranges.push(seriesRange(series, period));
      return ranges;
    },
    formulaAt(period, lookup) {
      const operands = memberSeries
        .filter((member) => isMember(member, period))
        .flatMap(({ area, since, own, stock: ownStock, weights: candidates }): Operand[] => {
          const isLeftOut = joinsWithoutPriorStock(
            { since, own: lookup(own), stock: ownStock && lookup(ownStock) },
            period,
          );
          const chosen = candidates[chooseWeight(candidates.map(lookup), period)];
          const sent = candidates.filter((series) => lookup(series).at(period));
          const toOperand = (series: SeriesRef, name: string, isUnused: boolean): Operand => ({
            flow: series.flow,
            key: series.key,
            name,
            period,
            member: area,
            isUnused,
          });
          return [
            toOperand(own, make === 'total' ? area : `rate ${area}`, isLeftOut),
            ...sent.map((series) => toOperand(series, `volume ${area}`, series !== chosen)),
          ];
        });
      return {
        text:
          make === 'total'
            ? operands.flatMap(({ name, isUnused }) => (isUnused ? [] : name)).join(' + ')
            : 'sum(rate * volume) / sum(volume)',
        operands,
      };
    },
  };
}

function isMember({ since }: { since: Period }, period: Period): boolean {
  return since.start <= period.end;
}

/** Adds the aggregate of one period to `result`, or a gap that names the members whose data are lacking. */
function aggregatePeriod(
  members: readonly MemberSeries<InputSeries>[],
  period: Period,
  isAverage: boolean,
  result: DerivedSeriesBuilder,
): void {
  const contributions: Contribution[] = [];
  const lacking: string[] = [];
  const minimumCount = new MinimumCountRule();
  // One provisional or embargoed member is enough to pass that on, however many members are hidden.
  let passedOn = 0;
  for (const member of members) {
    const contribution = isMember(member, period) ? findContribution(member, period) : undefined;
    if (typeof contribution === 'string') lacking.push(contribution);
    else if (contribution) {
      contributions.push(contribution);
      // A hidden rate with a weight of zero does not move the average, so it does not count towards the minimum.
      minimumCount.add(contribution.weight === 0 ? 0 : contribution.flags, contribution.flags);
      passedOn |= contribution.flags & (InheritedFlag.provisional | InheritedFlag.embargoed);
    }
  }
  if (lacking.length > 0)
    return result.addGap(
      period,
      `There is no ${isAverage ? 'average' : 'total'}, as nothing is known for ${lacking.join(', ')}.`,
    );
  const value = isAverage
    ? contributions.reduce((sum, part) => sum + part.value * part.weight, 0) /
      sumAsDecimals(contributions.map(({ weight }) => weight))
    : sumAsDecimals(contributions.map((part) => part.value));
  result.addValue(period, value, minimumCount.flags | passedOn);
  if (!Number.isFinite(value))
    result.addGap(period, isAverage ? 'The volumes add up to zero.' : 'The total is too large for a number.');
}

/**
 * Returns what a member adds to one period. Returns undefined if the member adds nothing, as when its value or volume
 * cannot exist (OBS_STATUS M). Returns a text for the receipt, such as "FR" or "FR's volume", if that input is unknown.
 */
function findContribution(
  { area, since, own, stock, weights }: MemberSeries<InputSeries>,
  period: Period,
): Contribution | string | undefined {
  const observation = own.at(period);
  if (joinsWithoutPriorStock({ since, own, stock }, period)) return undefined;
  if (!observation) return area;
  const { value } = observation;
  if (Number.isNaN(value)) return summandOf(observation) === 0 ? undefined : area;
  if (weights.length === 0) return { value, weight: 1, flags: own.inheritedFlags(observation) };
  const volumes = weights[chooseWeight(weights, period)];
  const volume = volumes?.at(period);
  if (!volume) return `${area}'s volume`;
  return Number.isNaN(volume.value)
    ? undefined
    : { value, weight: volume.value, flags: own.inheritedFlags(observation) | volumes!.inheritedFlags(volume) };
}

/**
 * Returns whether a country joins in this period without a stock for the period before. It then adds nothing to a total
 * of transactions, because joining is not a transaction. If the earlier stock is absent rather than missing, and the
 * country has transactions for the period all the same, those do count.
 */
function joinsWithoutPriorStock(
  { since, own, stock }: Pick<MemberSeries<InputSeries>, 'since' | 'own' | 'stock'>,
  period: Period,
): boolean {
  if (!stock || isMember({ since }, period.previous) || !stock.at(period)) return false;
  const before = stock.at(period.previous);
  return before ? Number.isNaN(before.value) : !own.at(period);
}

/** Returns the position of the first weight series that has a value or OBS_STATUS M for the period, or -1. */
function chooseWeight(weights: readonly InputSeries[], period: Period): number {
  return weights.findIndex((candidate) => {
    const observation = candidate.at(period);
    return observation !== undefined && !Number.isNaN(summandOf(observation));
  });
}
