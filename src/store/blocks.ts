import type { Knex } from 'knex';
import { fold, NO_BLOCK, replay, undoable, type Block, type LogEntry } from '../model/block.js';
import { batches } from './batches.js';
import { DamagedBlock, decodeBlock, decodeBlocks, encodeBlock } from './block-codec.js';
import { isPostgres } from './connection.js';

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

/** Looks up one of the keys that were read. It unpacks on each call, so that few blocks are unpacked at a time. */
export type Lookup<T> = (key: string) => T;

export function pack(key: string, stored: Block, change: Block): PackedChange {
  const packed = encodeBlock(undoable(stored, change));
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
    const rows = await this.read<BlockRow>(keys, (some) =>
      this.current().where({ flow }).whereIn('key', some).select('key', 'commit_id', 'block'),
    );
    const newer = rows.filter((row) => row.commit_id > commitId).map(({ key }) => key);
    const logs = newer.length > 0 ? await this.logs(flow, newer, { upTo: commitId }) : undefined;
    const byKey = new Map(rows.map((row) => [row.key, row]));
    return (key) => {
      const row = byKey.get(key);
      if (!row) return NO_BLOCK;
      if (row.commit_id <= commitId) return naming(flow, key, () => decodeBlock(row.block));
      return replay(logs!(key));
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
    // Fetching a row costs far more than its bytes, so the database joins the blocks of each key.
    const joined = isPostgres(this.db)
      ? "string_agg(commit_id::text, ',') as commits, string_agg(block, ''::bytea) as blocks"
      : "group_concat(commit_id) as commits, cast(group_concat(block, '') as blob) as blocks";
    const rows = await this.read<{ key: string; commits: string; blocks: Buffer }>(keys, (some) =>
      this.log()
        .where({ flow })
        .whereIn('key', some)
        .whereBetween('commit_id', [after + 1, upTo])
        .groupBy('key')
        .select('key', this.db.raw(joined)),
    );
    const byKey = new Map(rows.map((row) => [row.key, row]));
    return (key) => {
      const row = byKey.get(key);
      if (!row) return [];
      const commits = row.commits.split(',');
      return naming(flow, key, () => {
        const changes = decodeBlocks(row.blocks);
        if (changes.length !== commits.length) throw new DamagedBlock('its length is wrong');
        return changes
          .map((change, at) => ({ commitId: Number(commits[at]), change }))
          .sort((a, b) => a.commitId - b.commitId);
      });
    };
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

  private async read<Row>(keys: readonly string[], query: (some: string[]) => Knex.QueryBuilder): Promise<Row[]> {
    const pages: Row[][] = [];
    for (const some of batches(keys, KEYS_PER_STATEMENT)) pages.push((await query(some)) as Row[]);
    return pages.flat();
  }

  private current(): Knex.QueryBuilder<BlockRow, BlockRow[]> {
    return this.db<BlockRow, BlockRow[]>('current_blocks');
  }

  private log(): Knex.QueryBuilder<BlockRow, BlockRow[]> {
    return this.db<BlockRow, BlockRow[]>('change_log');
  }
}

function naming<T>(flow: string, key: string, decode: () => T): T {
  try {
    return decode();
  } catch (error) {
    if (error instanceof DamagedBlock)
      throw new DamagedBlock(`A block of ${flow} ${key} is damaged: ${error.message}.`);
    throw error;
  }
}
