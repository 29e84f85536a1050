import { GatewayError } from '../../model/errors.js';
import type { Flow } from '../../model/families/flow.js';
import { Key } from '../../model/data/key.js';
import {
  familyFault,
  historyConflict,
  mayInvalidateData,
  dimensionChange,
  dataConflict,
} from '../../rules/structures/changes.js';
import { batches } from '../../store/batches.js';
import type { Blocks } from '../../store/blocks/blocks.js';
import type { Catalogue } from '../catalogue.js';

const KEYS_PER_BATCH = 200;

/** Refuses new structures that would orphan stored data, or not fit a family file. */
export async function checkNoOrphans(blocks: Blocks, before: Catalogue, after: Catalogue): Promise<void> {
  for (const flow of before.flows)
    await checkFlow(
      blocks,
      flow,
      after.flows.find(({ label }) => label === flow.label),
    );
}

async function checkFlow(blocks: Blocks, before: Flow, after: Flow | undefined): Promise<void> {
  if (after && !mayInvalidateData(before.structure, after.structure)) return;
  const lost = 'Its flow would be gone, or have a DSD that is not loaded.';
  for (const keys of batches(await blocks.keys(before.label), KEYS_PER_BATCH)) {
    const [logOf, stateOf] = [await blocks.logs(before.label, keys), await blocks.statesAt(before.label, keys)];
    for (const key of keys) {
      const fault = after
        ? (logOf(key)
            .map(({ change }) => historyConflict(before.structure, after.structure, change))
            .find(Boolean) ?? dataConflict(after.structure, Key.parse(key), stateOf(key)))
        : lost;
      if (fault)
        throw new GatewayError(
          'conflict',
          `Nothing is changed, as it would orphan the stored ${before.identity.id} ${key}. ${fault}`,
        );
    }
  }
  const fault =
    before.family && (after ? (dimensionChange(before.structure, after.structure) ?? familyFault(after)) : lost);
  if (fault)
    throw new GatewayError(
      'conflict',
      `Nothing is changed, as it would not fit the family file of ${before.identity.id}. ${fault}`,
    );
}
