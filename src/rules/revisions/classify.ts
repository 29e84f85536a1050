import { OBS_STATUS, STATUS } from '../../model/data/flags.js';
import { frankfurtDay } from '../../model/data/frankfurt-time.js';
import { Period, type Frequency } from '../../model/data/period.js';
import type { Change } from '../../model/transmissions/receipt.js';
import type { Observation } from '../../model/data/series.js';
import { sameValue } from '../../model/data/value.js';

/** The latest period that has ended, and the one before it. */
export interface RecentPeriods {
  readonly current: Period;
  readonly previous: Period;
}

/** The current and the previous period of each frequency at an instant, in Frankfurt time. */
export function recentPeriodsAt(now: Date): (frequency: Frequency) => RecentPeriods {
  const today = frankfurtDay(now);
  const known: Partial<Record<Frequency, RecentPeriods>> = {};
  const find = (frequency: Frequency): RecentPeriods => {
    const current = Period.containing(frequency, today).previous;
    return { current, previous: current.previous };
  };
  return (frequency) => (known[frequency] ??= find(frequency));
}

export function isProvisional(observation: Observation): boolean {
  return observation.attributes.get(OBS_STATUS) === STATUS.provisional;
}

/** The class of an observation, given how a transmission leaves it and how it was stored. */
export function classify(sent: Observation | undefined, stored: Observation | undefined, previous: Period): Change {
  if (!sent) return 'deleted';
  if (!stored) return 'new';
  if (sameValue(sent.value, stored.value)) return sent.attributes.equals(stored.attributes) ? 'unchanged' : 'reflagged';
  if (isProvisional(stored)) return 'finalised';
  return sent.period.isBefore(previous) ? 'extraordinary' : 'ordinary';
}
