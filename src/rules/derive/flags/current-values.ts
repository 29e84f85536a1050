import { FLAGS } from '../../../model/data/flags.js';
import { groupBy } from '../../../model/group-by.js';
import type { Period } from '../../../model/data/period.js';
import { isDerived } from '../../../model/vintages/provenance.js';
import type { Observation } from '../../../model/data/series.js';
import type { Structure } from '../../../model/structures/structure.js';
import type { Operand } from '../method.js';
import { flagOf } from '../result.js';
import type { DerivedSeries } from './past-vintages.js';
import { shiftOf, spanOf, strictest, type Shifts } from './flag-change.js';
import { HiddenMembers } from '../aggregate-rule.js';
import { OF_SECRECY, secrecyIn, type Tracks } from '../input-series.js';

/** A derived series and its inputs at two moments. */
export interface Moments {
  /** At its last compilation, which its values rest on. */
  readonly then: Tracks;
  /** With the deleted observations too. */
  readonly now: Tracks;
}

/** What is known of an operand's flags. */
interface Judged {
  readonly operand: Operand;
  /** Its value at the compilation. */
  readonly value: number;
  /** The traits that have hidden that value all along, and those that have at some time. */
  readonly sure: number;
  readonly possible: number;
  /** Whether it is flagged more strictly than an input that has been freed, and so may be worked out. */
  readonly isExposed: boolean;
}

/** Of some periods, the current values that the shifts leave too open, with their stricter flags. Nothing is freed here. */
export function reflag(
  series: DerivedSeries,
  periods: readonly Period[],
  structure: Structure,
  moments: Moments,
  shifts: Shifts,
): Observation[] {
  const { recipe, provenance } = series;
  const raised = new Map<number, Observation>();
  const formulas = periods.flatMap((period) => {
    const observation = isDerived(provenance, period) && moments.now(series).at(period);
    return observation ? { observation, ...recipe.formulaAt(period, moments.then, provenance) } : [];
  });
  // An index is chained in both directions.
  for (const { observation, operands } of provenance.base ? [...formulas, ...formulas.toReversed()] : formulas) {
    const { period, attributes } = raised.get(observation.period.id) ?? observation;
    if (operands.every((operand) => shifts.within(spanOf(operand, operand.period)).length === 0)) continue;
    const judged = operands.map((operand) => judge(operand, moments, shifts, provenance.commitId));
    const secrecy = secrecyIn(
      recipe.hasMembers && !judged.some(({ isExposed }) => isExposed)
        ? ofMembers(judged)
        : judged.reduce((all, { possible }) => all | possible, 0),
    );
    if (secrecy <= structure.secrecyOf(attributes)) continue;
    raised.set(period.id, { ...observation, attributes: attributes.set(flagOf(structure)!, FLAGS[secrecy]) });
    shifts.add(series, period, shiftOf(structure.secrecyOf(attributes), secrecy));
  }
  return [...raised.values()].sort((a, b) => a.period.id - b.period.id);
}

function judge(operand: Operand, { then, now }: Moments, shifts: Shifts, compiledAt: number): Judged {
  const [{ period }, earlier, current] = [operand, then(operand), now(operand)];
  const [used, found] = [earlier.at(period), shifts.within(spanOf(operand, period))];
  const [had, has] = [earlier.traitsOf(used), current.traitsOf(current.at(period))];
  const sealed = strictest(found.filter(({ before }) => before > compiledAt).map(({ raised }) => raised));
  return {
    operand,
    value: used?.value ?? NaN,
    sure: had & has,
    possible: had | has | OF_SECRECY[sealed]!,
    isExposed: found.some(({ lowered }) => lowered > 0 && lowered <= secrecyIn(has)),
  };
}

/** A member that has been hidden only since the compilation gives no cover: the value that was used may be known. */
function ofMembers(judged: readonly Judged[]): number {
  const hidden = new HiddenMembers();
  for (const own of groupBy(judged, ({ operand }) => operand.member).values()) {
    const used = own.filter(({ operand }) => !operand.isSpare);
    const counts = used[0] === own[0] && !used.some(({ value }, at) => Number.isNaN(value) || (at > 0 && value === 0));
    hidden.add(
      counts ? used.reduce((all, { sure }) => all | sure, 0) : 0,
      own.reduce((all, { possible }) => all | possible, 0),
    );
  }
  return hidden.traits;
}
