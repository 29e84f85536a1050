import type { Attributes } from '../../model/data/attributes.js';
import { attributesOf, NO_BLOCK, type Block } from '../../model/vintages/block.js';
import type { Flow } from '../../model/families/flow.js';
import type { Key } from '../../model/data/key.js';
import type { Series } from '../../model/data/series.js';
import type { BlockReader } from './block-reader.js';

/** All that is stored of a series, whether or not it exists, and whoever may see it. */
export type SeriesState = Series &
  Pick<Block, 'exists' | 'deleted'> & {
    /** The block of the series, or of one of its partial keys. */
    readonly blockOf: (key: Key) => Block;
  };

/** Reads some series at a commit. Given the keys that the flow has, it asks the store for no others. */
export async function readStates(
  blocks: BlockReader,
  { label, structure }: Flow,
  keys: readonly Key[],
  commitId: number,
  stored?: ReadonlySet<string>,
): Promise<(key: Key) => SeriesState> {
  const texts = new Set(keys.flatMap((key) => [key, ...structure.partialKeysOf(key)]).map(({ text }) => text));
  const asked = [...texts].filter((text) => stored?.has(text) ?? true);
  const stateOf = asked.length > 0 ? await blocks.statesAt(label, asked, commitId) : () => NO_BLOCK;
  return (key) => {
    const own = stateOf(key.text);
    const above = (all: Attributes, { text }: Key): Attributes => all.with(attributesOf(stateOf(text)));
    const { exists, observations, deleted } = own;
    const blockOf = ({ text }: Key): Block => (text === key.text ? own : stateOf(text));
    return {
      key,
      blockOf,
      exists,
      observations,
      deleted,
      attributes: structure.partialKeysOf(key).reduce(above, attributesOf(own)),
    };
  };
}
