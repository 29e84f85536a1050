import type { TransactionsDerivation, SeriesRef } from '../../../model/families/derivation.js';
import { STATUS } from '../../../model/data/flags.js';
import { summandOf } from '../../../model/data/series.js';
import { MISSING, sumOf } from '../../../model/data/value.js';
import { seriesRange, type CompilationMethod } from '../method.js';

/** A flow is the change in a stock, less the adjustments. */
export function transactionsMethod(method: TransactionsDerivation, { key }: SeriesRef): CompilationMethod {
  const [stock, adjustments] = [method.stock.of(key), method.adjustments.map((one) => one.of(key))];
  return {
    inputs: [stock, ...adjustments],
    derive(tracks, result) {
      const [stocks, adjusted] = [tracks(stock), adjustments.map(tracks).filter(({ exists }) => exists)];
      if (!result.takeScaleOf([stocks, ...adjusted])) return;
      const terms = [0, 0, ...adjusted.map(() => 0)];
      for (let at = 1; at < stocks.observations.length; at++) {
        const [before, now] = [stocks.observations[at - 1]!, stocks.observations[at]!];
        const { period } = now;
        if (before.period.next.id !== period.id) {
          result.addGap(period, 'There is no stock for the period before.');
          continue;
        }
        let traits = stocks.inheritedFlags(now) | stocks.inheritedFlags(before);
        let isEstimate = adjusted.length === 0;
        terms[0] = summandOf(now);
        terms[1] = -summandOf(before);
        for (let term = 0; term < adjusted.length; term++) {
          const observation = adjusted[term]!.at(period);
          const amount = observation ? summandOf(observation) : 0;
          traits |= adjusted[term]!.inheritedFlags(observation);
          isEstimate ||= Number.isNaN(amount);
          terms[term + 2] = -amount || 0;
        }
        const value = sumOf(terms);
        if (value === 0 && Number.isNaN(now.value) && Number.isNaN(before.value))
          result.addValue(period, MISSING, traits, STATUS.cannotExist);
        else result.addValue(period, value, traits, isEstimate ? STATUS.estimate : STATUS.normal);
        if (!Number.isFinite(value)) result.addGap(period, 'Its stock, or the one before, is missing.');
      }
    },
    possibleInputs: (period) => [
      seriesRange(stock, period.previous, period),
      ...adjustments.map((one) => seriesRange(one, period)),
    ],
    formulaAt(period) {
      const operands = [
        { ...stock, name: 'stock', period },
        { ...stock, name: 'previous stock', period: period.previous },
        ...adjustments.map((series) => ({
          ...series,
          name: `adjustment ${series.key.codes.filter((code, at) => code !== key.codes[at]).join('.')}`,
          period,
        })),
      ];
      return { text: operands.map(({ name }) => name).join(' - '), operands };
    },
  };
}
