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

/** Which observations of a series are derived. All its others were loaded. It is plain data, for the store. */
export interface Provenance {
  /** The commit of the last compilation. */
  readonly commitId: number;
  /** The ids of the first and the last period of each unbroken run. */
  readonly runs: readonly (readonly [number, number])[];
  readonly base?: IndexBase;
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

export function* derivedPeriods({ runs }: Provenance): Generator<Period> {
  for (const [first, last] of runs)
    for (let period = Period.fromId(first); period.id <= last; period = period.next) yield period;
}

/** What is left once some periods have been loaded or deleted. */
export function withoutPeriods(provenance: Provenance, ids: ReadonlySet<number>): Provenance {
  const kept = [...derivedPeriods(provenance)].filter(({ id }) => !ids.has(id));
  return { ...provenance, runs: runsOf(kept.map((period) => ({ period }))) };
}
