import type { Confidentiality } from '../../model/data/flags.js';
import type { Key } from '../../model/data/key.js';
import type { Period } from '../../model/data/period.js';
import { withMark } from '../../model/data/secondary-mark.js';
import { observationAt } from '../../model/data/series.js';
import type { Flow } from '../../model/families/flow.js';
import { groupBy } from '../../model/group-by.js';
import { addVintageLocks, type VintageLock } from '../../model/vintages/provenance.js';
import type { Cell } from '../../rules/suppression/cell.js';
import { splitIntoBatches } from '../../store/batches.js';
import type { BlockReader } from '../../store/blocks/blocks.js';
import type { Tables } from '../../store/store.js';
import type { ChangeBatch, KeyChange } from '../commit/change-source.js';
import { saveVintageLocks } from '../confidentiality/save-locks.js';

const SERIES_PER_BATCH = 250;

/** The secondary mark that one observation is to have. The level `free` takes its mark away. */
export interface MarkChange {
  readonly flow: Flow;
  readonly key: Key;
  readonly period: Period;
  readonly level: Confidentiality;
  /** A deleted observation cannot carry a mark, so its earlier vintages are locked instead. */
  readonly isDeleted: boolean;
}

/** Returns a mark for a cell. It does not refer to the cell, so that the cell's table can be freed. */
export function markFor({ node: { flow, key }, period, latest }: Cell, level: Confidentiality): MarkChange {
  return { flow, key, period, level, isDeleted: latest.end !== Infinity };
}

/** Locks the vintages of the deleted observations among some marks, for good. */
export async function lockDeleted(marks: readonly MarkChange[], tables: Tables, commitId: number): Promise<void> {
  const deleted = marks.filter(({ isDeleted }) => isDeleted);
  for (const [{ label }, ofFlow] of groupBy(deleted, ({ flow }) => flow)) {
    const byKey = groupBy(ofFlow, ({ key }) => key.text);
    const provenances = await tables.derived.of(label, [...byKey.keys()]);
    for (const [key, own] of byKey) {
      const locks = own.map(({ period, level }): VintageLock => [period.id, commitId, level, commitId]);
      provenances.set(key, addVintageLocks(provenances.get(key) ?? { commitId, runs: [], ever: [] }, locks));
    }
    await saveVintageLocks(tables, label, commitId, provenances);
  }
}

/** Turns the marks of stored observations into changes to the blocks as they stand at a commit. */
export async function* toChangeBatches(
  marks: readonly MarkChange[],
  blocks: BlockReader,
  commitId: number,
  origin: 'amended' | 'lifted',
): AsyncGenerator<ChangeBatch> {
  const onStored = marks.filter(({ isDeleted }) => !isDeleted);
  for (const [flow, ofFlow] of groupBy(onStored, (mark) => mark.flow)) {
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
