import { createHash } from 'node:crypto';
import { fold, NO_BLOCK, withPreviousValues, type Block, type LogEntry } from '../../model/vintages/block.js';
import { Key } from '../../model/data/key.js';
import { batches } from '../../store/batches.js';
import { DamagedBlock, encodeBlock } from '../../store/blocks/codec.js';
import type { Store, Tables } from '../../store/store.js';
import { unarchive } from '../files/archive.js';
import type { Progress } from '../progress.js';

const BATCH = 200;

export interface Verification {
  series: number;
  observations: number;
  files: number;
  readonly faults: string[];
}

/** Folds the change log again and compares it with the current blocks, and checks each kept file against its hash. */
export async function verify(store: Store, onProgress?: Progress): Promise<Verification> {
  const tables = store.read;
  const { commit } = await tables.ledger.head();
  const result: Verification = { series: 0, observations: 0, files: 0, faults: [] };
  const work: [flow: string, keys: string[]][] = [];
  for (const flow of await tables.blocks.flows()) {
    const keys = new Set([...(await tables.blocks.keys(flow)), ...(await tables.blocks.loggedKeys(flow))]);
    for (const batch of batches([...keys], BATCH)) work.push([flow, batch]);
  }
  for (const [at, [flow, keys]] of work.entries()) {
    await verifyBlocks(tables, flow, keys, commit.id, result);
    onProgress?.(at + 1, work.length);
  }
  await verifyFiles(tables, result);
  return result;
}

async function verifyBlocks(
  { blocks }: Tables,
  flow: string,
  keys: string[],
  commitId: number,
  result: Verification,
): Promise<void> {
  const [logOf, stateOf] = [
    await blocks.logs(flow, keys, { upTo: commitId }),
    await blocks.statesAt(flow, keys, commitId),
  ];
  for (const key of keys) {
    try {
      const current = stateOf(key);
      if (!isFoldOf(logOf(key), current))
        result.faults.push(`The current block of ${flow} ${key} is not the fold of its log.`);
      if (current.exists && !Key.parse(key).isPartial) result.series++;
      result.observations += current.observations.length;
    } catch (error) {
      if (!(error instanceof DamagedBlock)) throw error;
      result.faults.push(error.message);
    }
  }
}

/** Also checks that each change knows what it overwrote, which is what past vintages are read from. */
function isFoldOf(log: readonly LogEntry[], current: Block): boolean {
  const areSame = (a: Block, b: Block): boolean => encodeBlock(a).equals(encodeBlock(b));
  let state = NO_BLOCK;
  for (const { change } of log) {
    if (!areSame(change, withPreviousValues(state, change))) return false;
    state = fold(state, change);
  }
  return areSame(state, current);
}

async function verifyFiles({ transmissions }: Tables, result: Verification): Promise<void> {
  let page = await transmissions.list({ limit: BATCH });
  for (; page.length > 0; page = await transmissions.list({ limit: BATCH, before: page.at(-1)!.receipt.id })) {
    for (const { receipt } of page) {
      const found = await hashOf(unarchive(transmissions.file(receipt.id))).catch(() => undefined);
      if (found !== receipt.sha256)
        result.faults.push(`The file of transmission ${receipt.id} is not the one that was received.`);
      result.files++;
    }
  }
}

async function hashOf(bytes: AsyncIterable<Buffer>): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of bytes) hash.update(chunk);
  return hash.digest('hex');
}
