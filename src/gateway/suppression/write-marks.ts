import type { Confidentiality } from '../../model/data/flags.js';
import type { Key } from '../../model/data/key.js';
import type { Period } from '../../model/data/period.js';
import { withMark } from '../../model/data/secondary-mark.js';
import { observationAt } from '../../model/data/series.js';
import type { Flow } from '../../model/families/flow.js';
import { groupBy } from '../../model/group-by.js';
import type { Cell } from '../../rules/suppression/cell.js';
import { splitIntoBatches } from '../../store/batches.js';
import type { BlockReader } from '../../store/blocks/blocks.js';
import type { ChangeBatch, KeyChange } from '../commit/change-source.js';

const SERIES_PER_BATCH = 250;

/** The secondary mark that one observation is to have. The level `free` takes its mark away. */
export interface MarkChange {
  readonly flow: Flow;
  readonly key: Key;
  readonly period: Period;
  readonly level: Confidentiality;
}

/** Returns a mark for a cell. It does not refer to the cell, so that the cell's table can be freed. */
export function markFor({ node: { flow, key }, period }: Cell, level: Confidentiality): MarkChange {
  return { flow, key, period, level };
}

/** Turns marks into changes to the blocks as they stand at a commit. */
export async function* toChangeBatches(
  marks: readonly MarkChange[],
  blocks: BlockReader,
  commitId: number,
  origin: 'amended' | 'lifted',
): AsyncGenerator<ChangeBatch> {
  for (const [flow, ofFlow] of groupBy(marks, (mark) => mark.flow)) {
    for (const batch of splitIntoBatches([...groupBy(ofFlow, ({ key }) => key.text)], SERIES_PER_BATCH)) {
      const stateOf = await blocks.statesAt(
        flow.label,
        batch.map(([text]) => text),
        commitId,
      );
      const keys = batch.map(([text, own]): KeyChange => {
        const stored = stateOf(text);
        const observations = own
          .sort((a, b) => a.period.id - b.period.id)
          .map(({ period, level }) => {
            const observation = observationAt(stored.observations, period)!;
            return { ...observation, attributes: withMark(observation.attributes, level) };
          });
        return { key: own[0]!.key, stored, change: { exists: true, observations, deleted: [] } };
      });
      yield { origin, flow, keys };
    }
  }
}
