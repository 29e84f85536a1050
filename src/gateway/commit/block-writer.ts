import type { Blocks, PackedChange } from '../../store/blocks/blocks.js';
import type { BlockReader } from '../series/block-reader.js';

/** Lets the database write one batch while the next is worked out. A transaction takes one statement at a time, so reads wait. */
export class BlockWriter implements BlockReader {
  /** Of the last write. It must be awaited before the transaction goes on, or ends. */
  done: Promise<void> = Promise.resolve();

  constructor(private readonly blocks: Blocks) {}

  readonly keys: Blocks['keys'] = (...wanted) => this.done.then(() => this.blocks.keys(...wanted));

  readonly statesAt: Blocks['statesAt'] = (...wanted) => this.done.then(() => this.blocks.statesAt(...wanted));

  async append(flow: string, commitId: number, changes: readonly PackedChange[]): Promise<void> {
    await this.done;
    this.done = this.blocks.append(flow, commitId, changes);
    // A failure comes to whoever waits next.
    this.done.catch(() => undefined);
  }
}
