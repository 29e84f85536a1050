import type { Knex } from 'knex';
import { fold, NO_BLOCK, type Block } from '../model/block.js';
import { batches } from './batches.js';
import { DamagedBlock, decodeBlock, encodeBlock } from './block-codec.js';

const KEYS_PER_STATEMENT = 500;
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

export interface LogEntry {
  readonly commitId: number;
  readonly change: Block;
}

/** Looks up one of the keys that were read. It unpacks on each call, so that few blocks are unpacked at a time. */
export type Lookup<T> = (key: string) => T;

export function pack(key: string, stored: Block, change: Block): PackedChange {
  const packed = encodeBlock(change);
  return { key, change: packed, state: stored === NO_BLOCK ? packed : encodeBlock(fold(stored, change)) };
}

/** The change log, and the current block of each key, which is the fold of its log. */
export class Blocks {
  constructor(private readonly db: Knex) {}

  /** The flows that have ever had data. */
  async flows(): Promise<string[]> {
    const rows = await this.db.union([this.current().distinct('flow'), this.log().distinct('flow')]);
    return (rows as Pick<BlockRow, 'flow'>[]).map(({ flow }) => flow);
  }

  /** The keys of a flow that begin with `prefix`, in byte order: partial and deleted ones too. */
  keys(flow: string, prefix = ''): Promise<string[]> {
    // No code has a character as high as the tilde.
    return this.current()
      .where({ flow })
      .whereBetween('key', [prefix, `${prefix}~`])
      .orderBy('key')
      .pluck('key');
  }

  /** The keys that have a log. In a sound store they are those of `keys`. */
  async loggedKeys(flow: string): Promise<string[]> {
    return (await this.log().where({ flow }).distinct('key')).map(({ key }) => key);
  }

  /** The state of some keys at a commit, or at present. What has changed since is folded again from the log. */
  async statesAt(flow: string, keys: readonly string[], commitId = LAST_COMMIT): Promise<Lookup<Block>> {
    const rows = await this.read(keys, (some) => this.current().where({ flow }).whereIn('key', some));
    const newer = rows.filter((row) => row.commit_id > commitId).map(({ key }) => key);
    const logs = newer.length > 0 ? await this.logs(flow, newer, commitId) : undefined;
    const byKey = new Map(rows.map((row) => [row.key, row]));
    return (key) => {
      const row = byKey.get(key);
      if (!row) return NO_BLOCK;
      if (row.commit_id <= commitId) return unpack(flow, row);
      return logs!(key).reduce((state, { change }) => fold(state, change), NO_BLOCK);
    };
  }

  /** The changes to some keys up to a commit, oldest first. */
  async logs(flow: string, keys: readonly string[], commitId = LAST_COMMIT): Promise<Lookup<LogEntry[]>> {
    const rows = await this.read(keys, (some) =>
      this.log().where({ flow }).whereIn('key', some).where('commit_id', '<=', commitId).orderBy(['key', 'commit_id']),
    );
    const byKey = new Map(keys.map((key): [string, typeof rows] => [key, []]));
    for (const row of rows) byKey.get(row.key)!.push(row);
    return (key) => (byKey.get(key) ?? []).map((row) => ({ commitId: row.commit_id, change: unpack(flow, row) }));
  }

  async append(flow: string, commitId: number, changes: readonly PackedChange[]): Promise<void> {
    for (const some of batches(changes, KEYS_PER_STATEMENT)) {
      const values = some.map(() => '(?, ?, ?, ?)').join();
      const insert = (table: string): string => `insert into ${table} (flow, key, commit_id, block) values ${values}`;
      // knex spells a many-row insert for SQLite as a chain of unions, which is slow to build and to run.
      await this.db.raw(
        insert('change_log'),
        some.flatMap(({ key, change }) => [flow, key, commitId, change]),
      );
      await this.db.raw(
        `${insert('current_blocks')} on conflict (flow, key) do update set commit_id = excluded.commit_id, block = excluded.block`,
        some.flatMap(({ key, state }) => [flow, key, commitId, state]),
      );
    }
  }

  private async read(
    keys: readonly string[],
    query: (some: string[]) => Knex.QueryBuilder,
  ): Promise<Omit<BlockRow, 'flow'>[]> {
    const pages: BlockRow[][] = [];
    for (const some of batches(keys, KEYS_PER_STATEMENT))
      pages.push(await query(some).select<BlockRow[]>('key', 'commit_id', 'block'));
    return pages.flat();
  }

  private current(): Knex.QueryBuilder<BlockRow, BlockRow[]> {
    return this.db<BlockRow, BlockRow[]>('current_blocks');
  }

  private log(): Knex.QueryBuilder<BlockRow, BlockRow[]> {
    return this.db<BlockRow, BlockRow[]>('change_log');
  }
}

function unpack(flow: string, { key, block }: Pick<BlockRow, 'key' | 'block'>): Block {
  try {
    return decodeBlock(block);
  } catch (error) {
    if (error instanceof DamagedBlock)
      throw new DamagedBlock(`A block of ${flow} ${key} is damaged: ${error.message}.`);
    throw error;
  }
}
