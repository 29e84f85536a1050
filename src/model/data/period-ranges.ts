import { Period } from './period.js';

/** The ids of the first and the last of some periods in a row. */
export type PeriodRange = readonly [first: number, last: number];

/** The period must have the frequency of the runs. */
export function isIn(runs: readonly PeriodRange[], { id }: Period): boolean {
  return runs.some(([first, last]) => first <= id && id <= last);
}

/** Takes what has periods, in order of time. */
export function rangesOf(dated: Iterable<{ readonly period: Period }>): [number, number][] {
  const runs: [number, number][] = [];
  let last: Period | undefined;
  for (const { period } of dated) {
    if (last?.next.id === period.id) runs.at(-1)![1] = period.id;
    else runs.push([period.id, period.id]);
    last = period;
  }
  return runs;
}

export function* periodsIn(runs: readonly PeriodRange[]): Generator<Period> {
  for (const [first, last] of runs)
    for (let period = Period.fromId(first); period.id <= last; period = period.next) yield period;
}

/** The periods that are in any of some runs, in order of time. */
export function mergeRanges(runs: readonly PeriodRange[]): PeriodRange[] {
  const all: [number, number][] = [];
  for (const [first, last] of runs.toSorted((a, b) => a[0] - b[0])) {
    const open = all.at(-1);
    if (open && first <= open[1]) open[1] = Math.max(open[1], last);
    else all.push([first, last]);
  }
  return all;
}
