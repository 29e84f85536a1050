/*
 * Tightens the OBS_CONF of current derived values when the flag of an input changes. This happens in the commit that
 * changes the flag, because the next compilation may be days away. past-vintages.ts does the same for replaced values.
 *
 * Example: a reporter changes its stock of 2024-03 from F to C. Its transactions of 2024-03 and 2024-04 were calculated
 * from that stock, so both become C. The euro-area stock of 2024-03 becomes C too, unless three of its members have
 * been confidential since the last compilation.
 */

import type { Period } from '../../../model/data/period.js';
import type { Observation } from '../../../model/data/series.js';
import { groupBy } from '../../../model/group-by.js';
import type { Structure } from '../../../model/structures/structure.js';
import { isDerived } from '../../../model/vintages/provenance.js';
import { MinimumCountRule } from '../aggregate-rule.js';
import {
  confidentialityFromFlags,
  FLAGS_BY_LEVEL,
  InheritedFlag,
  obsConfFromFlags,
  type InputLookup,
} from '../input-series.js';
import { seriesRange, type Operand } from '../method.js';
import { obsConfId } from '../result.js';
import { describeFlagChange, strictest, type FlagChangeLog } from './flag-change.js';
import type { DerivedSeries } from './past-vintages.js';

/** Gives a derived series and its inputs at two points in time. */
export interface InputVintages {
  /** The series as they stood at the last compilation. The derived values were calculated from these. */
  readonly atCompilation: InputLookup;
  /** The series as they stand now. Deleted observations are included, with their last flags. */
  readonly current: InputLookup;
}

/** How an operand was flagged at the last compilation and is flagged now, in `InheritedFlag` bits. */
interface OperandFlags {
  readonly operand: Operand;
  /** The value that the compilation read, or NaN if it was missing or absent. */
  readonly value: number;
  /** The flags that the operand had at the compilation and still has. */
  readonly always: number;
  /** The flags that it had then, has now, or that this commit puts on the vintage which the compilation read. */
  readonly ever: number;
  /**
   * Whether callers may be able to work the operand out despite its flag. That is so for a derived operand when the
   * flag of one of its own inputs is relaxed, because the operand keeps its flag until the next compilation.
   */
  readonly isExposed: boolean;
}

/**
 * Returns the derived observations among `periods` that need a stricter OBS_CONF, each with its new flag, in order of
 * time. It also adds each change to `flagChanges`, so that the change reaches whatever is derived from this series.
 * No flag is relaxed here: only the next compilation does that.
 */
export function tightenDerivedFlags(
  series: DerivedSeries,
  periods: readonly Period[],
  structure: Structure,
  vintages: InputVintages,
  flagChanges: FlagChangeLog,
): Observation[] {
  const { method, provenance } = series;
  const tightened = new Map<number, Observation>();
  const formulas = periods.flatMap((period) => {
    const observation = isDerived(provenance, period) && vintages.current(series).at(period);
    return observation ? { observation, ...method.formulaAt(period, vintages.atCompilation, provenance) } : [];
  });
  // An index passes a flag from period to period, in both directions from its base. So it needs a pass each way.
  for (const { observation, operands } of provenance.base ? [...formulas, ...formulas.toReversed()] : formulas) {
    const { period, attributes } = tightened.get(observation.period.id) ?? observation;
    if (operands.every((operand) => flagChanges.within(seriesRange(operand, operand.period)).length === 0)) continue;
    const flags = operands.map((operand) => readOperandFlags(operand, vintages, flagChanges, provenance.commitId));
    // The minimum count relies on hidden members being unknown. If one is exposed, the strictest flag applies instead.
    const needed =
      method.hasMembers && !flags.some(({ isExposed }) => isExposed)
        ? applyMinimumCount(flags)
        : flags.reduce((all, { ever }) => all | ever, 0);
    const level = confidentialityFromFlags(needed);
    // A secondary mark does not count here, because it may be lifted later.
    if (level <= structure.flagLevelOf(attributes)) continue;
    tightened.set(period.id, {
      ...observation,
      attributes: attributes.set(obsConfId(structure)!, obsConfFromFlags(needed)),
    });
    flagChanges.add(series, period, describeFlagChange(structure.flagLevelOf(attributes), level));
  }
  return [...tightened.values()].sort((a, b) => a.period.id - b.period.id);
}

function readOperandFlags(
  operand: Operand,
  vintages: InputVintages,
  flagChanges: FlagChangeLog,
  compilationCommitId: number,
): OperandFlags {
  const { period } = operand;
  const atCompilation = vintages.atCompilation(operand);
  const current = vintages.current(operand);
  const used = atCompilation.at(period);
  const changes = flagChanges.within(seriesRange(operand, period));
  // If the operand was embargoed at the compilation, the result is still hidden, or has been freed together with it.
  const flagsThen = atCompilation.inheritedFlags(used) & ~InheritedFlag.embargoed;
  const flagsNow = current.inheritedFlags(current.at(period));
  const levelOfUsedVintage = strictest(
    changes.filter(({ beforeCommit }) => beforeCommit > compilationCommitId).map(({ tightenedTo }) => tightenedTo),
  );
  return {
    operand,
    value: used?.value ?? NaN,
    always: flagsThen & flagsNow,
    ever: flagsThen | flagsNow | FLAGS_BY_LEVEL[levelOfUsedVintage]!,
    isExposed: changes.some(({ relaxedFrom }) => relaxedFrom > 0 && relaxedFrom <= confidentialityFromFlags(flagsNow)),
  };
}

/**
 * Returns the flags that an area's aggregate needs under `MinimumCountRule`. A hidden member counts towards the minimum
 * only if it was hidden at the last compilation too. Otherwise callers may have seen the value that was used.
 */
function applyMinimumCount(operands: readonly OperandFlags[]): number {
  const minimumCount = new MinimumCountRule();
  for (const ofMember of groupBy(operands, ({ operand }) => operand.member).values()) {
    // A member's first operand is its value, and the others are weights. The member adds nothing to the aggregate if
    // its value is unused or missing, or if its weight is missing or zero.
    const used = ofMember.filter(({ operand }) => !operand.isUnused);
    const contributes =
      used[0] === ofMember[0] && !used.some(({ value }, at) => Number.isNaN(value) || (at > 0 && value === 0));
    minimumCount.add(
      contributes ? used.reduce((all, { always }) => all | always, 0) : 0,
      ofMember.reduce((all, { ever }) => all | ever, 0),
    );
  }
  return operands.reduce((all, { ever }) => all | (ever & InheritedFlag.embargoed), minimumCount.flags);
}
