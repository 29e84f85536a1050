import type { BlockRows } from './joined-blocks.js';
import type { Commit } from '../ledger.js';

const MAX_BYTES = 32 * 1024 * 1024;
const BYTES_PER_ENTRY = 300;

/**
 * The current blocks that small reads have lately asked for. It cannot be stale: it holds them for one commit,
 * which each request has read from the store, and what a commit left never changes.
 */
export class RecentBlocks {
  private commit: Commit | undefined;
  private bytes = 0;
  private readonly flows = new Map<string, Map<string, BlockRows | undefined>>();

  /** The rows of a flow at a commit, if all of these keys are among them. */
  find(commit: Commit, flow: string, keys: readonly string[]): ReadonlyMap<string, BlockRows | undefined> | undefined {
    const rows = this.isAt(commit) ? this.flows.get(flow) : undefined;
    return rows && keys.every((key) => rows.has(key)) ? rows : undefined;
  }

  keep(commit: Commit, flow: string, keys: readonly string[], found: ReadonlyMap<string, BlockRows>): void {
    if (!this.isAt(commit) || this.bytes > MAX_BYTES) {
      this.flows.clear();
      [this.commit, this.bytes] = [commit, 0];
    }
    if (!this.flows.has(flow)) this.flows.set(flow, new Map());
    for (const key of keys) {
      // A copy, since the bytes are a part of all that one statement fetched.
      const row = found.get(key);
      const bytes = row && Buffer.from(row.bytes.subarray(row.start, row.end));
      this.flows.get(flow)!.set(key, row && { numbers: row.numbers, bytes: bytes!, start: 0, end: bytes!.length });
      this.bytes += BYTES_PER_ENTRY + (bytes?.length ?? 0);
    }
  }

  /** An id comes again after a restore or a failover, and then with another time. */
  private isAt({ id, time }: Commit): boolean {
    return id === this.commit?.id && time.getTime() === this.commit.time.getTime();
  }
}
