import type { Findings } from '../../model/transmissions/findings.js';
import { ALREADY_DISCLOSED } from '../../model/transmissions/quality-finding.js';
import { isDerived } from '../../model/vintages/provenance.js';
import type { CheckFailure } from '../../rules/quality/check-failure.js';
import type { Tables } from '../../store/store.js';
import type { ChangeBatch } from '../commit/change-source.js';
import type { CommitContext, CommitStep } from '../commit/step.js';
import { Overrides } from '../derived/overrides.js';
import { FindingReconciler } from './reconcile-findings.js';
import { CheckRunner } from './run-checks.js';

/** The commit step that runs the families' quality checks on a file, and opens and closes quality findings. */
export class QualityChecks implements CommitStep {
  /** By the label of each flow that is checked. */
  private readonly flows = new Map<string, { runner: CheckRunner; reconciler: FindingReconciler }>();
  private readonly overrides: Overrides;

  constructor(private readonly commit: CommitContext) {
    const { source, store, baseCommitId } = commit;
    this.overrides = commit.earlierStep(Overrides);
    // Rows that break a structure rule have been left out, and the other rows would not add up without them.
    if (source.context.findings.hasErrors) return;
    for (const sent of source.sent) {
      const { flow } = sent;
      if (!flow.family) continue;
      this.flows.set(flow.label, {
        runner: new CheckRunner(store.blocks, baseCommitId, flow, flow.family.checks),
        reconciler: new FindingReconciler(sent, source.context.sender),
      });
    }
  }

  observe(batch: ChangeBatch): Promise<void> | undefined {
    return batch.origin === 'sent' ? this.flows.get(batch.flow.label)?.runner.add(batch.keys) : undefined;
  }

  async check(findings: Findings): Promise<void> {
    for (const [flow, { runner, reconciler }] of this.flows) {
      await runner.checkEquations();
      const all = await this.commit.store.findings.activeFindings(flow);
      // Secondary suppression keeps its findings in the same table, and closes them itself.
      const active = all.filter(({ findingKey }) => !findingKey.endsWith(` ${ALREADY_DISCLOSED}`));
      const failures = await this.withoutDerivedValues(flow, runner.failures);
      reconciler.reconcile(failures, active, runner, findings);
    }
  }

  async save(tables: Tables, transmissionId: number): Promise<void> {
    for (const { reconciler } of this.flows.values())
      await reconciler.save(tables, transmissionId, this.commit.clock());
  }

  /** Drops the failures that involve a derived value. Such a value adds up the rounding of inputs that were checked. */
  private async withoutDerivedValues(flow: string, failures: readonly CheckFailure[]): Promise<CheckFailure[]> {
    const keys = new Set(failures.flatMap(({ terms }) => terms.map(({ key }) => key.text)));
    const provenances = await this.overrides.provenancesAfterCommit(this.commit.store, flow, [...keys]);
    return failures.filter(
      ({ terms, period }) => !terms.some(({ key }) => isDerived(provenances.get(key.text), period)),
    );
  }
}
