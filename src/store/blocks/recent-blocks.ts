import type { Commit } from '../ledger.js';
import type { BlockRows } from './joined-blocks.js';

const MAX_BYTES = 32 * 1024 * 1024;
const OVERHEAD_BYTES_PER_ENTRY = 300;

/**
 * A cache of the current blocks that small reads have recently asked for.
 *
 * The cache cannot be stale. It holds the blocks for one commit only, every request reads its commit from the store,
 * and the data as of a commit never change.
 */
export class RecentBlocks {
  private commit: Commit | undefined;
  private usedBytes = 0;
  /** The rows by flow and key. The value undefined records that the store has no block for the key. */
  private readonly rowsByFlow = new Map<string, Map<string, BlockRows | undefined>>();

  /** Returns the cached rows of a flow, if the cache is for this commit and has all of the keys. */
  find(commit: Commit, flow: string, keys: readonly string[]): ReadonlyMap<string, BlockRows | undefined> | undefined {
    const rows = this.isAt(commit) ? this.rowsByFlow.get(flow) : undefined;
    return rows && keys.every((key) => rows.has(key)) ? rows : undefined;
  }

  /** Caches what a read has found. The cache is emptied first if it is for another commit, or if it is full. */
  keep(commit: Commit, flow: string, keys: readonly string[], found: ReadonlyMap<string, BlockRows>): void {
    if (!this.isAt(commit) || this.usedBytes > MAX_BYTES) {
      this.rowsByFlow.clear();
      this.commit = commit;
      this.usedBytes = 0;
    }
    if (!this.rowsByFlow.has(flow)) this.rowsByFlow.set(flow, new Map());
    for (const key of keys) {
      const rows = found.get(key);
      const copy = rows && copyRows(rows);
      this.rowsByFlow.get(flow)!.set(key, copy);
      this.usedBytes += OVERHEAD_BYTES_PER_ENTRY + (copy?.bytes.length ?? 0);
    }
  }

  /**
   * Whether the cache is for this commit. The time is compared too, as ids are reused after a restore or a failover.
   */
  private isAt({ id, time }: Commit): boolean {
    return id === this.commit?.id && time.getTime() === this.commit.time.getTime();
  }
}

/** Copies a key's blocks out of the shared buffer, so that the cache does not keep all that a statement fetched. */
function copyRows({ commitsAndLengths, bytes, start, end }: BlockRows): BlockRows {
  const copy = Buffer.from(bytes.subarray(start, end));
  return { commitsAndLengths, bytes: copy, start: 0, end: copy.length };
}
