import { OBS_CONF_BY_LEVEL } from '../../../model/data/flags.js';
import { groupBy } from '../../../model/group-by.js';
import type { Period } from '../../../model/data/period.js';
import { isDerived } from '../../../model/vintages/provenance.js';
import type { Observation } from '../../../model/data/series.js';
import type { Structure } from '../../../model/structures/structure.js';
import { seriesRange, type Operand } from '../method.js';
import { obsConfId } from '../result.js';
import type { DerivedSeries } from './past-vintages.js';
import { flagChange, strictest, type FlagChangeLog } from './flag-change.js';
import { MinimumCountRule } from '../aggregate-rule.js';
import { FLAGS_BY_LEVEL, confidentialityFromFlags, type InputLookup } from '../input-series.js';

/** A derived series and its inputs at two moments. */
export interface InputVintages {
  /** At its last compilation, which its values rest on. */
  readonly atCompilation: InputLookup;
  /** With the deleted observations too. */
  readonly current: InputLookup;
}

/** What is known of an operand's flags. */
interface OperandFlags {
  readonly operand: Operand;
  /** Its value at the compilation. */
  readonly value: number;
  /** The traits that have hidden that value all along, and those that have at some time. */
  readonly always: number;
  readonly ever: number;
  /** Whether it is flagged more strictly than an input that has been freed, and so may be worked out. */
  readonly isExposed: boolean;
}

/** Of some periods, the current values that the shifts leave too open, with their stricter flags. Nothing is freed here. */
export function tightenDerivedFlags(
  series: DerivedSeries,
  periods: readonly Period[],
  structure: Structure,
  moments: InputVintages,
  shifts: FlagChangeLog,
): Observation[] {
  const { recipe, provenance } = series;
  const raised = new Map<number, Observation>();
  const formulas = periods.flatMap((period) => {
    const observation = isDerived(provenance, period) && moments.current(series).at(period);
    return observation ? { observation, ...recipe.formulaAt(period, moments.atCompilation, provenance) } : [];
  });
  // An index is chained in both directions.
  for (const { observation, operands } of provenance.base ? [...formulas, ...formulas.toReversed()] : formulas) {
    const { period, attributes } = raised.get(observation.period.id) ?? observation;
    if (operands.every((operand) => shifts.within(seriesRange(operand, operand.period)).length === 0)) continue;
    const judged = operands.map((operand) => operandFlags(operand, moments, shifts, provenance.commitId));
    const level = confidentialityFromFlags(
      recipe.hasMembers && !judged.some(({ isExposed }) => isExposed)
        ? aggregateFlags(judged)
        : judged.reduce((all, { ever: possible }) => all | possible, 0),
    );
    if (level <= structure.confidentialityOf(attributes)) continue;
    raised.set(period.id, {
      ...observation,
      attributes: attributes.set(obsConfId(structure)!, OBS_CONF_BY_LEVEL[level]),
    });
    shifts.add(series, period, flagChange(structure.confidentialityOf(attributes), level));
  }
  return [...raised.values()].sort((a, b) => a.period.id - b.period.id);
}

function operandFlags(
  operand: Operand,
  { atCompilation: then, current: now }: InputVintages,
  shifts: FlagChangeLog,
  compiledAt: number,
): OperandFlags {
  const [{ period }, earlier, current] = [operand, then(operand), now(operand)];
  const [used, found] = [earlier.at(period), shifts.within(seriesRange(operand, period))];
  const [had, has] = [earlier.inheritedFlags(used), current.inheritedFlags(current.at(period))];
  const sealed = strictest(
    found.filter(({ beforeCommit: before }) => before > compiledAt).map(({ tightenedTo: raised }) => raised),
  );
  return {
    operand,
    value: used?.value ?? NaN,
    always: had & has,
    ever: had | has | FLAGS_BY_LEVEL[sealed]!,
    isExposed: found.some(({ relaxedFrom: lowered }) => lowered > 0 && lowered <= confidentialityFromFlags(has)),
  };
}

/** A member that has been hidden only since the compilation gives no cover: the value that was used may be known. */
function aggregateFlags(judged: readonly OperandFlags[]): number {
  const hidden = new MinimumCountRule();
  for (const own of groupBy(judged, ({ operand }) => operand.member).values()) {
    const used = own.filter(({ operand }) => !operand.isUnused);
    const counts = used[0] === own[0] && !used.some(({ value }, at) => Number.isNaN(value) || (at > 0 && value === 0));
    hidden.add(
      counts ? used.reduce((all, { always: sure }) => all | sure, 0) : 0,
      own.reduce((all, { ever: possible }) => all | possible, 0),
    );
  }
  return hidden.traits;
}
