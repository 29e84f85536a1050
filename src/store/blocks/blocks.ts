import type { Knex } from 'knex';
import { fold, NO_BLOCK, replay, withPreviousValues, type Block, type LogEntry } from '../../model/vintages/block.js';
import { batches } from '../batches.js';
import { DamagedBlock, decodeBlock, encodeBlock } from './codec.js';
import { coalesce } from '../coalesce.js';
import { insertRows, type Row } from '../insert-rows.js';
import { readBlocks, type BlockRows } from './joined-blocks.js';
import type { Commit } from '../ledger.js';
import { RecentBlocks } from './recent-blocks.js';

const ROWS_PER_INSERT = 500;
const FEW_KEYS = 16;
const LAST_COMMIT = 2 ** 31 - 1;

interface BlockRow {
  flow: string;
  key: string;
  commit_id: number;
  block: Buffer;
}

/** One commit's change to one key, and the state that it leaves, packed for writing. */
export interface PackedChange {
  readonly key: string;
  readonly change: Buffer;
  readonly state: Buffer;
}

/** Looks up one of the keys that were read. It unpacks on each call, so that few blocks are unpacked at a time. */
export type Lookup<T> = (key: string) => T;

export function pack(key: string, stored: Block, change: Block): PackedChange {
  const packed = encodeBlock(withPreviousValues(stored, change));
  return { key, change: packed, state: stored === NO_BLOCK ? packed : encodeBlock(fold(stored, change)) };
}

/** The change log, and the current block of each key, which is the fold of its log. */
export class Blocks {
  private readonly recent = new RecentBlocks();
  private readonly sharedReads = new Map<string, (keys: readonly string[]) => Promise<Map<string, BlockRows>>>();

  constructor(private readonly db: Knex) {}

  /** The flows that have ever had data. */
  async flows(): Promise<string[]> {
    const rows = await this.db.union([this.current().distinct('flow'), this.log().distinct('flow')]);
    return (rows as Pick<BlockRow, 'flow'>[]).map(({ flow }) => flow);
  }

  /** The keys of a flow, in byte order: partial and deleted ones too. With prefixes, those from the first to the last. */
  keys(flow: string, prefixes?: readonly [first: string, last: string]): Promise<string[]> {
    const query = this.current().where({ flow });
    return (prefixes ? query.whereBetween('key', [prefixes[0], `${prefixes[1]}\x7f`]) : query)
      .orderBy('key')
      .pluck('key');
  }

  /** The keys that have a log. In a sound store they are those of `keys`. */
  async loggedKeys(flow: string): Promise<string[]> {
    return (await this.log().where({ flow }).distinct('key')).map(({ key }) => key);
  }

  /** The state of some keys at a commit, or at present. What has changed since is folded again from the log. */
  async statesAt(flow: string, keys: readonly string[], at: Commit | number = LAST_COMMIT): Promise<Lookup<Block>> {
    const [commitId, commit] = typeof at === 'number' ? [at] : [at.id, at];
    const rows = await this.readCurrent(flow, keys, commit);
    const newer = keys.filter((key) => (rows.get(key)?.numbers[0] ?? 0) > commitId);
    const logs = newer.length > 0 ? await this.logs(flow, newer, { upTo: commitId }) : undefined;
    return (key) => {
      const row = rows.get(key);
      if (!row) return NO_BLOCK;
      return row.numbers[0]! <= commitId ? unpack(flow, key, row)[0]!.change : replay(logs!(key));
    };
  }

  /** The keys that a commit after this one has changed. The expression keeps SQLite from walking the whole log by key. */
  async keysChanged(flow: string, after: number): Promise<string[]> {
    const rows = await this.log()
      .where({ flow })
      .where('commit_id', '>', after)
      .distinct<{ key: string }[]>(this.db.raw("key || '' as key"));
    return rows.map(({ key }) => key);
  }

  /** The changes that a range of commits has made to some keys, oldest first. */
  async logs(
    flow: string,
    keys: readonly string[],
    { after = 0, upTo = LAST_COMMIT } = {},
  ): Promise<Lookup<LogEntry[]>> {
    const rows = await readBlocks(this.db, 'change_log', flow, keys, after, upTo);
    return (key) => (rows.has(key) ? unpack(flow, key, rows.get(key)!) : []);
  }

  async append(flow: string, commitId: number, changes: readonly PackedChange[]): Promise<void> {
    for (const some of batches(changes, ROWS_PER_INSERT)) {
      const rows = (blockOf: (change: PackedChange) => Buffer): Row[] =>
        some.map((one) => ({ flow, key: one.key, commit_id: commitId, block: blockOf(one) }));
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

  /** Adds to the commit that is being written, which may have changed the same keys already. */
  async amend(flow: string, commitId: number, additions: ReadonlyMap<string, Block>): Promise<void> {
    for (const keys of batches([...additions.keys()], ROWS_PER_INSERT)) {
      const [stateOf, logOf] = [
        await this.statesAt(flow, keys, commitId - 1),
        await this.logs(flow, keys, { after: commitId - 1 }),
      ];
      const changes = keys.map((key) =>
        pack(key, stateOf(key), fold(logOf(key)[0]?.change ?? NO_BLOCK, additions.get(key)!)),
      );
      await this.log().where({ flow, commit_id: commitId }).whereIn('key', keys).delete();
      await this.append(flow, commitId, changes);
    }
  }

  /** Small reads of one flow share a statement, and what it finds is kept for as long as their commit is the latest. */
  private async readCurrent(
    flow: string,
    keys: readonly string[],
    commit: Commit | undefined,
  ): Promise<ReadonlyMap<string, BlockRows | undefined>> {
    const read = (all: readonly string[]): Promise<Map<string, BlockRows>> =>
      readBlocks(this.db, 'current_blocks', flow, all, 0, LAST_COMMIT);
    if (keys.length > FEW_KEYS) return read(keys);
    const known = commit && this.recent.find(commit, flow, keys);
    if (known) return known;
    if (!this.sharedReads.has(flow))
      this.sharedReads.set(
        flow,
        coalesce((wishes) => read([...new Set(wishes.flat())])),
      );
    const found = await this.sharedReads.get(flow)!(keys);
    if (commit) this.recent.keep(commit, flow, keys, found);
    return found;
  }

  private current(): Knex.QueryBuilder<BlockRow, BlockRow[]> {
    return this.db<BlockRow, BlockRow[]>('current_blocks');
  }

  private log(): Knex.QueryBuilder<BlockRow, BlockRow[]> {
    return this.db<BlockRow, BlockRow[]>('change_log');
  }
}

function unpack(flow: string, key: string, { numbers, bytes, start }: BlockRows): LogEntry[] {
  try {
    const entries: LogEntry[] = [];
    for (let at = 0; at < numbers.length; at += 2)
      entries.push({ commitId: numbers[at]!, change: decodeBlock(bytes, start, (start += numbers[at + 1]!)) });
    return entries.length > 1 ? entries.sort((a, b) => a.commitId - b.commitId) : entries;
  } catch (error) {
    if (error instanceof DamagedBlock)
      throw new DamagedBlock(`A block of ${flow} ${key} is damaged: ${error.message}.`);
    throw error;
  }
}
