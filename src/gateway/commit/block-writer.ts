import type { BlockReader, Blocks, EncodedChange } from '../../store/blocks/blocks.js';

/** Writing starts once this many changes are buffered, even if no read comes, so that the buffer stays small. */
const MAX_BUFFERED = 1000;

/**
 * Writes the blocks of one commit in the background, while the next changes are being worked out.
 *
 * A transaction runs one statement at a time, so a read has to wait for the write that is under way. The writer
 * therefore buffers changes, and starts to write them right after a read of blocks. The database then works while the
 * caller compares what it has just read.
 */
export class BlockWriter implements BlockReader {
  private writing: Promise<void> = Promise.resolve();
  private buffered: EncodedChange[] = [];
  private bufferedFlow = '';

  constructor(
    private readonly blocks: Blocks,
    private readonly commitId: number,
  ) {}

  readonly keys: Blocks['keys'] = async (...request) => {
    await this.writing;
    return this.blocks.keys(...request);
  };

  readonly statesAt: Blocks['statesAt'] = async (...request) => {
    await this.writing;
    const states = await this.blocks.statesAt(...request);
    await this.startWriting();
    return states;
  };

  readonly logsSince: Blocks['logsSince'] = async (...request) => {
    await this.writing;
    return this.blocks.logsSince(...request);
  };

  async add(flow: string, changes: readonly EncodedChange[]): Promise<void> {
    if (flow !== this.bufferedFlow || this.buffered.length >= MAX_BUFFERED) await this.startWriting();
    this.bufferedFlow = flow;
    for (const change of changes) this.buffered.push(change);
  }

  /** Writes all that is buffered, and waits until it has been written. */
  async flush(): Promise<void> {
    await this.startWriting();
    await this.writing;
  }

  /** Waits for the write that is under way. This must happen before the transaction ends, even after a failure. */
  idle(): Promise<void> {
    return this.writing;
  }

  private async startWriting(): Promise<void> {
    await this.writing;
    this.writing = this.blocks.append(this.bufferedFlow, this.commitId, this.buffered);
    this.buffered = [];
    // If the write fails, the next caller that waits for it gets the error.
    this.writing.catch(() => undefined);
  }
}
