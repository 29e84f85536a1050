import type { LogEntry } from '../../model/block.js';
import type { SeriesRef } from '../../model/derivation.js';
import { Secrecy } from '../../model/flags.js';
import type { Period } from '../../model/period.js';
import { periodsIn, type Provenance } from '../../model/provenance.js';
import type { Recipe } from './recipe.js';
import { spanOf, strictest, type Shift, type Shifts } from './shift.js';
import type { Tracks } from './track.js';

export interface DerivedSeries extends SeriesRef {
  readonly recipe: Recipe;
  readonly provenance: Provenance;
}

/**
 * What the shifts of its inputs mean for the vintages of a derived series that have been replaced or deleted. What
 * each of those rested on is not kept, so whatever it may have rested on counts, and no member gives another cover.
 * `tracks` has deleted observations too.
 */
export function shiftsOfThePast(
  { recipe, provenance }: DerivedSeries,
  log: readonly LogEntry[],
  tracks: Tracks,
  shifts: Shifts,
): [Period, Shift][] {
  const replacedAt = replacementsIn(log);
  return [...periodsIn(provenance.ever)].flatMap((period): [Period, Shift][] => {
    const { operands } = recipe.formulaAt(period, tracks, provenance);
    const found = (recipe.reachOf?.(period, provenance) ?? operands.map(spanOf)).flatMap((span) => shifts.within(span));
    const lowered = strictest(found.map((shift) => shift.lowered));
    const before = replacedAt.get(period.id);
    // A member that is freed may leave too few hidden.
    const circles = [...found.map((shift) => shift.raised), operands[0]?.member ? lowered : Secrecy.public];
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
