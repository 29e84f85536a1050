import { markOf } from '../../model/data/secondary-mark.js';
import { observationAt } from '../../model/data/series.js';
import { sameValue } from '../../model/data/value.js';
import type { Block } from '../../model/vintages/block.js';
import type { Tables } from '../../store/store.js';
import type { ChangeBatch } from './change-source.js';
import type { CommitStep } from './step.js';

/**
 * Adds the steps' amendments to the commit that is being written. One step's stricter flags can call for more from
 * another, so all steps are asked in rounds until none gives a change. The rounds end because flags only get stricter.
 */
export async function applyAmendments(
  tables: Tables,
  commitId: number,
  steps: readonly CommitStep[],
  observe: (batch: ChangeBatch) => Promise<void>,
): Promise<void> {
  let hasChanged;
  do {
    hasChanged = false;
    for (const step of steps) {
      for await (const batch of step.amend?.(tables) ?? []) {
        const changes = checkedChanges(batch);
        if (changes.size === 0) continue;
        hasChanged = true;
        await observe(batch);
        await tables.blocks.amend(batch.flow.label, commitId, changes);
      }
    }
  } while (hasChanged);
}

/** Returns a batch's changes by key. It throws if one of them does anything but make observations' flags stricter. */
function checkedChanges({ flow, keys }: ChangeBatch): Map<string, Block> {
  const { structure } = flow;
  const changes = new Map<string, Block>();
  for (const { key, stored, change } of keys) {
    if (!change) continue;
    const onlyTightens =
      change.observations.length > 0 &&
      change.deleted.length === 0 &&
      change.attributes === undefined &&
      change.observations.every(({ period, value, attributes }) => {
        const earlier = observationAt(stored.observations, period) ?? observationAt(stored.deleted, period);
        if (!earlier || !sameValue(earlier.value, value)) return false;
        const flagRise = structure.flagLevelOf(attributes) - structure.flagLevelOf(earlier.attributes);
        const markRise = markOf(attributes) - markOf(earlier.attributes);
        return flagRise >= 0 && markRise >= 0 && flagRise + markRise > 0;
      });
    if (!onlyTightens) throw new Error(`A commit step may only make flags stricter, but changes more of ${key.text}.`);
    changes.set(key.text, change);
  }
  return changes;
}
