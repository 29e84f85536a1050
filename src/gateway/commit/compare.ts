/*
 * Turns a parsed file into changes, by comparing it with the store key by key. `Comparison` holds the rules. This file
 * feeds it the stored blocks in batches, so that memory does not grow with the size of the file.
 *
 * For example, a file with 600 series takes one read for their sibling groups, and three for the series themselves.
 */
import { setImmediate } from 'node:timers/promises';
import { Attributes } from '../../model/data/attributes.js';
import { endOfFrankfurtDay } from '../../model/data/frankfurt-time.js';
import type { Key } from '../../model/data/key.js';
import type { HoldReason } from '../../model/transmissions/receipt.js';
import type { SentDataflow } from '../../model/transmissions/transmission.js';
import type { Block, LogEntry } from '../../model/vintages/block.js';
import { Comparison } from '../../rules/revisions/comparison.js';
import type { TransmissionContext } from '../../rules/revisions/context.js';
import { splitIntoBatches } from '../../store/batches.js';
import type { BlockReader, KeyLookup } from '../../store/blocks/blocks.js';
import type { ChangeBatch, ChangeSource, KeyComparison } from './change-source.js';

const SERIES_PER_READ = 250;
/** Only a few series are unpacked at a time, so that the garbage collector frees their observations cheaply. */
const SERIES_PER_BATCH = 10;

/**
 * Returns the source of the changes that a file makes. The file is held if the revision policy gives a reason for it.
 */
export function compareWithStore(sent: readonly SentDataflow[], context: TransmissionContext): ChangeSource {
  const reasons: HoldReason[] = [];
  return {
    context,
    sent,
    async *batches(blocks, baseCommitId) {
      for (const dataflow of sent) reasons.push(...(yield* compareFlow(blocks, baseCommitId, dataflow, context)));
    },
    decide: () => (reasons.length > 0 ? { status: 'hold', reasons } : { status: 'accept' }),
  };
}

/** Yields the changes to one flow, and returns the reasons for which the revision policy holds them. */
async function* compareFlow(
  blocks: BlockReader,
  baseCommitId: number,
  sent: SentDataflow,
  context: TransmissionContext,
): AsyncGenerator<ChangeBatch, HoldReason[]> {
  const { flow } = sent;
  const comparison = new Comparison(sent, context);
  const read = (keys: readonly Key[]): ReturnType<BlockReader['statesAt']> =>
    blocks.statesAt(
      flow.label,
      keys.map(({ text }) => text),
      baseCommitId,
    );

  for (const keys of splitIntoBatches(comparison.keysWithEmbargoTime(), SERIES_PER_READ)) {
    const stateOf = await read(keys);
    for (const key of keys) comparison.noteMovedTime(key, stateOf(key.text));
  }
  const { partial, series } = comparison.keys(comparison.needsStoredKeys ? await blocks.keys(flow.label) : []);

  const partialStateOf = await read(partial);
  for (const key of partial) comparison.comparePartial(key, partialStateOf(key.text));

  for (const keysToRead of splitIntoBatches(series, SERIES_PER_READ)) {
    const stateOf = await read(keysToRead);
    const logOf = await readNeededLogs(blocks, flow.label, comparison, keysToRead, stateOf, baseCommitId);
    for (const batch of splitIntoBatches(keysToRead, SERIES_PER_BATCH)) {
      const keys = batch.map((key): KeyComparison => {
        const stored = stateOf(key.text);
        const change = comparison.compareSeries(key, stored, logOf(key.text));
        const groupAttributes = comparison.groupAttributesOf(key);
        return { key, stored, change, groupAttributes, embargoEnds: comparison.embargoEndsOf(key) };
      });
      yield { origin: 'sent', flow, keys };
      // This lets the write that runs in the background go on to its next statement.
      await setImmediate();
    }
  }

  const reasons = comparison.applyPolicy();
  for (const batch of splitIntoBatches(comparison.partialKeyChanges(), SERIES_PER_READ))
    yield { origin: 'sent', flow, keys: batch.map((change) => ({ ...change, groupAttributes: Attributes.none })) };
  return reasons;
}

/**
 * Reads the logs that the comparison needs for some series. No reporter can send a period before it has begun, so the
 * commits from before that day are left out. They are most of a long log.
 */
async function readNeededLogs(
  blocks: BlockReader,
  flow: string,
  comparison: Comparison,
  keys: readonly Key[],
  stateOf: KeyLookup<Block>,
  baseCommitId: number,
): Promise<KeyLookup<LogEntry[]>> {
  const needed: string[] = [];
  let firstDay = Infinity;
  for (const key of keys) {
    const period = comparison.needsLogFrom(key, stateOf(key.text));
    if (!period) continue;
    needed.push(key.text);
    firstDay = Math.min(firstDay, period.start);
  }
  return needed.length === 0 ? () => [] : blocks.logsSince(flow, needed, endOfFrankfurtDay(firstDay - 1), baseCommitId);
}
