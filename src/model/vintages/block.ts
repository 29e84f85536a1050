import { Attributes } from '../data/attributes.js';
import { observationAt, type Observation } from '../data/series.js';

/** A series, or the attributes of a partial key, at one moment. */
export interface Vintage {
  /** False for a series that has been deleted. Its attributes then are the ones that outlive it. */
  readonly exists: boolean;
  /** All of the key's own attributes. A change that leaves them alone has none. */
  readonly attributes?: Attributes;
  /** In order of time. In a change, those that were added or altered. */
  readonly observations: readonly Observation[];
}

/** What the store keeps under one key. The shape serves for one commit's change, and for the fold of all changes. */
export interface Block extends Vintage {
  /** In order of time, without their values, and each with its last flag. */
  readonly deleted: readonly Observation[];
  /** In a change: what it overwrites or deletes. So the recent past is found from the present, however long the log. */
  readonly before?: Vintage;
}

export interface LogEntry {
  readonly commitId: number;
  readonly change: Block;
}

/** The state of a key for which nothing has been stored. */
export const NO_BLOCK: Block = { exists: false, observations: [], deleted: [] };

export function attributesOf(vintage: Vintage | undefined): Attributes {
  return vintage?.attributes ?? Attributes.none;
}

/** A change together with what it overwrites in a state. */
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

/** The state after a change. */
export function fold(state: Block, change: Block): Block {
  return {
    exists: change.exists,
    attributes: change.attributes ?? state.attributes,
    observations: overlay(without(state.observations, change.deleted), change.observations),
    deleted: overlay(without(state.deleted, change.observations), change.deleted),
  };
}

/** The state that a log leaves, when it is played from its start. */
export function replay(log: readonly LogEntry[]): Block {
  const [live, gone] = [new Map<number, Observation>(), new Map<number, Observation>()];
  const move = (observations: readonly Observation[], from: typeof live, to: typeof live): void => {
    for (const observation of observations) {
      to.set(observation.period.id, observation);
      if (from.size > 0) from.delete(observation.period.id);
    }
  };
  for (const { change } of log) {
    move(change.deleted, live, gone);
    move(change.observations, gone, live);
  }
  const attributes = log.findLast(({ change }) => change.attributes)?.change.attributes;
  return {
    exists: log.at(-1)?.change.exists ?? false,
    attributes,
    observations: inOrder(live),
    deleted: inOrder(gone),
  };
}

/** What a state was before the last entries of its log. */
export function rewind(state: Vintage, log: readonly LogEntry[]): Vintage {
  if (log.length === 0) return state;
  const [touched, restored] = [new Set<number>(), new Map<number, Observation>()];
  for (const { change } of log) {
    for (const old of change.before!.observations) if (!touched.has(old.period.id)) restored.set(old.period.id, old);
    for (const { period } of change.observations) touched.add(period.id);
  }
  const firstEdit = log.find(({ change }) => change.attributes)?.change;
  return {
    exists: log[0]!.change.before!.exists,
    attributes: firstEdit ? firstEdit.before!.attributes : state.attributes,
    observations: overlay(
      state.observations.filter(({ period }) => !touched.has(period.id)),
      inOrder(restored),
    ),
  };
}

function inOrder(observations: ReadonlyMap<number, Observation>): Observation[] {
  return [...observations.values()].sort((a, b) => a.period.id - b.period.id);
}

function overlay(below: readonly Observation[], above: readonly Observation[]): readonly Observation[] {
  if (below.length === 0 || above.length === 0) return below.length === 0 ? above : below;
  const merged: Observation[] = [];
  let at = 0;
  for (const observation of above) {
    for (; at < below.length && below[at]!.period.id <= observation.period.id; at++) {
      if (below[at]!.period.id < observation.period.id) merged.push(below[at]!);
    }
    merged.push(observation);
  }
  return merged.concat(below.slice(at));
}

function without(observations: readonly Observation[], removed: readonly Observation[]): readonly Observation[] {
  if (observations.length === 0 || removed.length === 0) return observations;
  const periods = new Set(removed.map(({ period }) => period.id));
  return observations.filter(({ period }) => !periods.has(period.id));
}
