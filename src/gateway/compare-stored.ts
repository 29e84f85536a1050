import type { Key } from '../model/key.js';
import type { SentFlow } from '../model/transmission.js';
import { Comparison } from '../rules/comparison.js';
import type { Reception } from '../rules/reception.js';
import { batches } from '../store/batches.js';
import { pack, type Blocks, type PackedChange } from '../store/blocks.js';

const SERIES_PER_BATCH = 250;

/** What a comparison reads: the store, or nothing at all where a file is only validated. */
export type StoredBlocks = Pick<Blocks, 'keys' | 'statesAt'>;

/** Compares one flow of a transmission with the store at a commit, and gives the changes batch by batch. */
export async function* changesTo(
  blocks: StoredBlocks,
  commitId: number,
  sent: SentFlow,
  reception: Reception,
): AsyncGenerator<PackedChange[]> {
  const { label } = sent.flow;
  const comparison = new Comparison(sent, reception);
  const { partial, series } = comparison.keys(comparison.hasWildcards ? await blocks.keys(label) : []);
  const read = (keys: readonly Key[]): ReturnType<StoredBlocks['statesAt']> =>
    blocks.statesAt(
      label,
      keys.map(({ text }) => text),
      commitId,
    );

  const partialState = await read(partial);
  for (const key of partial) comparison.comparePartial(key, partialState(key.text));
  for (const batch of batches(series, SERIES_PER_BATCH)) {
    const stateOf = await read(batch);
    yield batch.flatMap((key) => {
      const stored = stateOf(key.text);
      const change = comparison.compareSeries(key, stored);
      return change ? pack(key.text, stored, change) : [];
    });
  }
  for (const batch of batches(comparison.finish(), SERIES_PER_BATCH)) {
    yield batch.map(({ key, stored, change }) => pack(key.text, stored, change));
  }
}

/** Compares a whole transmission for its counts and findings alone. */
export async function rehearse(
  blocks: StoredBlocks,
  commitId: number,
  flows: readonly SentFlow[],
  reception: Reception,
): Promise<void> {
  for (const sent of flows) {
    const changes = changesTo(blocks, commitId, sent, reception);
    while (!(await changes.next()).done);
  }
}
