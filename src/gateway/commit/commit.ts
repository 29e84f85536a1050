/*
 * The one path by which data enter the store. New files, released files and compilations all take it, and features take
 * part in it as commit steps (see step.ts).
 *
 * For example, a reporter sends June's stock again, now flagged C. The file gives one batch. Every step observes the
 * batch while it is being written, the quality checks add no error, and the file is accepted. Flag propagation then
 * amends the same commit with the flag C for June's and July's transactions. No reader sees the one without the other.
 */
import type { Receipt } from '../../model/transmissions/receipt.js';
import { encodeChange } from '../../store/blocks/blocks.js';
import type { Tables } from '../../store/store.js';
import { applyAmendments } from './amend.js';
import { BlockWriter } from './block-writer.js';
import type { ChangeBatch, ChangeSource, CommitDecision, TransmissionRecord } from './change-source.js';
import { createSteps, type CommitEnvironment, type CommitStep, type StoreReader } from './step.js';

/**
 * Commits a source's changes if they are accepted, and saves the receipt in any case.
 * `tables` must belong to a transaction that holds the write lock.
 */
export async function commit(
  tables: Tables,
  source: ChangeSource,
  record: TransmissionRecord,
  environment: CommitEnvironment,
): Promise<Receipt> {
  const { commit: base, nextOpeningAt } = await tables.publications.recordOpenings(environment.clock());
  const { findings, receivedAt } = source.context;
  const writer = new BlockWriter(tables.blocks, base.id + 1);
  const store = { blocks: writer, findings: tables.findings, derived: tables.derived };
  const steps = createSteps(environment, { source, store, tables, isPreview: false, baseCommitId: base.id });

  // The changes are written before the decision is known, so that a large file is never held in memory as blocks.
  let decision!: CommitDecision;
  await tables.withSavepoint(async () => {
    try {
      for await (const batch of source.batches(writer, base.id)) {
        await observe(steps, batch);
        if (findings.hasErrors) continue;
        const packed = batch.keys.flatMap(({ key, stored, change }) =>
          change ? encodeChange(key.text, stored, change) : [],
        );
        await writer.add(batch.flow.label, packed);
      }
      await writer.flush();
    } finally {
      await writer.idle();
    }
    decision = await checkAndDecide(steps, source);
    return decision.status === 'accept';
  });

  let committed;
  if (decision.status === 'accept') {
    await record.saveAccepted?.(tables);
    for (const step of steps) await step.save?.(tables, record.id);
    await applyAmendments(tables, base.id + 1, steps, (batch) => observe(steps, batch));
    // A publication that has come due meanwhile gets the next id, so this commit's time must lie before its opening.
    const time = Math.min(environment.clock().getTime(), (nextOpeningAt?.getTime() ?? Infinity) - 1);
    committed = await tables.ledger.commit(base, record.id, new Date(time), receivedAt);
  }
  const receipt = await record.saveReceipt(tables, decision, committed);
  for (const step of steps) await step.settled?.(receipt, tables);
  return receipt;
}

/**
 * Works out the findings, the counts and the decision that `commit` would give, and writes nothing.
 * It serves dry runs, `validate`, and the list of what a held transmission would change.
 */
export async function preview(
  store: Tables | StoreReader,
  baseCommitId: number,
  source: ChangeSource,
  environment: CommitEnvironment,
): Promise<CommitDecision> {
  const tables = 'ledger' in store ? store : undefined;
  const steps = createSteps(environment, { source, store, tables, isPreview: true, baseCommitId });
  for await (const batch of source.batches(store.blocks, baseCommitId)) await observe(steps, batch);
  return checkAndDecide(steps, source);
}

async function observe(steps: readonly CommitStep[], batch: ChangeBatch): Promise<void> {
  for (const step of steps) await step.observe?.(batch);
}

/** An error in the findings always rejects the transmission, whatever its source would decide. */
async function checkAndDecide(steps: readonly CommitStep[], source: ChangeSource): Promise<CommitDecision> {
  const { findings } = source.context;
  for (const step of steps) await step.check?.(findings);
  return findings.hasErrors ? { status: 'reject' } : source.decide();
}
