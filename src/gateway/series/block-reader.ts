import type { Blocks } from '../../store/blocks/blocks.js';

/** Reads the stored blocks of a flow. Where a file is validated without a store, it finds none. */
export type BlockReader = Pick<Blocks, 'keys' | 'statesAt'>;
