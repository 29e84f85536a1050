import type { Knex } from 'knex';
import { batches } from '../batches.js';
import { isPostgres } from '../connection.js';

/** The rows of one key in `change_log` or `current_blocks`, whose blocks stand end to end within a larger buffer. */
export interface BlockRows {
  /** For each row, its commit and then the length of its block. */
  readonly numbers: readonly number[];
  readonly bytes: Buffer;
  readonly start: number;
  readonly end: number;
}

interface Joined {
  /** Separated by spaces: a key, and then its numbers with commas between them. */
  labels: string | null;
  blocks: Buffer | null;
}

const KEYS_PER_STATEMENT = 500;

const DIALECTS = {
  postgres: {
    wanted: 'key = any (?)',
    join: (text: string, separator: string) => `string_agg(${text}, '${separator}')`,
    joinBlocks: "string_agg(block, ''::bytea)",
  },
  sqlite: {
    wanted: 'key in (select value from json_each(?))',
    join: (text: string, separator: string) => `group_concat(${text}, '${separator}')`,
    joinBlocks: "cast(group_concat(block, '') as blob)",
  },
};

/**
 * The rows of some keys within a range of commits, in no certain order. Fetching a row costs the driver far more than
 * its bytes do, so the database joins them all into one.
 */
export async function readBlocks(
  db: Knex,
  table: 'change_log' | 'current_blocks',
  flow: string,
  keys: readonly string[],
  after: number,
  upTo: number,
): Promise<Map<string, BlockRows>> {
  const { wanted, join, joinBlocks } = DIALECTS[isPostgres(db) ? 'postgres' : 'sqlite'];
  const [pair, rows] = [
    "commit_id || ',' || length(block)",
    `${table} where flow = ? and ${wanted} and commit_id between ? and ?`,
  ];
  const sql =
    table === 'current_blocks'
      ? `select ${join(`key || ' ' || ${pair}`, ' ')} as labels, ${joinBlocks} as blocks from ${rows}`
      : `select ${join("key || ' ' || numbers", ' ')} as labels, ${joinBlocks} as blocks
         from (select key, ${join(pair, ',')} as numbers, ${joinBlocks} as block from ${rows} group by key) as by_key`;
  const byKey = new Map<string, BlockRows>();
  for (const some of batches(keys, KEYS_PER_STATEMENT)) {
    const result = await db.raw<Joined[] | { rows: Joined[] }>(sql, [
      flow,
      isPostgres(db) ? some : JSON.stringify(some),
      after + 1,
      upTo,
    ]);
    cutUp(('rows' in result ? result.rows : result)[0]!, byKey);
  }
  return byKey;
}

function cutUp({ labels, blocks }: Joined, byKey: Map<string, BlockRows>): void {
  const [words, bytes] = [labels?.split(' ') ?? [], blocks ?? Buffer.alloc(0)];
  for (let at = 0, start = 0; at < words.length; at += 2) {
    const numbers = JSON.parse(`[${words[at + 1]}]`) as number[];
    const end = numbers.reduce((sum, number, index) => (index % 2 === 1 ? sum + number : sum), start);
    byKey.set(words[at]!, { numbers, bytes, start, end });
    start = end;
  }
}
