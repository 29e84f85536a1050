import type { Attributes } from '../../model/data/attributes.js';
import type { Key } from '../../model/data/key.js';
import type { Series } from '../../model/data/series.js';
import type { Flow } from '../../model/families/flow.js';
import { attributesOf, EMPTY_BLOCK, type Block } from '../../model/vintages/block.js';
import type { BlockReader } from '../../store/blocks/blocks.js';

/**
 * Everything that is stored for a series, with no confidentiality filter. A series that has been deleted or never sent
 * has a state too. The attributes include those of its partial keys, such as its sibling group.
 */
export type SeriesState = Series &
  Pick<Block, 'exists' | 'deleted'> & {
    /** Returns the block of the series itself, or of one of its partial keys. */
    readonly blockOf: (key: Key) => Block;
  };

/**
 * Reads some series as they stood at a commit, and returns a function that unpacks the state of any one of them.
 * If `storedKeys` lists the keys that the flow has, the store is not asked for any other key.
 */
export async function readStates(
  blocks: BlockReader,
  { label, structure }: Flow,
  keys: readonly Key[],
  commitId: number,
  storedKeys?: ReadonlySet<string>,
): Promise<(key: Key) => SeriesState> {
  const needed = new Set(keys.flatMap((key) => [key, ...structure.partialKeysOf(key)]).map(({ text }) => text));
  const keysToRead = [...needed].filter((text) => storedKeys?.has(text) ?? true);
  const stateOf = keysToRead.length > 0 ? await blocks.statesAt(label, keysToRead, commitId) : () => EMPTY_BLOCK;
  return (key) => {
    const seriesBlock = stateOf(key.text);
    const addAttributes = (all: Attributes, { text }: Key): Attributes => all.with(attributesOf(stateOf(text)));
    const { exists, observations, deleted } = seriesBlock;
    const blockOf = ({ text }: Key): Block => (text === key.text ? seriesBlock : stateOf(text));
    return {
      key,
      blockOf,
      exists,
      observations,
      deleted,
      attributes: structure.partialKeysOf(key).reduce(addAttributes, attributesOf(seriesBlock)),
    };
  };
}
