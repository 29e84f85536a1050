import type { Attributes } from './attributes.js';
import { OBS_STATUS, STATUS, UNIT_IDS } from './flags.js';
import type { Key } from './key.js';
import type { Period } from './period.js';

/** The value of a series in one period, with the attributes at observation level. */
export interface Observation {
  readonly period: Period;
  /** A finite number, or `MISSING`. */
  readonly value: number;
  readonly attributes: Attributes;
}

/** A time series with its attributes and observations. */
export interface Series {
  readonly key: Key;
  /** The series' own attributes, and those of the partial keys that it falls under, such as its sibling group. */
  readonly attributes: Attributes;
  /** The observations, in order of time. */
  readonly observations: readonly Observation[];
}

/** Finds the observation of a period by binary search. The list must be in order of time. */
export function observationAt(observations: readonly Observation[], period: Period): Observation | undefined {
  let low = 0;
  let high = observations.length - 1;
  while (low <= high) {
    const middle = (low + high) >>> 1;
    const found = observations[middle]!;
    if (found.period.id === period.id) return found;
    if (found.period.id < period.id) low = middle + 1;
    else high = middle - 1;
  }
  return undefined;
}

/**
 * Returns the value with which an observation enters a sum. A missing value with OBS_STATUS `M` (cannot exist) counts
 * as zero. Any other missing value stays missing.
 */
export function summandOf({ value, attributes }: Observation): number {
  return Number.isNaN(value) && attributes.get(OBS_STATUS) === STATUS.cannotExist ? 0 : value;
}

/** Describes the scale of a series' values, such as "UNIT EUR, UNIT_MULT 6". Equal scales give the same text. */
export function describeScale(attributes: Attributes): string {
  return UNIT_IDS.map((id) => `${id} ${attributes.get(id) ?? 'none'}`).join(', ');
}
