/*
 * Fetches the blocks of many keys as a single row. For the database driver, each row costs far more than its bytes do,
 * so the database concatenates all blocks into one value, and lists their keys, commits and lengths in another.
 *
 * For example, the labels `M.DE 3,120,8,40 M.FR 3,96` describe 256 bytes. The first 120 are the block of M.DE from
 * commit 3, the next 40 are its block from commit 8, and the last 96 are the block of M.FR from commit 3.
 */

import type { Knex } from 'knex';
import { splitIntoBatches } from '../batches.js';
import { isPostgres } from '../dialect.js';

/** The rows of one key in `change_log` or `current_blocks`. Their blocks lie end to end within a larger buffer. */
export interface BlockRows {
  /** Two numbers for each row: the id of its commit, and the length of its block. */
  readonly commitsAndLengths: readonly number[];
  readonly bytes: Buffer;
  /** The key's blocks lie between `start` and `end` in `bytes`. */
  readonly start: number;
  readonly end: number;
}

/** The one row that a statement returns. Both columns are null if no block was found. */
interface JoinedRow {
  /** For each key: the key, a space, and its commits and lengths with commas between them. Spaces separate the keys. */
  labels: string | null;
  blocks: Buffer | null;
}

const KEYS_PER_STATEMENT = 500;

/** The pieces of SQL that differ between the two databases. */
const DIALECTS = {
  postgres: {
    keyCondition: 'key = any (?)',
    join: (text: string, separator: string) => `string_agg(${text}, '${separator}')`,
    joinBlocks: "string_agg(block, ''::bytea)",
  },
  sqlite: {
    keyCondition: 'key in (select value from json_each(?))',
    join: (text: string, separator: string) => `group_concat(${text}, '${separator}')`,
    joinBlocks: "cast(group_concat(block, '') as blob)",
  },
};

/**
 * Reads the rows of some keys for the commits later than `after`, up to and including `upTo`. The rows of a key come in
 * no particular order. A key without rows is absent from the result.
 */
export async function readBlocks(
  db: Knex,
  table: 'change_log' | 'current_blocks',
  flow: string,
  keys: readonly string[],
  after: number,
  upTo: number,
): Promise<Map<string, BlockRows>> {
  const { keyCondition, join, joinBlocks } = DIALECTS[isPostgres(db) ? 'postgres' : 'sqlite'];
  const pair = "commit_id || ',' || length(block)";
  const rows = `${table} where flow = ? and ${keyCondition} and commit_id between ? and ?`;
  // The log can have several rows for a key. They are joined by key first, so that a key's blocks lie together.
  const sql =
    table === 'current_blocks'
      ? `select ${join(`key || ' ' || ${pair}`, ' ')} as labels, ${joinBlocks} as blocks from ${rows}`
      : `select ${join("key || ' ' || numbers", ' ')} as labels, ${joinBlocks} as blocks
         from (select key, ${join(pair, ',')} as numbers, ${joinBlocks} as block from ${rows} group by key) as by_key`;
  const byKey = new Map<string, BlockRows>();
  for (const batch of splitIntoBatches(keys, KEYS_PER_STATEMENT)) {
    const result = await db.raw<JoinedRow[] | { rows: JoinedRow[] }>(sql, [
      flow,
      isPostgres(db) ? batch : JSON.stringify(batch),
      after + 1,
      upTo,
    ]);
    // The PostgreSQL driver wraps the rows in an object, and the SQLite driver does not.
    splitByKey(('rows' in result ? result.rows : result)[0]!, byKey);
  }
  return byKey;
}

/** Adds an entry to `byKey` for each key in a joined row. The entries share the row's buffer, so nothing is copied. */
function splitByKey({ labels, blocks }: JoinedRow, byKey: Map<string, BlockRows>): void {
  const words = labels?.split(' ') ?? [];
  const bytes = blocks ?? Buffer.alloc(0);
  let start = 0;
  for (let at = 0; at < words.length; at += 2) {
    const commitsAndLengths = JSON.parse(`[${words[at + 1]}]`) as number[];
    const end = commitsAndLengths.reduce((sum, number, index) => (index % 2 === 1 ? sum + number : sum), start);
    byKey.set(words[at]!, { commitsAndLengths, bytes, start, end });
    start = end;
  }
}
