/*
 * Puts each observation of a transmission into the class that the receipt counts and the revision policy acts on.
 *
 * Example: on 21 October the current month is September, and the previous one is August. Another value for either is an
 * ordinary revision, and another value for July is an extraordinary one.
 */

import type { Attributes } from '../../model/data/attributes.js';
import { OBS_STATUS, STATUS } from '../../model/data/flags.js';
import { frankfurtDay } from '../../model/data/frankfurt-time.js';
import { Period, type Frequency } from '../../model/data/period.js';
import type { Observation } from '../../model/data/series.js';
import { sameValue } from '../../model/data/value.js';
import type { RevisionClass } from '../../model/transmissions/receipt.js';

/** The current period, which is the latest that has ended, and the period before it. */
export interface RecentPeriods {
  readonly current: Period;
  readonly previous: Period;
}

/** Returns a function that gives the current and the previous period of any frequency, at `now` in Frankfurt time. */
export function recentPeriodsAt(now: Date): (frequency: Frequency) => RecentPeriods {
  const today = frankfurtDay(now);
  const cache: Partial<Record<Frequency, RecentPeriods>> = {};
  const find = (frequency: Frequency): RecentPeriods => {
    const current = Period.containing(frequency, today).previous;
    return { current, previous: current.previous };
  };
  return (frequency) => (cache[frequency] ??= find(frequency));
}

/** Returns whether an observation has OBS_STATUS P. */
export function isProvisional(observation: Observation): boolean {
  return hasProvisionalStatus(observation.attributes);
}

/** Returns whether an observation's attributes have OBS_STATUS P. */
export function hasProvisionalStatus(attributes: Attributes): boolean {
  return attributes.get(OBS_STATUS) === STATUS.provisional;
}

/**
 * Returns the class of an observation. `sent` is the observation as the transmission leaves it, or undefined if it is
 * deleted. `previous` is the period before the current one. `hasBeenFinal` tells whether a period has ever had a final
 * value, in which case a later OBS_STATUS P does not count.
 */
export function classify(
  sent: Observation | undefined,
  stored: Observation | undefined,
  previous: Period,
  hasBeenFinal?: (period: Period) => boolean,
): RevisionClass {
  if (!sent) return 'deleted';
  if (!stored) return 'new';
  if (sameValue(sent.value, stored.value)) return sent.attributes.equals(stored.attributes) ? 'unchanged' : 'reflagged';
  if (isProvisional(stored) && !hasBeenFinal?.(stored.period)) return 'finalised';
  return sent.period.isBefore(previous) ? 'extraordinary' : 'ordinary';
}
