import type { Knex } from 'knex';
import { isPostgres } from './connection.js';

/** One row of `change_log` or `current_blocks`. */
export interface StoredBlock {
  readonly commitId: number;
  readonly bytes: Buffer;
}

interface Joined {
  /** For each row: its key, its commit and the length of its block, all separated by spaces. */
  labels: string | null;
  blocks: Buffer | null;
}

/**
 * The rows of some keys within a range of commits, by key and oldest first. Fetching a row costs the driver far more
 * than its bytes do, so the database joins them all into one.
 */
export async function readBlocks(
  db: Knex,
  table: 'change_log' | 'current_blocks',
  flow: string,
  keys: readonly string[],
  after: number,
  upTo: number,
): Promise<Map<string, StoredBlock[]>> {
  const [joined, wanted] = isPostgres(db)
    ? [
        "string_agg(key || ' ' || commit_id || ' ' || length(block), ' ') as labels, string_agg(block, ''::bytea) as blocks",
        'key = any (?)',
      ]
    : [
        "group_concat(key || ' ' || commit_id || ' ' || length(block), ' ') as labels, cast(group_concat(block, '') as blob) as blocks",
        'key in (select value from json_each(?))',
      ];
  const sql = `select ${joined} from ${table} where flow = ? and ${wanted} and commit_id between ? and ?`;
  const result = await db.raw<Joined[] | { rows: Joined[] }>(sql, [
    flow,
    isPostgres(db) ? [...keys] : JSON.stringify(keys),
    after + 1,
    upTo,
  ]);
  const { labels, blocks } = ('rows' in result ? result.rows : result)[0]!;

  const byKey = new Map<string, StoredBlock[]>();
  const words = labels?.split(' ') ?? [];
  for (let at = 0, start = 0; at < words.length; at += 3) {
    const row = {
      commitId: Number(words[at + 1]),
      bytes: (blocks ?? Buffer.alloc(0)).subarray(start, (start += Number(words[at + 2]))),
    };
    const rows = byKey.get(words[at]!);
    if (!rows) byKey.set(words[at]!, [row]);
    else if (rows.push(row) && rows.at(-2)!.commitId > row.commitId) rows.sort((a, b) => a.commitId - b.commitId);
  }
  return byKey;
}
