import type { LogEntry } from '../../../model/vintages/block.js';
import type { SeriesRef } from '../../../model/families/derivation.js';
import { Confidentiality } from '../../../model/data/flags.js';
import type { Period } from '../../../model/data/period.js';
import type { Provenance } from '../../../model/vintages/provenance.js';
import { periodsIn } from '../../../model/data/period-ranges.js';
import type { CompilationMethod } from '../method.js';
import { strictest, type FlagChange, type FlagChangeLog } from './flag-change.js';

export interface DerivedSeries extends SeriesRef {
  readonly recipe: CompilationMethod;
  readonly provenance: Provenance;
}

/** The periods of a derived series in which any vintage may rest on something shifted, in order of time, with those shifts. */
export function affectedPeriods(
  { recipe, provenance }: DerivedSeries,
  shifts: FlagChangeLog,
): Map<Period, FlagChange[]> {
  const reached = new Map<Period, FlagChange[]>();
  for (const period of periodsIn(provenance.ever)) {
    const found: FlagChange[] = [];
    for (const span of recipe.possibleInputs(period, provenance)) found.push(...shifts.within(span));
    if (found.length > 0) reached.set(period, found);
  }
  return reached;
}

/**
 * What the shifts of its inputs mean for the vintages of a derived series that have been replaced or deleted. What
 * each of those rested on is not kept, so whatever it may have rested on counts, and no member gives another cover.
 */
export function pastVintageChanges(
  { recipe }: DerivedSeries,
  reached: ReadonlyMap<Period, readonly FlagChange[]>,
  log: readonly LogEntry[],
): [Period, FlagChange][] {
  const replacedAt = replacementsIn(log);
  return [...reached].flatMap(([period, found]): [Period, FlagChange][] => {
    const [before, lowered] = [replacedAt.get(period.id), strictest(found.map((shift) => shift.relaxedFrom))];
    // A member that is freed may leave too few hidden.
    const circles = [...found.map((shift) => shift.tightenedTo), recipe.hasMembers ? lowered : Confidentiality.free];
    const raised = before === undefined ? Confidentiality.free : strictest(circles);
    return raised || lowered
      ? [[period, { tightenedTo: raised, relaxedFrom: lowered, beforeCommit: before ?? 0 }]]
      : [];
  });
}

/** By the id of a period, the last commit that has replaced or deleted a vintage of it. */
function replacementsIn(log: readonly LogEntry[]): Map<number, number> {
  const commits = new Map<number, number>();
  for (const { commitId, change } of log)
    for (const { period } of change.before!.observations) commits.set(period.id, commitId);
  return commits;
}
