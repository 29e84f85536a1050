/*
 * Reads and writes the data themselves, which are in two tables. `change_log` has one block for each key and each
 * commit that changed it. `current_blocks` has one block for each key, with the state that its log adds up to.
 *
 * For example, commits 3 and 8 have changed a series. A read at commit 8 or later takes the current block. A read at
 * commit 5 sees that the current block is too new, and replays the log up to commit 5 instead.
 */

import type { Knex } from 'knex';
import {
  applyChange,
  EMPTY_BLOCK,
  replay,
  withPreviousValues,
  type Block,
  type LogEntry,
} from '../../model/vintages/block.js';
import { splitIntoBatches } from '../batches.js';
import { coalesce } from '../coalesce.js';
import { insertRows, type TableRow } from '../insert-rows.js';
import type { Commit } from '../ledger.js';
import { DamagedBlockError, decodeBlock, encodeBlock } from './codec.js';
import { readBlocks, type BlockRows } from './joined-blocks.js';
import { RecentBlocks } from './recent-blocks.js';

const ROWS_PER_INSERT = 500;
const MAX_KEYS_IN_SMALL_READ = 16;
/** The highest possible commit id. As an upper bound, it means "up to the latest commit". */
const MAX_COMMIT_ID = 2 ** 31 - 1;

interface BlockRecord {
  flow: string;
  key: string;
  commit_id: number;
  block: Buffer;
}

/** One commit's change to one key, and the key's state after that change. Both are encoded, ready to be written. */
export interface EncodedChange {
  readonly key: string;
  readonly change: Buffer;
  readonly state: Buffer;
}

/**
 * Returns the data of one of the keys that were read. Every call decodes the stored bytes again, so that only the
 * blocks in use are held in decoded form.
 */
export type KeyLookup<T> = (key: string) => T;

/** Encodes a change to a key whose current state is `stored`, together with the state that results. */
export function encodeChange(key: string, stored: Block, change: Block): EncodedChange {
  const packed = encodeBlock(withPreviousValues(stored, change));
  // A key's first change is also its whole state, so the same bytes serve for both.
  return { key, change: packed, state: stored === EMPTY_BLOCK ? packed : encodeBlock(applyChange(stored, change)) };
}

/** The change log, and the current block of each key. */
export class Blocks {
  private readonly recent = new RecentBlocks();
  private readonly sharedReads = new Map<string, (keys: readonly string[]) => Promise<Map<string, BlockRows>>>();

  constructor(private readonly db: Knex) {}

  /** Returns the labels of the flows that have ever had data. */
  async flows(): Promise<string[]> {
    const rows = await this.db.union([this.current().distinct('flow'), this.log().distinct('flow')]);
    return (rows as Pick<BlockRecord, 'flow'>[]).map(({ flow }) => flow);
  }

  /**
   * Returns the keys of a flow in byte order, including partial keys and the keys of deleted series. `prefixes` limits
   * the result to the keys from the first prefix up to the last key that starts with the last prefix.
   */
  keys(flow: string, prefixes?: readonly [first: string, last: string]): Promise<string[]> {
    const query = this.current().where({ flow });
    // \x7f sorts after every character of a key, so the range includes all keys that start with the last prefix.
    return (prefixes ? query.whereBetween('key', [prefixes[0], `${prefixes[1]}\x7f`]) : query)
      .orderBy('key')
      .pluck('key');
  }

  /** Returns the keys that have entries in the change log. In an undamaged store, `keys` returns the same keys. */
  async loggedKeys(flow: string): Promise<string[]> {
    return (await this.log().where({ flow }).distinct('key')).map(({ key }) => key);
  }

  /**
   * Reads the state of some keys at a commit, or their latest state. A key that has changed since that commit is
   * rebuilt from its log. A small read is only cached if `at` is a whole `Commit` and not just an id.
   */
  async statesAt(
    flow: string,
    keys: readonly string[],
    at: Commit | number = MAX_COMMIT_ID,
  ): Promise<KeyLookup<Block>> {
    const commitId = typeof at === 'number' ? at : at.id;
    const commit = typeof at === 'number' ? undefined : at;
    const rows = await this.readCurrent(flow, keys, commit);
    const changedSince = keys.filter((key) => (rows.get(key)?.commitsAndLengths[0] ?? 0) > commitId);
    const logs = changedSince.length > 0 ? await this.logs(flow, changedSince, { upTo: commitId }) : undefined;
    return (key) => {
      const row = rows.get(key);
      if (!row) return EMPTY_BLOCK;
      return row.commitsAndLengths[0]! <= commitId ? decodeRows(flow, key, row)[0]!.change : replay(logs!(key));
    };
  }

  /** Returns the keys that have changed since the commit `after`. */
  async keysChanged(flow: string, after: number): Promise<string[]> {
    // With a plain `distinct key`, SQLite would walk the flow's whole log in key order. Selecting an expression makes
    // it use the index by commit.
    const rows = await this.log()
      .where({ flow })
      .where('commit_id', '>', after)
      .distinct<{ key: string }[]>(this.db.raw("key || '' as key"));
    return rows.map(({ key }) => key);
  }

