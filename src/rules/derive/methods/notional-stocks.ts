/*
 * Derives the index of notional stocks, which shows how a stock would have grown through transactions alone:
 * index = previous index * (1 + transactions / previous stock). As in family files, "flow" here means transactions.
 *
 * A new index is 100 in its base period, and is chained forwards and backwards from there. An index that has reported
 * values is only chained forwards, from each of those.
 *
 * Example: the stock is 200 in the base period 2010-12, and the transactions of 2011-01 are 10. The index of 2011-01 is
 * 100 * (1 + 10 / 200) = 105, whatever revaluations have done to the stock.
 */

import { UNIT_INDEX_BASE } from '../../../model/data/flags.js';
import { Period } from '../../../model/data/period.js';
import { MISSING } from '../../../model/data/value.js';
import type { IndexDerivation, SeriesRef } from '../../../model/families/derivation.js';
import { quote } from '../../../model/text.js';
import type { InputSeries } from '../input-series.js';
import type { CompilationMethod, Formula } from '../method.js';
import type { DerivedSeriesBuilder } from '../result.js';
import { formatBase, parseBase } from './index-base.js';

/** The index in one period. `flags` holds the `InheritedFlag` bits of every input in the chain up to that period. */
interface IndexValue {
  readonly period: Period;
  readonly value: number;
  readonly flags: number;
}

/** Returns the method for one index of notional stocks. */
export function notionalStocksMethod(parameters: IndexDerivation, own: SeriesRef): CompilationMethod {
  const stock = parameters.stock.apply(own.key);
  const flow = parameters.flow.apply(own.key);
  return {
    inputs: [stock, flow],
    derive(lookup, result) {
      const stocks = lookup(stock);
      const flows = lookup(flow);
      const { reported, provenance } = result;
      const requested = findRequestedBase(result);
      if (requested !== undefined && reported.observations.length === 0)
        result.keepAttribute(UNIT_INDEX_BASE, requested);
      if (!result.checkSameUnit([stocks, flows])) return;
      const chain = new IndexChain(stocks, flows, result);
      if (reported.observations.length === 0) return chain.chainFromBase(requested, parameters.base);
      for (const observation of reported.observations)
        chain.chainForwards({ ...observation, flags: reported.inheritedFlags(observation) });
      // An earlier compilation may have written a substitute base into UNIT_INDEX_BASE, such as the first period of the
      // data. That base does not describe the reported values, so the attribute goes back to what a compiler had set.
      const { written, period } = provenance?.base ?? {};
      if (
        written &&
        written === reported.attributes.get(UNIT_INDEX_BASE) &&
        Period.parse(period!)!.end !== parameters.base.end
      )
        result.edits.set(UNIT_INDEX_BASE, requested ?? '');
    },
    formulaAt(period, _lookup, { base }): Formula {
      const start = base && Period.parse(base.period)!;
      if (start?.equals(period))
        return { text: '100, in the base period', operands: [{ ...stock, name: 'stock', period }] };
      if (start && period.isBefore(start)) {
        const operands = [
          { ...own, name: 'next index', period: period.next },
          { ...flow, name: 'next flow', period: period.next },
          { ...stock, name: 'stock', period },
        ];
        return { text: 'next index / (1 + next flow / stock)', operands };
      }
      const operands = [
        { ...own, name: 'previous index', period: period.previous },
        { ...flow, name: 'flow', period },
        { ...stock, name: 'previous stock', period: period.previous },
      ];
      return { text: 'previous index * (1 + flow / previous stock)', operands };
    },
    possibleInputs({ id, previous }, { anchors: [first, last] = [id, id] }) {
      // A value depends on the whole chain between its period and any period that the index has been chained from.
      const from = Math.min(id, first);
      return [
        { series: stock, first: from, last: Math.max(previous.id, last) },
        { series: flow, first: from + 1, last: Math.max(id, last) },
        { series: own, first: from, last: previous.id },
      ].filter((range) => range.first <= range.last);
    },
  };
}

/**
 * Returns UNIT_INDEX_BASE as a compiler has set it, or undefined if none has. A compilation writes that attribute too.
 * As long as its text is still the stored one, the compiler's own text is in the provenance.
 */
function findRequestedBase({ reported, provenance }: DerivedSeriesBuilder): string | undefined {
  const stored = reported.attributes.get(UNIT_INDEX_BASE);
  return stored === provenance?.base?.written ? provenance?.base?.wanted : stored;
}

