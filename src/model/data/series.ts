import type { Attributes } from './attributes.js';
import { OBS_STATUS, STATUS, UNIT_IDS } from './flags.js';
import type { Key } from './key.js';
import type { Period } from './period.js';

export interface Observation {
  readonly period: Period;
  /** Finite, or `MISSING`. */
  readonly value: number;
  readonly attributes: Attributes;
}

export interface Series {
  readonly key: Key;
  /** Its own, and those of the partial keys that it falls under. */
  readonly attributes: Attributes;
  /** In order of time. */
  readonly observations: readonly Observation[];
}

/** Finds the observation of a period in a list that is in order of time. */
export function observationAt(observations: readonly Observation[], period: Period): Observation | undefined {
  let [low, high] = [0, observations.length - 1];
  while (low <= high) {
    const middle = (low + high) >>> 1;
    const found = observations[middle]!;
    if (found.period.id === period.id) return found;
    if (found.period.id < period.id) low = middle + 1;
    else high = middle - 1;
  }
  return undefined;
}

/** A value for a sum: one that cannot exist is zero, and any other that is missing stays so. */
export function summandOf({ value, attributes }: Observation): number {
  return Number.isNaN(value) && attributes.get(OBS_STATUS) === STATUS.cannotExist ? 0 : value;
}

/** The scale of a series' values, in words. */
export function scaleOf(attributes: Attributes): string {
  return UNIT_IDS.map((id) => `${id} ${attributes.get(id) ?? 'none'}`).join(', ');
}
