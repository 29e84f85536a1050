/*
 * Frees the derived values that have only been waiting for the embargo of an input to end. It changes flags, and never
 * values. Where it is in doubt, a value stays hidden until the next compilation.
 *
 * Example: June's stock is embargoed until 10:00, and June's transactions are compiled at 09:00. They are freed at
 * 10:00. If the stock was revised at 09:30, they stay hidden, because they would reveal a stock that was never
 * published.
 */

import { EMBARGO } from '../../../model/data/embargo.js';
import type { Observation } from '../../../model/data/series.js';
import { sameValue } from '../../../model/data/value.js';
import type { SeriesRef } from '../../../model/families/derivation.js';
import type { Structure } from '../../../model/structures/structure.js';
import { isDerived } from '../../../model/vintages/provenance.js';
import { InheritedFlag, obsConfFromFlags } from '../input-series.js';
import type { Operand } from '../method.js';
import { obsConfId } from '../result.js';
import type { InputVintages } from './current-values.js';
import type { DerivedSeries } from './past-vintages.js';

/**
 * Returns the derived observations whose inputs are no longer embargoed, in order of time. Each gets the strictest flag
 * that its inputs had at the compilation or have now. Only a compilation applies `MinimumCountRule`. `isDerivedSeries`
 * tells whether an input is derived itself, in which case its earlier vintages may be locked.
 */
export function endDerivedEmbargoes(
  series: DerivedSeries,
  structure: Structure,
  vintages: InputVintages,
  isDerivedSeries: (input: SeriesRef) => boolean,
): Observation[] {
  const { method, provenance } = series;
  const flagId = obsConfId(structure)!;
  const waiting = vintages
    .current(series)
    .observations.filter(
      ({ period, attributes }) => attributes.get(flagId) === EMBARGO.derived && isDerived(provenance, period),
    );
  const freed = new Map<number, Observation>();
  const flagsOf = (operand: Operand): number => {
    const atCompilation = vintages.atCompilation(operand);
    const current = vintages.current(operand);
    const isOwn = operand.flow === series.flow && operand.key.text === series.key.text;
    const used = atCompilation.at(operand.period);
    const latest = (isOwn ? freed.get(operand.period.id) : undefined) ?? current.at(operand.period);
    const flagsThen = atCompilation.inheritedFlags(used);
    const flags = (flagsThen & ~InheritedFlag.embargoed) | current.inheritedFlags(latest);
    // Values are only compared where that is needed, because the outcome shows whether a hidden value has been revised.
    const mayStayHidden = (flagsThen & InheritedFlag.embargoed) !== 0 || isDerivedSeries(operand);
    if (!used || !mayStayHidden || flags & InheritedFlag.confidential) return flags;
    return latest && sameValue(used.value, latest.value) ? flags : InheritedFlag.embargoed;
  };
  // An index is chained in both directions from its base, so it needs a pass each way.
  for (const observation of provenance.base ? [...waiting, ...waiting.toReversed()] : waiting) {
    const { period, attributes } = observation;
    if (freed.has(period.id)) continue;
    const { operands } = method.formulaAt(period, vintages.atCompilation, provenance);
    const flags = operands.reduce((all, operand) => all | flagsOf(operand), 0);
    if (flags & InheritedFlag.embargoed) continue;
    freed.set(period.id, { ...observation, attributes: attributes.set(flagId, obsConfFromFlags(flags)) });
  }
  return [...freed.values()].sort((a, b) => a.period.id - b.period.id);
}
