import type { SentFlow } from '../model/transmission.js';
import { marksOf } from '../rules/overtaking.js';
import type { Reception } from '../rules/reception.js';
import type { Commit } from '../store/ledger.js';
import type { Tables } from '../store/store.js';
import { changesTo } from './compare-stored.js';
import type { Gateway } from './gateway.js';

/** Under the write lock: compares a transmission with the store, and commits it unless it is rejected or must wait. */
export async function commitIfSound(
  gateway: Gateway,
  tables: Tables,
  id: number,
  flows: readonly SentFlow[],
  reception: Reception,
): Promise<Commit | undefined> {
  const { commit: previous } = await tables.ledger.head();
  const isSound = (): boolean => !reception.findings.hasErrors && !reception.policy?.waits.length;
  await tables.tentatively(async () => {
    for (const sent of flows) {
      for await (const changes of changesTo(tables.blocks, previous.id, sent, reception)) {
        if (isSound()) await tables.blocks.append(sent.flow.label, previous.id + 1, changes);
      }
    }
    return isSound();
  });
  if (!isSound()) return undefined;

  const overtaken = (await tables.holds.all()).filter((hold) => hold.id < id).flatMap((hold) => hold.flows);
  for (const sent of flows)
    if (overtaken.includes(sent.flow.label)) await tables.holds.addMarks(id, sent.flow.label, marksOf(sent));
  return tables.ledger.commit(previous, id, gateway.clock(), reception.receivedAt);
}
