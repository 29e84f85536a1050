import type { Secrecy } from './flags.js';
import { Period } from './period.js';

/** The base of an index that the gateway has chained. */
export interface IndexBase {
  readonly period: string;
  /** UNIT_INDEX_BASE as the compilation has left it, and as a compiler had set it, if one had. */
  readonly written: string;
  readonly wanted?: string;
}

/**
 * Hides the vintages that a derived value had before a commit, for good. They may rest on an input that stays hidden
 * after the value has been derived anew without it, and is free again.
 */
export type Seal = readonly [periodId: number, commitId: number, secrecy: Secrecy];

/** The ids of the first and the last of some periods in a row. */
export type Run = readonly [first: number, last: number];

/** Which observations of a series are derived. All its others were loaded. It is plain data, for the store. */
export interface Provenance {
  /** The commit of the last compilation. */
  readonly commitId: number;
  readonly runs: readonly Run[];
  /** The periods that have been derived at any time. */
  readonly ever: readonly Run[];
  readonly base?: IndexBase;
  /** For an index: from the earliest to the latest period that it has ever been chained from. */
  readonly anchors?: Run;
  readonly seals?: readonly Seal[];
}

export function isDerived(provenance: Provenance | undefined, { id }: Period): boolean {
  return provenance?.runs.some(([first, last]) => first <= id && id <= last) ?? false;
}

/** Takes what has periods, in order of time. */
export function runsOf(dated: Iterable<{ readonly period: Period }>): [number, number][] {
  const runs: [number, number][] = [];
  let last: Period | undefined;
  for (const { period } of dated) {
    if (last?.next.id === period.id) runs.at(-1)![1] = period.id;
    else runs.push([period.id, period.id]);
    last = period;
  }
  return runs;
}

export function* periodsIn(runs: readonly Run[]): Generator<Period> {
  for (const [first, last] of runs)
    for (let period = Period.fromId(first); period.id <= last; period = period.next) yield period;
}

/** What is left once some periods have been loaded or deleted. */
export function withoutPeriods(provenance: Provenance, ids: ReadonlySet<number>): Provenance {
  const kept = [...periodsIn(provenance.runs)].filter(({ id }) => !ids.has(id));
  return { ...provenance, runs: runsOf(kept.map((period) => ({ period }))) };
}

/** The periods that are in any of some runs, in order of time. */
export function joined(runs: readonly Run[]): Run[] {
  const all: [number, number][] = [];
  for (const [first, last] of runs.toSorted((a, b) => a[0] - b[0])) {
    const open = all.at(-1);
    if (open && first <= open[1]) open[1] = Math.max(open[1], last);
    else all.push([first, last]);
  }
  return all;
}

/** A seal that another one includes is dropped. */
export function withSeals(provenance: Provenance, more: readonly Seal[]): Provenance {
  const seals: Seal[] = [];
  const latestFirst = (a: Seal, b: Seal): number => a[0] - b[0] || b[1] - a[1] || b[2] - a[2];
  for (const seal of [...(provenance.seals ?? []), ...more].sort(latestFirst))
    if (seals.at(-1)?.[0] !== seal[0] || seals.at(-1)![2] < seal[2]) seals.push(seal);
  return { ...provenance, seals };
}
