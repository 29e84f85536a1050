import type { GrowthDerivation, SeriesRef } from '../../../model/families/derivation.js';
import { seriesRange, type CompilationMethod } from '../method.js';

/** The growth of an index over a year, in percent. */
export function growthMethod(method: GrowthDerivation, { key }: SeriesRef): CompilationMethod {
  const index = method.index.of(key);
  return {
    inputs: [index],
    derive(tracks, result) {
      const track = tracks(index);
      for (const now of track.observations) {
        const before = track.at(now.period.aYearEarlier);
        if (!before) continue;
        const value = 100 * (now.value / before.value - 1);
        result.addValue(now.period, value, track.inheritedFlags(now) | track.inheritedFlags(before));
        if (!Number.isFinite(value))
          result.addGap(now.period, 'The index is missing, or that of a year earlier is missing or zero.');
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
