import type { BlockReader } from '../series/block-reader.js';
import { setImmediate } from 'node:timers/promises';
import { Attributes } from '../../model/data/attributes.js';
import type { Block } from '../../model/vintages/block.js';
import type { Key } from '../../model/data/key.js';
import type { SentDataflow } from '../../model/transmissions/transmission.js';
import { Comparison } from '../../rules/revisions/comparison.js';
import type { TransmissionContext } from '../../rules/revisions/context.js';
import { batches } from '../../store/batches.js';
import { pack, type PackedChange } from '../../store/blocks/blocks.js';

const SERIES_PER_BATCH = 250;
/** So few that their observations are collected young. */
const SERIES_UNPACKED = 10;

/** What a transmission does to one key, full or partial. */
export interface KeyComparison {
  readonly key: Key;
  readonly stored: Block;
  readonly change: Block | undefined;
  /** The attributes that it then has from its partial keys. */
  readonly groupAttributes: Attributes;
}

/** Is shown each batch of a comparison, in the order of the keys. */
export type Onlooker = (batch: readonly KeyComparison[]) => Promise<void> | void;

/** Compares one flow of a transmission with the store at a commit, and gives the changes batch by batch. */
export async function* compareWithStore(
  blocks: BlockReader,
  commitId: number,
  sent: SentDataflow,
  context: TransmissionContext,
  onlooker?: Onlooker,
): AsyncGenerator<PackedChange[]> {
  const { label } = sent.flow;
  const comparison = new Comparison(sent, context);
  const { partial, series } = comparison.keys(comparison.hasWildcards ? await blocks.keys(label) : []);
  const read = (keys: readonly Key[]): ReturnType<BlockReader['statesAt']> =>
    blocks.statesAt(
      label,
      keys.map(({ text }) => text),
      commitId,
    );

  const shown = async (batch: readonly KeyComparison[]): Promise<PackedChange[]> => {
    await onlooker?.(batch);
    return batch.flatMap(({ key, stored, change }) => (change ? pack(key.text, stored, change) : []));
  };

  const partialState = await read(partial);
  for (const key of partial) comparison.comparePartial(key, partialState(key.text));
  const changes: PackedChange[] = [];
  for (const batch of batches(series, SERIES_PER_BATCH)) {
    // A batch is given only once the next has been read, so that it can be written while that is compared.
    const stateOf = await read(batch);
    yield changes.splice(0);
    for (const keys of batches(batch, SERIES_UNPACKED)) {
      const compared = keys.map((key): KeyComparison => {
        const stored = stateOf(key.text);
        return {
          key,
          stored,
          change: comparison.compareSeries(key, stored),
          groupAttributes: comparison.groupAttributesOf(key),
        };
      });
      changes.push(...(await shown(compared)));
      await setImmediate();
    }
  }
  yield changes;
  for (const batch of batches(comparison.finish(), SERIES_PER_BATCH))
    yield shown(batch.map((one) => ({ ...one, groupAttributes: Attributes.none })));
}
