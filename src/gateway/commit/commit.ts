import type { SentFlow } from '../../model/transmissions/transmission.js';
import { marksOf } from '../../rules/revisions/supersession.js';
import type { Reception } from '../../rules/revisions/context.js';
import type { PackedChange } from '../../store/blocks/blocks.js';
import type { Commit } from '../../store/ledger.js';
import type { Tables } from '../../store/store.js';
import { changesTo } from './compare.js';
import { FlagChanges } from '../confidentiality/flag-changes.js';
import { hideDerived } from '../confidentiality/propagate-flags.js';
import { Overwrites } from '../derived/overrides.js';
import type { Gateway } from '../gateway.js';
import { Assessment, type CheckedStore } from '../quality/reconcile-findings.js';
import { Examination } from '../quality/run-checks.js';
import { WriteBehind } from './block-writer.js';

/** What the comparison of a transmission leaves to be saved with its commit. */
interface Aftermath {
  readonly flags: FlagChanges;
  readonly overwrites: Overwrites[];
  readonly assessments: Assessment[];
}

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
  let aftermath!: Aftermath;
  await tables.tentatively(async () => {
    const blocks = new WriteBehind(tables.blocks);
    const store: CheckedStore = { blocks, findings: tables.findings, derived: tables.derived };
    aftermath = await compare(store, previous.id, flows, reception, true, async ({ flow }, batches) => {
      try {
        for await (const changes of batches) if (isSound()) await blocks.append(flow.label, previous.id + 1, changes);
      } finally {
        await blocks.done;
      }
    });
    return isSound();
  });
  if (!isSound()) return undefined;

  await markForHolds(tables, id, flows);
  for (const overwrites of aftermath.overwrites) await overwrites.save(tables);
  for (const assessment of aftermath.assessments) await assessment.save(tables, id, gateway.clock());
  await hideDerived(gateway, tables, previous.id + 1, aftermath.flags);
  return tables.ledger.commit(previous, id, gateway.clock(), reception.receivedAt);
}

/** Compares a whole transmission for its counts and findings alone. */
export async function rehearse(
  store: CheckedStore,
  commitId: number,
  flows: readonly SentFlow[],
  reception: Reception,
  quality: 'checked' | 'unchecked' = 'checked',
): Promise<void> {
  await compare(store, commitId, flows, reception, quality === 'checked');
}

async function compare(
  store: CheckedStore,
  commitId: number,
  flows: readonly SentFlow[],
  reception: Reception,
  isChecked: boolean,
  write?: (sent: SentFlow, batches: AsyncIterable<PackedChange[]>) => Promise<void>,
): Promise<Aftermath> {
  const aftermath: Aftermath = { flags: new FlagChanges(), overwrites: [], assessments: [] };
  // The faulty rows of a file are left out, and the others would not add up without them.
  const isWhole = !reception.findings.hasErrors;
  for (const sent of flows) {
    const { flow } = sent;
    const overwrites = new Overwrites(sent);
    const examination =
      isChecked && isWhole && flow.family
        ? new Examination(store.blocks, commitId, flow, flow.family.checks)
        : undefined;
    const batches = changesTo(store.blocks, commitId, sent, reception, (batch) => {
      if (write) aftermath.flags.see(flow, batch);
      if (examination) overwrites.see(batch);
      return examination?.see(batch);
    });
    if (write) await write(sent, batches);
    else while (!(await batches.next()).done);
    if (!examination) continue;
    await examination.finish();
    const assessment = new Assessment(sent, reception);
    await assessment.assess(store, examination, overwrites);
    aftermath.overwrites.push(overwrites);
    aftermath.assessments.push(assessment);
  }
  return aftermath;
}

async function markForHolds({ holds }: Tables, id: number, flows: readonly SentFlow[]): Promise<void> {
  const overtaken = (await holds.all()).filter((hold) => hold.id < id).flatMap((hold) => hold.flows);
  for (const sent of flows)
    if (overtaken.includes(sent.flow.label)) await holds.addMarks(id, sent.flow.label, marksOf(sent));
}
