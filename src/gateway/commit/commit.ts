import type { SentDataflow } from '../../model/transmissions/transmission.js';
import { coverageOf } from '../../rules/revisions/supersession.js';
import type { TransmissionContext } from '../../rules/revisions/context.js';
import type { PackedChange } from '../../store/blocks/blocks.js';
import type { Commit } from '../../store/ledger.js';
import type { Tables } from '../../store/store.js';
import { compareWithStore } from './compare.js';
import { FlagChanges } from '../confidentiality/flag-changes.js';
import { propagateFlags } from '../confidentiality/propagate-flags.js';
import { Overrides } from '../derived/overrides.js';
import type { Gateway } from '../gateway.js';
import { FindingReconciler, type CheckedStore } from '../quality/reconcile-findings.js';
import { CheckRunner } from '../quality/run-checks.js';
import { BlockWriter } from './block-writer.js';

/** What the comparison of a transmission leaves to be saved with its commit. */
interface Aftermath {
  readonly flags: FlagChanges;
  readonly overrides: Overrides[];
  readonly assessments: FindingReconciler[];
}

/** Under the write lock: compares a transmission with the store, and commits it unless it is rejected or must wait. */
export async function commitIfSound(
  gateway: Gateway,
  tables: Tables,
  id: number,
  flows: readonly SentDataflow[],
  context: TransmissionContext,
): Promise<Commit | undefined> {
  const { commit: previous } = await tables.ledger.head();
  const isSound = (): boolean => !context.findings.hasErrors && !context.policy?.waits.length;
  let aftermath!: Aftermath;
  await tables.withSavepoint(async () => {
    const blocks = new BlockWriter(tables.blocks);
    const store: CheckedStore = { blocks, findings: tables.findings, derived: tables.derived };
    aftermath = await compare(store, previous.id, flows, context, true, async ({ flow }, batches) => {
      try {
        for await (const changes of batches) if (isSound()) await blocks.append(flow.label, previous.id + 1, changes);
      } finally {
        await blocks.done;
      }
    });
    return isSound();
  });
  if (!isSound()) return undefined;

  await recordCoverage(tables, id, flows);
  for (const overrides of aftermath.overrides) await overrides.save(tables);
  for (const assessment of aftermath.assessments) await assessment.save(tables, id, gateway.clock());
  await propagateFlags(gateway, tables, previous.id + 1, aftermath.flags);
  return tables.ledger.commit(previous, id, gateway.clock(), context.receivedAt);
}

/** Compares a whole transmission for its counts and findings alone. */
export async function preview(
  store: CheckedStore,
  commitId: number,
  flows: readonly SentDataflow[],
  context: TransmissionContext,
  quality: 'checked' | 'unchecked' = 'checked',
): Promise<void> {
  await compare(store, commitId, flows, context, quality === 'checked');
}

async function compare(
  store: CheckedStore,
  commitId: number,
  flows: readonly SentDataflow[],
  context: TransmissionContext,
  isChecked: boolean,
  write?: (sent: SentDataflow, batches: AsyncIterable<PackedChange[]>) => Promise<void>,
): Promise<Aftermath> {
  const aftermath: Aftermath = { flags: new FlagChanges(), overrides: [], assessments: [] };
  // The faulty rows of a file are left out, and the others would not add up without them.
  const isWhole = !context.findings.hasErrors;
  for (const sent of flows) {
    const { flow } = sent;
    const overrides = new Overrides(sent);
    const runner =
      isChecked && isWhole && flow.family
        ? new CheckRunner(store.blocks, commitId, flow, flow.family.checks)
        : undefined;
    const batches = compareWithStore(store.blocks, commitId, sent, context, (batch) => {
      if (write) aftermath.flags.see(flow, batch);
      if (runner) overrides.see(batch);
      return runner?.see(batch);
    });
    if (write) await write(sent, batches);
    else while (!(await batches.next()).done);
    if (!runner) continue;
    await runner.finish();
    const assessment = new FindingReconciler(sent, context);
    await assessment.assess(store, runner, overrides);
    aftermath.overrides.push(overrides);
    aftermath.assessments.push(assessment);
  }
  return aftermath;
}

async function recordCoverage({ holds }: Tables, id: number, flows: readonly SentDataflow[]): Promise<void> {
  const overtaken = (await holds.all()).filter((hold) => hold.id < id).flatMap((hold) => hold.flows);
  for (const sent of flows)
    if (overtaken.includes(sent.flow.label)) await holds.addCoverage(id, sent.flow.label, coverageOf(sent));
}
