import { Attributes } from './attributes.js';
import type { Observation } from './series.js';

/**
 * What the store keeps under one key: a series, or the attributes of a partial key.
 * The same shape serves for one commit's change and for the current state, which is the fold of all changes.
 */
export interface Block {
  /** False for a series that has been deleted. Its attributes then are the ones that outlive it. */
  readonly exists: boolean;
  /** All of the key's own attributes. A change that leaves them alone has none. */
  readonly attributes?: Attributes;
  /** In order of time. In a change, those that were added or altered. */
  readonly observations: readonly Observation[];
  /** In order of time, without their values, and with the confidentiality flag that each had last. */
  readonly deleted: readonly Observation[];
}

/** The state of a key for which nothing has been stored. */
export const NO_BLOCK: Block = { exists: false, observations: [], deleted: [] };

export function attributesOf(block: Block | undefined): Attributes {
  return block?.attributes ?? Attributes.none;
}

/** The state after a change. */
export function fold(state: Block, change: Block): Block {
  if (state === NO_BLOCK) return change;
  return {
    exists: change.exists,
    attributes: change.attributes ?? state.attributes,
    observations: overlay(without(state.observations, change.deleted), change.observations),
    deleted: overlay(without(state.deleted, change.observations), change.deleted),
  };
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
