/*
 * Checks that a store is consistent. Each key's current block must be what its change log adds up to, and each kept
 * file must have the hash in its receipt. For example, if the log of a series sets 2026-09 to 100 and then to 104, the
 * current block must have 104, and the second change must record that it overwrote 100.
 * verify-derived.ts checks the record of derived series.
 */
import { createHash } from 'node:crypto';
import { Key } from '../../model/data/key.js';
import { applyChange, EMPTY_BLOCK, withPreviousValues, type Block, type LogEntry } from '../../model/vintages/block.js';
import { splitIntoBatches } from '../../store/batches.js';
import { DamagedBlockError, encodeBlock } from '../../store/blocks/codec.js';
import type { Store, Tables } from '../../store/store.js';
import { unarchive } from '../files/archive.js';
import type { Progress } from '../progress.js';
import { verifyDerivedSeries } from './verify-derived.js';

const KEYS_PER_BATCH = 200;
const RECEIPTS_PER_PAGE = 200;

/** How much `verify` has checked, and what it has found wrong. */
export interface Verification {
  series: number;
  observations: number;
  files: number;
  /**
   * One message for each damaged block, file or record of a derived series. The list is empty if the store is intact.
   */
  readonly faults: string[];
}

/**
 * Checks every block, kept file and record of a derived series. It only reads, so the store may be in use meanwhile.
 */
export async function verify(store: Store, onProgress?: Progress): Promise<Verification> {
  return (await findDamage(store, onProgress)).verification;
}

/**
 * Verifies a store, and also returns the first fault that is damage. A record of a derived series that has only missed
 * a file is not, because release 0.1.0 could leave one, and its backups must still be restored.
 */
export async function findDamage(
  store: Store,
  onProgress?: Progress,
): Promise<{ verification: Verification; damage?: string }> {
  const tables = store.read;
  const { commit } = await tables.ledger.head();
  const result: Verification = { series: 0, observations: 0, files: 0, faults: [] };
  const keyBatches: [flow: string, keys: string[]][] = [];
  for (const flow of await tables.blocks.flows()) {
    // In a damaged store, a key may have a log and no current block, or the other way round.
    const keys = new Set([...(await tables.blocks.keys(flow)), ...(await tables.blocks.loggedKeys(flow))]);
    for (const batch of splitIntoBatches([...keys], KEYS_PER_BATCH)) keyBatches.push([flow, batch]);
  }
  for (const [index, [flow, keys]] of keyBatches.entries()) {
    await verifyBlocks(tables, flow, keys, commit.id, result);
    onProgress?.(index + 1, keyBatches.length);
  }
  await verifyFiles(tables, result);
  let [damage] = result.faults;
  for await (const { message, isStale } of verifyDerivedSeries(tables)) {
    result.faults.push(message);
    if (!isStale) damage ??= message;
  }
  return { verification: result, damage };
}

/** Compares the blocks of some keys with their logs up to a commit, and adds the counts and faults to `result`. */
async function verifyBlocks(
  { blocks }: Tables,
  flow: string,
  keys: string[],
  commitId: number,
  result: Verification,
): Promise<void> {
  const logOf = await blocks.logs(flow, keys, { upTo: commitId });
  const stateOf = await blocks.statesAt(flow, keys, commitId);
  for (const key of keys) {
    try {
      const current = stateOf(key);
      if (!isFoldOf(logOf(key), current))
        result.faults.push(`The current block of ${flow} ${key} is not the fold of its log.`);
      if (current.exists && !Key.parse(key).isPartial) result.series++;
      result.observations += current.observations.length;
    } catch (error) {
      if (!(error instanceof DamagedBlockError)) throw error;
      result.faults.push(error.message);
    }
  }
}

/**
 * Whether applying a log's changes in order gives the current block. Each change must also record correctly what it
 * overwrote, because past vintages are rewound from those previous values.
 */
function isFoldOf(log: readonly LogEntry[], current: Block): boolean {
  const areSame = (a: Block, b: Block): boolean => encodeBlock(a).equals(encodeBlock(b));
  let state = EMPTY_BLOCK;
  for (const { change } of log) {
    if (!areSame(change, withPreviousValues(state, change))) return false;
    state = applyChange(state, change);
  }
  return areSame(state, current);
}

/** Checks each transmission's file against the hash in its receipt, and adds the count and faults to `result`. */
async function verifyFiles({ transmissions }: Tables, result: Verification): Promise<void> {
  let page = await transmissions.list({ limit: RECEIPTS_PER_PAGE });
  while (page.length > 0) {
    for (const { receipt } of page) {
      // A file that cannot be decompressed has no hash, and is reported like any other that differs.
      const sha256 = await hashBytes(unarchive(transmissions.file(receipt.id))).catch(() => undefined);
      if (sha256 !== receipt.sha256)
        result.faults.push(`The file of transmission ${receipt.id} is not the one that was received.`);
      result.files++;
    }
    page = await transmissions.list({ limit: RECEIPTS_PER_PAGE, before: page.at(-1)!.receipt.id });
  }
}

async function hashBytes(bytes: AsyncIterable<Buffer>): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of bytes) hash.update(chunk);
  return hash.digest('hex');
}
