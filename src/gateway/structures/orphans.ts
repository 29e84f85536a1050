/*
 * Guards stored data against a change of structures that would orphan them, that is, leave them invalid or without
 * meaning. For example, a codelist may not lose the code DE while a series with REF_AREA DE exists, and a DSD may not
 * lose an attribute that any vintage has. Data are read only for the flows whose DSD changes in a way that could do so.
 */
import { Key } from '../../model/data/key.js';
import { GatewayError } from '../../model/errors.js';
import type { Flow } from '../../model/families/flow.js';
import {
  describeDimensionChange,
  findDataConflict,
  findFamilyConflict,
  findHistoryConflict,
  mayInvalidateData,
} from '../../rules/structures/changes.js';
import { splitIntoBatches } from '../../store/batches.js';
import type { Blocks } from '../../store/blocks/blocks.js';
import type { Catalogue } from '../catalogue.js';

const KEYS_PER_BATCH = 200;
const FLOW_IS_GONE = 'Its flow would be gone, or have a DSD that is not loaded.';

/** Throws if going from one catalogue to another would orphan stored data, or no longer fit a family file. */
export async function checkNoOrphans(blocks: Blocks, before: Catalogue, after: Catalogue): Promise<void> {
  for (const flow of before.flows) {
    const changedFlow = after.flows.find(({ label }) => label === flow.label);
    if (changedFlow && !mayInvalidateData(flow.structure, changedFlow.structure)) continue;
    await checkStoredData(blocks, flow, changedFlow);
    if (flow.family) checkFamilyFile(flow, changedFlow);
  }
}

/** Checks each key's history and current data against the changed flow. `after` is undefined if the flow would go. */
async function checkStoredData(blocks: Blocks, before: Flow, after: Flow | undefined): Promise<void> {
  for (const keys of splitIntoBatches(await blocks.keys(before.label), KEYS_PER_BATCH)) {
    const logOf = await blocks.logs(before.label, keys);
    const stateOf = await blocks.statesAt(before.label, keys);
    const findConflict = (key: string): string | undefined => {
      if (!after) return FLOW_IS_GONE;
      const pastConflict = logOf(key)
        .map(({ change }) => findHistoryConflict(before.structure, after.structure, change))
        .find(Boolean);
      return pastConflict ?? findDataConflict(after.structure, Key.parse(key), stateOf(key));
    };
    for (const key of keys) {
      const conflict = findConflict(key);
      if (conflict)
        throw new GatewayError(
          'conflict',
          `Nothing is changed, as it would orphan the stored ${before.identity.id} ${key}. ${conflict}`,
        );
    }
  }
}

/** A family file's rules name dimensions and codes, so its flow must keep them even if no data are stored. */
function checkFamilyFile(before: Flow, after: Flow | undefined): void {
  const conflict = after
    ? (describeDimensionChange(before.structure, after.structure) ?? findFamilyConflict(after))
    : FLOW_IS_GONE;
  if (conflict)
    throw new GatewayError(
      'conflict',
      `Nothing is changed, as it would not fit the family file of ${before.identity.id}. ${conflict}`,
    );
}
