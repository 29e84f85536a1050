/*
 * Tells a value that has been provisional from the start from one that was flagged P later. Only the first kind can be
 * finalised, which the revision policy does not count as a revision.
 *
 * Example: a reporter sends 100 for March with OBS_STATUS A. A year later it sends 100 again with OBS_STATUS P, and
 * then 104. March has had a final value, so going to 104 is an extraordinary revision.
 */

import type { Period } from '../../model/data/period.js';
import { observationAt, type Observation } from '../../model/data/series.js';
import { NOT_SENT, sameValue } from '../../model/data/value.js';
import { sentValueOf, type SentRow } from '../../model/transmissions/sent-rows.js';
import type { Block, LogEntry } from '../../model/vintages/block.js';
import { hasProvisionalStatus, isProvisional } from './classify.js';

/** Returns the first period in which the rows give another value to a provisional observation, if there is one. */
export function findFirstRevisedProvisional(stored: Block, unpackRows: () => readonly SentRow[]): Period | undefined {
  // Most series have no provisional value, and their observations need not be unpacked to see that.
  if (stored.attributeSets?.some(hasProvisionalStatus) === false) return undefined;
  const provisional = stored.observations.filter(isProvisional);
  if (provisional.length === 0) return undefined;
  let first: Period | undefined;
  for (const row of unpackRows()) {
    const before = row.period && observationAt(provisional, row.period);
    if (!before || sentValueOf(row) === NOT_SENT || sameValue(sentValueOf(row), before.value)) continue;
    if (!first || before.period.id < first.id) first = before.period;
  }
  return first;
}

/**
 * Tells whether a series' log has a final value for a period, even one that has since been revised or deleted.
 * A missing value is not final: the figure that follows it is the first one sent.
 */
export function hasBeenFinal(log: readonly LogEntry[], period: Period): boolean {
  const isFinalIn = (observations: readonly Observation[]): boolean => {
    const version = observationAt(observations, period);
    return version !== undefined && !Number.isNaN(version.value) && !isProvisional(version);
  };
  return log.some(({ change }) => isFinalIn(change.observations) || isFinalIn(change.before!.observations));
}
