/*
 * Derives the annual growth rate of an index, in percent: 100 * (index / index a year earlier - 1).
 *
 * Example: an index of 104 in 2023-03 and of 109.2 in 2024-03 gives 5 for 2024-03.
 */

import type { GrowthDerivation, SeriesRef } from '../../../model/families/derivation.js';
import { seriesRange, type CompilationMethod } from '../method.js';

/** Returns the method for one series of growth rates. A period gets no rate unless the index has it a year earlier. */
export function growthMethod(parameters: GrowthDerivation, { key }: SeriesRef): CompilationMethod {
  const index = parameters.index.apply(key);
  return {
    inputs: [index],
    derive(lookup, result) {
      const levels = lookup(index);
      for (const current of levels.observations) {
        const yearEarlier = levels.at(current.period.aYearEarlier);
        if (!yearEarlier) continue;
        const value = 100 * (current.value / yearEarlier.value - 1);
        result.addValue(current.period, value, levels.inheritedFlags(current) | levels.inheritedFlags(yearEarlier));
        if (!Number.isFinite(value))
          result.addGap(current.period, 'The index is missing, or that of a year earlier is missing or zero.');
      }
    },
    possibleInputs: (period) => [seriesRange(index, period), seriesRange(index, period.aYearEarlier)],
    formulaAt: (period) => ({
      text: '100 * (index / index a year earlier - 1)',
      operands: [
        { ...index, name: 'index', period },
        { ...index, name: 'index a year earlier', period: period.aYearEarlier },
      ],
    }),
  };
}