/** Chains an index from period to period, and adds its values and gaps to a result. */
class IndexChain {
  constructor(
    private readonly stocks: InputSeries,
    private readonly flows: InputSeries,
    private readonly result: DerivedSeriesBuilder,
  ) {}

  /**
   * Sets the index to 100 in the base period, and chains it in both directions. The base is the period that `requested`
   * names, or else `defaultBase`. If the index cannot be chained from there, the next period that allows it becomes the
   * base, or failing that the earliest.
   */
  chainFromBase(requested: string | undefined, defaultBase: Period): void {
    const { stocks, flows, result } = this;
    const named = requested === undefined ? defaultBase : parseBase(requested);
    if (!named)
      return result.addGap(
        undefined,
        `${UNIT_INDEX_BASE} ${quote(requested!)} names no period. Write it like Dec10 = 100.`,
      );
    const canChainFrom = ({ period }: { period: Period }): boolean =>
      (flows.at(period.next) ?? (stocks.at(period.previous) && flows.at(period))) !== undefined;
    const base =
      stocks.observations.find((stock) => stock.period.end >= named.end && canChainFrom(stock)) ??
      stocks.observations.find(canChainFrom);
    if (!base)
      return stocks.observations.length > 1
        ? result.addGap(undefined, 'There are no flows for its stocks.')
        : undefined;

    const { period } = base;
    const written =
      requested && Period.containing(period.frequency, named.end).equals(period) ? requested : formatBase(period);
    result.base = { period: period.text, written, wanted: requested };
    result.edits.set(UNIT_INDEX_BASE, written);
    result.addAnchor(period);
    const start = { period, value: Number.isNaN(base.value) ? MISSING : 100, flags: stocks.inheritedFlags(base) };
    if (Number.isNaN(start.value))
      result.addGap(
        period,
        `The stock of the base period is missing, and so is the index. ${UNIT_INDEX_BASE} can name another.`,
      );
    const before: IndexValue[] = [start];
    for (let point = this.step(start, period.previous); point; point = this.step(point, point.period.previous))
      before.push(point);
    for (const point of before.reverse()) result.addValue(point.period, point.value, point.flags);
    this.chainForwards(start);
  }

  /** Chains the index forwards from `start`, up to the next reported value, a gap, or the end of the data. */
  chainForwards(start: IndexValue): void {
    const { result } = this;
    const { length } = result.observations;
    for (let point: IndexValue | undefined = start; point && !result.reported.at(point.period.next);) {
      point = this.step(point, point.period.next);
      if (point) result.addValue(point.period, point.value, point.flags);
    }
    if (result.observations.length > length) result.addAnchor(start.period);
  }

  /**
   * Calculates the index of `period`, which lies just after or just before `from`. Returns undefined if the stock or
   * the transactions for that step are absent, and records a gap unless the stocks end there.
   */
  private step(from: IndexValue, period: Period): IndexValue | undefined {
    const { stocks, flows, result } = this;
    const isForwards = from.period.isBefore(period);
    // In both directions, the step uses the stock of the earlier period and the transactions of the later one.
    const earlier = isForwards ? from.period : period;
    const later = isForwards ? period : from.period;
    const stock = stocks.at(earlier);
    const flow = flows.at(later);
    if (!stock || !flow) {
      const end = stocks.observations.at(isForwards ? -1 : 0)?.period;
      const lacking = stock ? `flow for ${later.text}` : `stock for ${earlier.text}`;
      if (end && (isForwards ? from.period.isBefore(end) : end.isBefore(from.period)))
        result.addGap(period, `The index stops at a gap: there is no ${lacking}.`);
      return undefined;
    }
    const factor = 1 + flow.value / stock.value;
    const product = isForwards ? from.value * factor : from.value / factor;
    const value = Number.isFinite(factor) && Number.isFinite(product) ? product : MISSING;
    if (Number.isNaN(value) && !Number.isNaN(from.value))
      result.addGap(
        period,
        `A stock is zero or missing, or a flow is missing, so the index is missing from here ${isForwards ? 'on' : 'back'}.`,
      );
    return { period, value, flags: from.flags | stocks.inheritedFlags(stock) | flows.inheritedFlags(flow) };
  }
}
