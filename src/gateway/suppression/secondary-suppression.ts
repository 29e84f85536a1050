/*
 * The commit step that keeps hidden values from being worked out.
 *
 * For example, Malta sends the maturities A, F, I and J, with F flagged C. `check` warns that F follows from the other
 * three. `amend` marks I in the same commit, so that no reader ever gets all three. Flag propagation then hides what is
 * derived from I.
 */
import type { Findings } from '../../model/transmissions/findings.js';
import type { SeriesNode } from '../../rules/suppression/series-graph.js';
import { encodeBlock } from '../../store/blocks/codec.js';
import type { Tables } from '../../store/store.js';
import type { ChangeBatch } from '../commit/change-source.js';
import type { CommitContext, CommitStep } from '../commit/step.js';
import { Overrides } from '../derived/overrides.js';
import { ChangedSeries, KeySets } from './changed-series.js';
import { DisclosureFindings } from './findings.js';
import { assessTable, markIndices, modeOf } from './protect-tables.js';
import { readAccounts, readTables, type OpenCommit, type TableSource } from './read-tables.js';
import { RecoverableWarnings } from './warnings.js';
import { toChangeBatches, type MarkChange } from './write-marks.js';

/** What the assessment of a commit leaves to be written. */
interface Assessment {
  readonly marks: readonly MarkChange[];
  readonly findings: DisclosureFindings;
}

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
  private checked: Assessment | undefined;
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
    if (!tables || findings.hasErrors) return;
    const { role, areas } = source.context.sender;
    const provenancesOf: OpenCommit['provenancesOf'] = async (flow, keys) =>
      flow === this.compiledFlow ? source.provenances! : this.overrides.provenancesAfterCommit(tables, flow, keys);
    const open = { provenancesOf, unwritten: this.commit.isPreview ? this.unwritten : undefined };
    const warnings = new RecoverableWarnings(source.sent, findings);
    const assessment = await this.assess(
      this.sourceFor(tables, open),
      role === 'reporter' ? areas : undefined,
      warnings,
    );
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
    let marks: readonly MarkChange[];
    if (transmissionId === undefined) {
      // Stricter flags give readers nothing new. But a sent index may rest on what they hide.
      marks = await this.markIndicesOn(amended, tables);
    } else {
      const isStillValid = amended.byFlow.size === 0;
      const assessment = (isStillValid ? this.checked : undefined) ?? (await this.assess(this.sourceFor(tables)));
      await assessment.findings.save(transmissionId, this.commit.clock());
      marks = assessment.marks;
    }
    this.isAmending = true;
    yield* toChangeBatches(marks, tables.blocks, this.commit.baseCommitId + 1, 'amended');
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

  private async assess(
    source: TableSource,
    areas?: readonly string[],
    warnings?: RecoverableWarnings,
  ): Promise<Assessment> {
    const { keys } = this.changed;
    const marks: MarkChange[] = [];
    const findings = new DisclosureFindings(source.tables, source.headCommitId);
    let accounts;
    for await (const table of readTables(source, { labels: keys.byFlow.keys(), areas, isWanted: hasAnyOf(keys) })) {
      accounts ??= areas ? [] : await readAccounts(source.tables);
      const touched = this.changed.positionsIn(table);
      const { marks: own, exposed } = await assessTable(table, this.changed, accounts);
      for (const mark of own) marks.push(mark);
      for (const cell of exposed) warnings?.add(cell, touched);
      if (!areas && !this.commit.isPreview) await findings.add(table, exposed, touched);
    }
    return { marks, findings };
  }

  private async markIndicesOn(keys: KeySets, tables: Tables): Promise<MarkChange[]> {
    const isWanted = (nodes: readonly SeriesNode[]): boolean =>
      hasAnyOf(keys)(nodes) && nodes.some(({ isStored, indexInputs }) => isStored && indexInputs);
    const marks: MarkChange[] = [];
    for await (const table of readTables(this.sourceFor(tables), { labels: keys.byFlow.keys(), isWanted }))
      for (const mark of await markIndices(table, keys)) marks.push(mark);
    return marks;
  }
}

/** Returns a test for the tables that have one of some keys, and a series whose family has suppression on. */
function hasAnyOf(keys: KeySets): (nodes: readonly SeriesNode[]) => boolean {
  return (nodes) => nodes.some((node) => keys.covers(node)) && nodes.some((node) => modeOf(node) !== 'off');
}
