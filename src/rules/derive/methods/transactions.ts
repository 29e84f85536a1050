/*
 * Derives a country's transactions, which the ECB also calls flows: the change in a stock, less the adjustments
 * (reclassifications, exchange-rate adjustments and other revaluations).
 *
 * Example: a stock goes from 100 to 112, and 5 of that is a reclassification. The transactions are 112 - 100 - 5 = 7.
 */

import { STATUS } from '../../../model/data/flags.js';
import { summandOf } from '../../../model/data/series.js';
import { MISSING, sumAsDecimals } from '../../../model/data/value.js';
import type { SeriesRef, TransactionsDerivation } from '../../../model/families/derivation.js';
import { seriesRange, type CompilationMethod } from '../method.js';

/**
 * Returns the method for one series of transactions. An adjustment that is absent or missing counts as zero.
 * The result is an estimate (OBS_STATUS E) if no adjustment series exists at all, or if an adjustment is missing with
 * any status but M (cannot exist).
 */
export function transactionsMethod(parameters: TransactionsDerivation, { key }: SeriesRef): CompilationMethod {
  const stock = parameters.stock.apply(key);
  const adjustments = parameters.adjustments.map((mapping) => mapping.apply(key));
  return {
    inputs: [stock, ...adjustments],
    derive(lookup, result) {
      const stocks = lookup(stock);
      const storedAdjustments = adjustments.map(lookup).filter(({ exists }) => exists);
      if (!result.inheritUnit([stocks, ...storedAdjustments])) return;
      // The terms of the sum are the stock, then the previous stock and each adjustment with a minus sign.
      const terms = [0, 0, ...storedAdjustments.map(() => 0)];
      for (let at = 1; at < stocks.observations.length; at++) {
        const previous = stocks.observations[at - 1]!;
        const current = stocks.observations[at]!;
        const { period } = current;
        if (previous.period.next.id !== period.id) {
          result.addGap(period, 'There is no stock for the period before.');
          continue;
        }
        let flags = stocks.inheritedFlags(current) | stocks.inheritedFlags(previous);
        let isEstimate = storedAdjustments.length === 0;
        terms[0] = summandOf(current);
        terms[1] = -summandOf(previous);
        for (let term = 0; term < storedAdjustments.length; term++) {
          const observation = storedAdjustments[term]!.at(period);
          const amount = observation ? summandOf(observation) : 0;
          flags |= storedAdjustments[term]!.inheritedFlags(observation);
          isEstimate ||= Number.isNaN(amount);
          terms[term + 2] = -amount || 0;
        }
        const value = sumAsDecimals(terms);
        // If neither stock can exist (OBS_STATUS M) and the adjustments are zero, the transactions cannot exist either.
        if (value === 0 && Number.isNaN(current.value) && Number.isNaN(previous.value))
          result.addValue(period, MISSING, flags, STATUS.cannotExist);
        else result.addValue(period, value, flags, isEstimate ? STATUS.estimate : STATUS.normal);
        if (!Number.isFinite(value)) result.addGap(period, 'Its stock, or the one before, is missing.');
      }
    },
    possibleInputs: (period) => [
      seriesRange(stock, period.previous, period),
      ...adjustments.map((adjustment) => seriesRange(adjustment, period)),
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
