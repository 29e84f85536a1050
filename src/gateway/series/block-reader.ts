import type { Blocks } from '../../store/blocks/blocks.js';

/** The part of the store that reads a flow's blocks. When a file is validated without a store, it finds no blocks. */
export type BlockReader = Pick<Blocks, 'keys' | 'statesAt'>;
