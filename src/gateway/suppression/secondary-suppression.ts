/*
 * The commit step that keeps hidden values from being worked out.
 *
 * For example, Malta sends the maturities A, F, I and J, with F flagged C. `check` warns that F follows from the other
 * three. `amend` marks I in the same commit, so that no reader ever gets all three. Flag propagation then hides what is
 * derived from I.
 */
import type { Findings } from '../../model/transmissions/findings.js';
import { encodeBlock } from '../../store/blocks/codec.js';
import type { Tables } from '../../store/store.js';
import type { ChangeBatch } from '../commit/change-source.js';
import type { CommitContext, CommitStep } from '../commit/step.js';
import { Overrides } from '../derived/overrides.js';
import type * as Method from './assess-commit.js';
import { ChangedSeries, KeySets } from './changed-series.js';
import type { OpenCommit, TableSource } from './read-tables.js';
import type { MarkChange } from './write-marks.js';

/** Chooses secondary cells for the groups that a commit touches, and warns its sender of them. */
export class SecondarySuppression implements CommitStep {
  private readonly changed = new ChangedSeries();
  private readonly overrides: Overrides;
  /** In a preview nothing is written, so the changes are kept here, by the label of the flow and the key. */
  private readonly unwritten = new Map<string, Map<string, Buffer>>();
  private compiledFlow: string | undefined;
  /** The keys that other steps have amended since this step last worked. */
  private amended = new KeySets();
  private isAmending = false;
  /** The assessment that `check` has made, if it has covered all areas. */
  private checked: Method.Assessment | undefined;
  /** This is set once the transmission is accepted, and cleared once the commit has been assessed. */
  private transmissionId: number | undefined;

  constructor(private readonly commit: CommitContext) {
    this.overrides = commit.earlierStep(Overrides);
  }

  observe(batch: ChangeBatch): void {
    const { flow, origin, keys } = batch;
    if (this.isAmending || !this.commit.tables) return;
    if (origin === 'amended') {
      for (const { key } of keys) this.amended.add(flow.label, key.text);
      return;
    }
    if (origin === 'compiled') this.compiledFlow = flow.label;
    // This is noted for every flow, because a family file may come, or switch suppression on, later.
    this.changed.add(batch);
    if (!this.commit.isPreview || !flow.family) return;
    if (!this.unwritten.has(flow.label)) this.unwritten.set(flow.label, new Map());
    for (const { key, change } of keys) if (change) this.unwritten.get(flow.label)!.set(key.text, encodeBlock(change));
  }

  /** A reporter's warnings are worked out from its own areas alone, so that they tell nothing of other areas' data. */
  async check(findings: Findings): Promise<void> {
    const { tables, source } = this.commit;
    const method = tables && !findings.hasErrors ? await this.loadMethod(tables) : undefined;
    if (!tables || !method) return;
    const { role, areas } = source.context.sender;
    const provenancesOf: OpenCommit['provenancesOf'] = async (flow, keys) =>
      flow === this.compiledFlow ? source.provenances! : this.overrides.provenancesAfterCommit(tables, flow, keys);
    const open = { provenancesOf, unwritten: this.commit.isPreview ? this.unwritten : undefined };
    const assessment = await method.assessCommit(this.sourceFor(tables, open), this.changed, {
      areas: role === 'reporter' ? areas : undefined,
      receipt: { sent: source.sent, findings },
    });
    if (role !== 'reporter') this.checked = assessment;
  }

  async save({ suppression }: Tables, transmissionId: number): Promise<void> {
    const { flagged, freed } = this.changed;
    this.transmissionId = transmissionId;
    if (this.compiledFlow) await suppression.addCompilation(this.compiledFlow, this.commit.baseCommitId + 1);
    for (const [flow, keys] of flagged.byFlow) await suppression.addFlagged(flow, keys);
    for (const [label, keys] of freed.byFlow)
      if (this.commit.flows.some((flow) => flow.label === label && flow.family))
        await suppression.addFreed(label, keys);
  }

  async *amend(tables: Tables): AsyncGenerator<ChangeBatch> {
    const { amended, transmissionId } = this;
    this.amended = new KeySets();
    this.transmissionId = undefined;
    if (transmissionId === undefined && amended.byFlow.size === 0) return;
    const method = await this.loadMethod(tables);
    if (!method) return;
    const source = this.sourceFor(tables);
    let marks: readonly MarkChange[];
    if (transmissionId === undefined) {
      // Stricter flags give readers nothing new. But a sent index may rest on what they hide.
      marks = await method.markIndicesOn(source, amended);
    } else {
      const isStillValid = amended.byFlow.size === 0;
      const assessment = (isStillValid ? this.checked : undefined) ?? (await method.assessCommit(source, this.changed));
      await assessment.findings.save(transmissionId, this.commit.clock());
      marks = assessment.marks;
    }
    await method.lockDeleted(marks, tables, this.commit.baseCommitId + 1);
    this.isAmending = true;
    yield* method.toChangeBatches(marks, tables.blocks, this.commit.baseCommitId + 1, 'amended');
    this.isAmending = false;
  }

  private sourceFor(tables: Tables, open: Partial<OpenCommit> = {}): TableSource {
    const { flows, derivations, baseCommitId } = this.commit;
    const { compiledFlow, changed } = this;
    return {
      tables,
      flows,
      derivations,
      headCommitId: baseCommitId,
      open: { ...open, compiledFlow, flagged: changed.flagged },
    };
  }

  /** The method has many modules. A store without a flagged series never waits for them to load. */
  private async loadMethod(tables: Tables): Promise<typeof Method | undefined> {
    const hasFlags = this.changed.flagged.byFlow.size > 0 || (await tables.suppression.hasFlagged());
    return hasFlags ? import('./assess-commit.js') : undefined;
  }
}
