/*
 * Works out which past vintages of a derived series must be hidden when the flag of an input changes. The store does
 * not record what a replaced value was calculated from, so every observation that it may have used counts as an input.
 *
 * Example: commit 5 derives the transactions of 2024-03, and commit 9 replaces them. Commit 12 flags the stock of
 * 2024-02 as C. The vintages of those transactions from before commit 9 are now hidden, as `asOf` would reveal the
 * stock.
 */

import { Confidentiality } from '../../../model/data/flags.js';
import { periodsIn } from '../../../model/data/period-ranges.js';
import type { Period } from '../../../model/data/period.js';
import type { SeriesRef } from '../../../model/families/derivation.js';
import type { LogEntry } from '../../../model/vintages/block.js';
import type { Provenance } from '../../../model/vintages/provenance.js';
import type { CompilationMethod } from '../method.js';
import { strictest, type FlagChange, type FlagChangeLog } from './flag-change.js';

/** A derived series, with the method that calculates it and the record of its compilations. */
export interface DerivedSeries extends SeriesRef {
  readonly method: CompilationMethod;
  readonly provenance: Provenance;
}

/**
 * Returns the periods of a derived series in which some vintage may have used an observation whose flag has changed.
 * The periods are in order of time, and each comes with the changes that affect it.
 */
export function findAffectedPeriods(
  { method, provenance }: DerivedSeries,
  flagChanges: FlagChangeLog,
): Map<Period, FlagChange[]> {
  const affected = new Map<Period, FlagChange[]>();
  for (const period of periodsIn(provenance.ever)) {
    const changes: FlagChange[] = [];
    for (const range of method.possibleInputs(period, provenance)) changes.push(...flagChanges.within(range));
    if (changes.length > 0) affected.set(period, changes);
  }
  return affected;
}

/**
 * Turns the flag changes of a derived series' inputs into flag changes of its own replaced or deleted vintages.
 * Those vintages take the strictest new level. `MinimumCountRule` cannot exempt an aggregate here, because it is not
 * known which members each vintage had. A relaxed flag frees no vintage, but it is passed on in `relaxedFrom`, since
 * callers may now be able to work the derived value out.
 */
export function findPastVintageChanges(
  { method }: DerivedSeries,
  affected: ReadonlyMap<Period, readonly FlagChange[]>,
  log: readonly LogEntry[],
): [Period, FlagChange][] {
  const lastReplacements = findLastReplacements(log);
  return [...affected].flatMap(([period, changes]): [Period, FlagChange][] => {
    const replacedAt = lastReplacements.get(period.id);
    const relaxedFrom = strictest(changes.map((change) => change.relaxedFrom));
    // Relaxing a member's flag hides an aggregate at the member's old level, because too few members may remain hidden.
    const levels = [
      ...changes.map((change) => change.tightenedTo),
      method.hasMembers ? relaxedFrom : Confidentiality.free,
    ];
    const tightenedTo = replacedAt === undefined ? Confidentiality.free : strictest(levels);
    return tightenedTo || relaxedFrom ? [[period, { tightenedTo, relaxedFrom, beforeCommit: replacedAt ?? 0 }]] : [];
  });
}

/** Maps the id of each period to the last commit that replaced or deleted its observation. */
export function findLastReplacements(log: readonly LogEntry[]): Map<number, number> {
  const commits = new Map<number, number>();
  for (const { commitId, change } of log)
    for (const { period } of change.before!.observations) commits.set(period.id, commitId);
  return commits;
}