  /** Reads the changes to some keys, oldest first, for the commits later than `after`, up to and including `upTo`. */
  async logs(
    flow: string,
    keys: readonly string[],
    { after = 0, upTo = MAX_COMMIT_ID } = {},
  ): Promise<KeyLookup<LogEntry[]>> {
    const rows = await readBlocks(this.db, 'change_log', flow, keys, after, upTo);
    return (key) => (rows.has(key) ? decodeRows(flow, key, rows.get(key)!) : []);
  }

  /** Reads the changes that were made to some keys at or after a time, up to and including the commit `upTo`. */
  async logsSince(flow: string, keys: readonly string[], time: Date, upTo: number): Promise<KeyLookup<LogEntry[]>> {
    const lastBefore = await this.db<{ id: number; committed_at: number }>('commits')
      .where('committed_at', '<', time.getTime())
      .orderBy('committed_at', 'desc')
      .first('id');
    return this.logs(flow, keys, { after: lastBefore?.id, upTo });
  }

  /** Adds a commit's changes to the log, and replaces the current blocks of their keys. */
  async append(flow: string, commitId: number, changes: readonly EncodedChange[]): Promise<void> {
    for (const batch of splitIntoBatches(changes, ROWS_PER_INSERT)) {
      const rows = (blockOf: (change: EncodedChange) => Buffer): TableRow[] =>
        batch.map((packed) => ({ flow, key: packed.key, commit_id: commitId, block: blockOf(packed) }));
      await insertRows(
        this.db,
        'change_log',
        rows(({ change }) => change),
      );
      await insertRows(
        this.db,
        'current_blocks',
        rows(({ state }) => state),
        'on conflict (flow, key) do update set commit_id = excluded.commit_id, block = excluded.block',
      );
    }
  }

  /**
   * Adds more changes to the commit that is being written. The log has one entry for each key and commit, so if the
   * commit has already changed a key, the two changes are merged into one.
   */
  async amend(flow: string, commitId: number, additions: ReadonlyMap<string, Block>): Promise<void> {
    for (const keys of splitIntoBatches([...additions.keys()], ROWS_PER_INSERT)) {
      const stateOf = await this.statesAt(flow, keys, commitId - 1);
      const logOf = await this.logs(flow, keys, { after: commitId - 1 });
      const changes = keys.map((key) =>
        encodeChange(key, stateOf(key), applyChange(logOf(key)[0]?.change ?? EMPTY_BLOCK, additions.get(key)!)),
      );
      await this.log().where({ flow, commit_id: commitId }).whereIn('key', keys).delete();
      await this.append(flow, commitId, changes);
    }
  }

  /**
   * Reads the current blocks of some keys. Small reads of one flow that arrive together share one statement, and their
   * results are cached until a read asks for another commit.
   */
  private async readCurrent(
    flow: string,
    keys: readonly string[],
    commit: Commit | undefined,
  ): Promise<ReadonlyMap<string, BlockRows | undefined>> {
    const read = (wantedKeys: readonly string[]): Promise<Map<string, BlockRows>> =>
      readBlocks(this.db, 'current_blocks', flow, wantedKeys, 0, MAX_COMMIT_ID);
    if (keys.length > MAX_KEYS_IN_SMALL_READ) return read(keys);
    const cached = commit && this.recent.find(commit, flow, keys);
    if (cached) return cached;
    if (!this.sharedReads.has(flow))
      this.sharedReads.set(
        flow,
        coalesce((keyLists) => read([...new Set(keyLists.flat())])),
      );
    const found = await this.sharedReads.get(flow)!(keys);
    if (commit) this.recent.keep(commit, flow, keys, found);
    return found;
  }

  private current(): Knex.QueryBuilder<BlockRecord, BlockRecord[]> {
    return this.db<BlockRecord, BlockRecord[]>('current_blocks');
  }

  private log(): Knex.QueryBuilder<BlockRecord, BlockRecord[]> {
    return this.db<BlockRecord, BlockRecord[]>('change_log');
  }
}

/** Decodes the blocks of one key, oldest first. The error for a damaged block names the flow and the key. */
function decodeRows(flow: string, key: string, { commitsAndLengths, bytes, start }: BlockRows): LogEntry[] {
  try {
    const entries: LogEntry[] = [];
    let blockStart = start;
    for (let at = 0; at < commitsAndLengths.length; at += 2) {
      const blockEnd = blockStart + commitsAndLengths[at + 1]!;
      entries.push({ commitId: commitsAndLengths[at]!, change: decodeBlock(bytes, blockStart, blockEnd) });
      blockStart = blockEnd;
    }
    return entries.length > 1 ? entries.sort((a, b) => a.commitId - b.commitId) : entries;
  } catch (error) {
    if (error instanceof DamagedBlockError)
      throw new DamagedBlockError(`A block of ${flow} ${key} is damaged: ${error.message}.`);
    throw error;
  }
}

/** Reads the stored blocks of a flow. Where a file is validated without a store, it finds none. */
export type BlockReader = Pick<Blocks, 'keys' | 'statesAt' | 'logsSince'>;
