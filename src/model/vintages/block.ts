/*
 * Blocks, and how a key's state follows from its changes. The store keeps one change block for each key and commit (the
 * log), and one block with the key's current state. For example:
 *
 *   commit 1 sends  Jan = 10, Feb = 20      the state is Jan = 10, Feb = 20
 *   commit 2 sends  Feb = 21, Mar = 30      the state is Jan = 10, Feb = 21, Mar = 30
 *
 * The change of commit 2 also records the value that it overwrote, Feb = 20. So the state after commit 1 can be found
 * in two ways: `replay` applies the log from its start, and `rewind` undoes commit 2 in the current state.
 */

import { Attributes } from '../data/attributes.js';
import type { Period } from '../data/period.js';
import { observationAt, type Observation } from '../data/series.js';

/** What is stored under one key at one moment: a series, or the attributes of a partial key. */
export interface Vintage {
  /**
   * False if the series has been deleted. `attributes` then holds only what outlives a deletion, such as AVAILABILITY.
   */
  readonly exists: boolean;
  /** All attributes that are attached to this very key. They are absent in a change that does not alter them. */
  readonly attributes?: Attributes;
  /** The observations, in order of time. A change lists only the observations that it adds or alters. */
  readonly observations: readonly Observation[];
}

/** The unit of storage. A block is either one commit's change to a key, or the state that all changes add up to. */
export interface Block extends Vintage {
  /** The deleted observations, in order of time. Each has lost its value, but keeps its last confidentiality flag. */
  readonly deleted: readonly Observation[];
  /**
   * In a change: the data that the change overwrites or deletes. This lets `rewind` find a recent vintage from the
   * current state, however long the log is.
   */
  readonly before?: Vintage;
  /** In a block from the store: the distinct attributes of its observations, which are known without unpacking them. */
  readonly attributeSets?: readonly Attributes[];
  /** In a block from the store: finds one period's observation without unpacking the others. */
  findObservation?(period: Period): Observation | undefined;
}

/** One entry of a key's change log: what one commit has changed. */
export interface LogEntry {
  readonly commitId: number;
  readonly change: Block;
}

/** The state of a key for which nothing has been stored. */
export const EMPTY_BLOCK: Block = { exists: false, observations: [], deleted: [] };

/** Returns the attributes of a vintage, or empty attributes if it has none. */
export function attributesOf(vintage: Vintage | undefined): Attributes {
  return vintage?.attributes ?? Attributes.none;
}

/** Returns `change` with its `before` filled in from `state`, so that the change can be undone later. */
export function withPreviousValues(state: Block, change: Block): Block {
  const touched = state.observations.length === 0 ? [] : overlay(change.observations, change.deleted);
  const observations = touched.flatMap(({ period }) => observationAt(state.observations, period) ?? []);
  const before = { exists: state.exists, attributes: change.attributes && state.attributes, observations };
  return {
    exists: change.exists,
    attributes: change.attributes,
    observations: change.observations,
    deleted: change.deleted,
    before,
  };
}

/** Applies a change to a state, and returns the new state. */
export function applyChange(state: Block, change: Block): Block {
  return {
    exists: change.exists,
    attributes: change.attributes ?? state.attributes,
    observations: overlay(removePeriods(state.observations, change.deleted), change.observations),
    deleted: overlay(removePeriods(state.deleted, change.observations), change.deleted),
  };
}

/** Applies a key's log from its first entry on, and returns the state that results. */
export function replay(log: readonly LogEntry[]): Block {
  const live = new Map<number, Observation>();
  const deleted = new Map<number, Observation>();
  const move = (observations: readonly Observation[], from: typeof live, to: typeof live): void => {
    for (const observation of observations) {
      to.set(observation.period.id, observation);
      if (from.size > 0) from.delete(observation.period.id);
    }
  };
  for (const { change } of log) {
    move(change.deleted, live, deleted);
    move(change.observations, deleted, live);
  }
  const attributes = log.findLast(({ change }) => change.attributes)?.change.attributes;
  return {
    exists: log.at(-1)?.change.exists ?? false,
    attributes,
    observations: sortByPeriod(live),
    deleted: sortByPeriod(deleted),
  };
}

/**
 * Undoes changes, and returns the vintage before them. `log` holds the entries that led up to `state`, oldest first.
 */
export function rewind(state: Vintage, log: readonly LogEntry[]): Vintage {
  if (log.length === 0) return state;
  const touched = new Set<number>();
  const restored = new Map<number, Observation>();
  // The oldest change to a period decides what that period had before: a value, or nothing.
  for (const { change } of log) {
    for (const old of change.before!.observations) if (!touched.has(old.period.id)) restored.set(old.period.id, old);
    for (const { period } of change.observations) touched.add(period.id);
  }
  const firstAttributeChange = log.find(({ change }) => change.attributes)?.change;
  return {
    exists: log[0]!.change.before!.exists,
    attributes: firstAttributeChange ? firstAttributeChange.before!.attributes : state.attributes,
    observations: overlay(
      state.observations.filter(({ period }) => !touched.has(period.id)),
      sortByPeriod(restored),
    ),
  };
}

function sortByPeriod(observations: ReadonlyMap<number, Observation>): Observation[] {
  return [...observations.values()].sort((a, b) => a.period.id - b.period.id);
}

/** Merges two lists that are in order of time. Where both have a period, the observation in `updates` wins. */
function overlay(base: readonly Observation[], updates: readonly Observation[]): readonly Observation[] {
  if (base.length === 0 || updates.length === 0) return base.length === 0 ? updates : base;
  const merged: Observation[] = [];
  let at = 0;
  for (const observation of updates) {
    for (; at < base.length && base[at]!.period.id <= observation.period.id; at++) {
      if (base[at]!.period.id < observation.period.id) merged.push(base[at]!);
    }
    merged.push(observation);
  }
  return merged.concat(base.slice(at));
}

function removePeriods(observations: readonly Observation[], removed: readonly Observation[]): readonly Observation[] {
  if (observations.length === 0 || removed.length === 0) return observations;
  const periods = new Set(removed.map(({ period }) => period.id));
  return observations.filter(({ period }) => !periods.has(period.id));
}
