import type { Block } from '../../model/vintages/block.js';
import type { Provenance } from '../../model/vintages/provenance.js';
import type { Tables } from '../../store/store.js';

/**
 * Saves provenances that have got vintage locks in the commit that is being written. A series with a new lock also gets
 * an entry in the change log, even if none of its data change. That is how a delta finds the lock, to tell a mirror of
 * it.
 */
export async function saveVintageLocks(
  { blocks, derived }: Tables,
  flow: string,
  commitId: number,
  provenances: ReadonlyMap<string, Provenance>,
): Promise<void> {
  await derived.save(flow, provenances);
  const keys = [...provenances]
    .filter(([, { seals }]) =>
      seals?.some(([, beforeCommit, , addedAt]) => addedAt === commitId && beforeCommit < commitId),
    )
    .map(([key]) => key);
  if (keys.length === 0) return;
  const stateOf = await blocks.statesAt(flow, keys, commitId);
  const emptyChangeOf = (key: string): Block => ({ exists: stateOf(key).exists, observations: [], deleted: [] });
  await blocks.amend(flow, commitId, new Map(keys.map((key) => [key, emptyChangeOf(key)])));
}
