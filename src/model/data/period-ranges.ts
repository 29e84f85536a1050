/*
 * Holds a set of periods compactly, as ranges of consecutive periods of one frequency. For example, January, February,
 * March and June make two ranges: January to March, and June to June.
 */

import { Period } from './period.js';

/** A range of consecutive periods, given by the ids of its first and its last period. Both ends are included. */
export type PeriodRange = readonly [first: number, last: number];

/** Whether a period lies in one of the ranges. The period must have the same frequency as the ranges. */
export function isInRanges(ranges: readonly PeriodRange[], { id }: Period): boolean {
  return ranges.some(([first, last]) => first <= id && id <= last);
}

/** Returns the ranges that cover exactly the periods of `items`. The items must be in order of time. */
export function toRanges(items: Iterable<{ readonly period: Period }>): [number, number][] {
  const ranges: [number, number][] = [];
  let previous: Period | undefined;
  for (const { period } of items) {
    if (previous?.next.id === period.id) ranges.at(-1)![1] = period.id;
    else ranges.push([period.id, period.id]);
    previous = period;
  }
  return ranges;
}

/** Yields every period of the ranges. */
export function* periodsIn(ranges: readonly PeriodRange[]): Generator<Period> {
  for (const [first, last] of ranges)
    for (let period = Period.fromId(first); period.id <= last; period = period.next) yield period;
}

/** Sorts ranges by time, and merges the ranges that overlap. Ranges that only follow each other stay separate. */
export function mergeRanges(ranges: readonly PeriodRange[]): PeriodRange[] {
  const merged: [number, number][] = [];
  for (const [first, last] of ranges.toSorted((a, b) => a[0] - b[0])) {
    const previous = merged.at(-1);
    if (previous && first <= previous[1]) previous[1] = Math.max(previous[1], last);
    else merged.push([first, last]);
  }
  return merged;
}
