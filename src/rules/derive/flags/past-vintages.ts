import type { LogEntry } from '../../../model/vintages/block.js';
import type { SeriesRef } from '../../../model/families/derivation.js';
import { Secrecy } from '../../../model/data/flags.js';
import type { Period } from '../../../model/data/period.js';
import type { Provenance } from '../../../model/vintages/provenance.js';
import { periodsIn } from '../../../model/data/period-ranges.js';
import type { Recipe } from '../method.js';
import { strictest, type Shift, type Shifts } from './flag-change.js';

export interface DerivedSeries extends SeriesRef {
  readonly recipe: Recipe;
  readonly provenance: Provenance;
}

/** The periods of a derived series in which any vintage may rest on something shifted, in order of time, with those shifts. */
export function reachedIn({ recipe, provenance }: DerivedSeries, shifts: Shifts): Map<Period, Shift[]> {
  const reached = new Map<Period, Shift[]>();
  for (const period of periodsIn(provenance.ever)) {
    const found: Shift[] = [];
    for (const span of recipe.reachOf(period, provenance)) found.push(...shifts.within(span));
    if (found.length > 0) reached.set(period, found);
  }
  return reached;
}

/**
 * What the shifts of its inputs mean for the vintages of a derived series that have been replaced or deleted. What
 * each of those rested on is not kept, so whatever it may have rested on counts, and no member gives another cover.
 */
export function shiftsOfThePast(
  { recipe }: DerivedSeries,
  reached: ReadonlyMap<Period, readonly Shift[]>,
  log: readonly LogEntry[],
): [Period, Shift][] {
  const replacedAt = replacementsIn(log);
  return [...reached].flatMap(([period, found]): [Period, Shift][] => {
    const [before, lowered] = [replacedAt.get(period.id), strictest(found.map((shift) => shift.lowered))];
    // A member that is freed may leave too few hidden.
    const circles = [...found.map((shift) => shift.raised), recipe.hasMembers ? lowered : Secrecy.public];
    const raised = before === undefined ? Secrecy.public : strictest(circles);
    return raised || lowered ? [[period, { raised, lowered, before: before ?? 0 }]] : [];
  });
}

/** By the id of a period, the last commit that has replaced or deleted a vintage of it. */
function replacementsIn(log: readonly LogEntry[]): Map<number, number> {
  const commits = new Map<number, number>();
  for (const { commitId, change } of log)
    for (const { period } of change.before!.observations) commits.set(period.id, commitId);
  return commits;
}
