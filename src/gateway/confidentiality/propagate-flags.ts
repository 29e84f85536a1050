/*
 * Hides derived values when the flags of their inputs change, in the same commit and without waiting for a compilation.
 *
 * For example, a reporter flags June's stock as C. June's and July's transactions were derived from it, so they get the
 * flag C, and so do the index and the growth rates that rest on them. Their earlier vintages get a vintage lock,
 * because `asOf` would otherwise serve them. Derivations are taken in the order of their dependencies, across all
 * flows.
 */
import { Key } from '../../model/data/key.js';
import { observationAt } from '../../model/data/series.js';
import { findDerivation, type Derivation } from '../../model/families/derivation.js';
import { addVintageLocks, type Provenance, type VintageLock } from '../../model/vintages/provenance.js';
import { tightenDerivedFlags } from '../../rules/derive/flags/current-values.js';
import {
  findAffectedPeriods,
  findPastVintageChanges,
  type DerivedSeries,
} from '../../rules/derive/flags/past-vintages.js';
import { methodFor } from '../../rules/derive/method-for.js';
import { splitIntoBatches } from '../../store/batches.js';
import type { Tables } from '../../store/store.js';
import type { ChangeBatch, KeyChange } from '../commit/change-source.js';
import type { CommitContext, CommitStep } from '../commit/step.js';
import { InputCache } from '../derived/input-cache.js';
import { FlagChanges } from './flag-changes.js';
import { saveVintageLocks } from './save-locks.js';

const SERIES_PER_BATCH = 20;

/** The commit step that passes changed confidentiality flags on to the derived series. */
export class FlagPropagation implements CommitStep {
  private readonly changes = new FlagChanges();
  /** Whether flags have changed since this step last amended the commit. */
  private hasNewChanges = false;
  /** The flow that this commit compiles. Its derived values already have the flags that their inputs call for. */
  private compiledFlow: string | undefined;
  private isCompilation = false;
  private isAmending = false;

  constructor(private readonly commit: CommitContext) {}

  async observe(batch: ChangeBatch): Promise<void> {
    // The step records its own changes while it works them out.
    if (this.isAmending) return;
    if (batch.origin === 'compiled') this.compiledFlow = batch.flow.label;
    this.isCompilation ||= batch.origin === 'compiled';
    // Another step's amendments come after the compilation, so the compiled values do not reflect them.
    if (batch.origin === 'amended') this.compiledFlow = undefined;
    const relevant =
      batch.origin === 'amended' && !this.isCompilation ? await this.withoutNewObservations(batch) : batch;
    if (this.changes.addBatch(relevant)) this.hasNewChanges = true;
  }

  async *amend(tables: Tables): AsyncGenerator<ChangeBatch> {
    if (!this.hasNewChanges) return;
    this.hasNewChanges = false;
    this.isAmending = true;
    for (const derivation of this.commit.derivations) {
      const { result, inputs } = derivation;
      const isAffected = [result, ...inputs].some(({ flow }) => this.changes.hasFlow(flow));
      if (isAffected && result.flow !== this.compiledFlow) yield* this.tightenResults(derivation, tables);
    }
    this.isAmending = false;
  }

  /** Nothing can have been derived from an observation that a file has only just added, whatever flag it is given. */
  private async withoutNewObservations({ flow, keys }: ChangeBatch): Promise<ChangeBatch> {
    const { store, baseCommitId } = this.commit;
    const stateOf = await store.blocks.statesAt(
      flow.label,
      keys.map(({ key }) => key.text),
      baseCommitId,
    );
    const earlierKeys = keys.map(({ key, stored, change }): KeyChange => {
      const before = stateOf(key.text);
      const observations = (change?.observations ?? []).filter(
        ({ period }) => observationAt(before.observations, period) ?? observationAt(before.deleted, period),
      );
      return { key, stored, change: change && { ...change, observations } };
    });
    return { origin: 'amended', flow, keys: earlierKeys };
  }

  /** Yields the stricter flags for the results of one derivation, and saves the locks on their earlier vintages. */
  private async *tightenResults(derivation: Derivation, tables: Tables): AsyncGenerator<ChangeBatch> {
    const { changes } = this;
    const { flows, baseCommitId } = this.commit;
    const commitId = baseCommitId + 1;
    const current = new InputCache(tables.blocks, flows, commitId, { withDeleted: true });
    const flow = current.flow(derivation.result.flow);
    const { structure } = flow;

    const affected = [...(await tables.derived.of(flow.label))].flatMap(([text, provenance]): DerivedSeries | [] => {
      const series = { flow: flow.label, key: Key.parse(text) };
      if (provenance.ever.length === 0 || findDerivation(flow.family!.derivations, series.key) !== derivation)
        return [];
      const method = methodFor(derivation, series);
      const isAffected = [series, ...method.inputs].some((candidate) => changes.hasSeries(candidate));
      return isAffected ? { ...series, method, provenance } : [];
    });
    if (affected.length === 0) return;
    // A compilation renews the provenance of every series in its flow, so all of them name the same commit.
    const atCompilation = new InputCache(tables.blocks, flows, affected[0]!.provenance.commitId);
    const vintages = { current: current.lookUp, atCompilation: atCompilation.lookUp };

    for (const batch of splitIntoBatches(affected, SERIES_PER_BATCH)) {
      const needed = batch.flatMap((series) => [series, ...series.method.inputs]);
      await current.load(needed);
      await atCompilation.load(needed);
      const logOf = await tables.blocks.logs(
        flow.label,
        batch.map(({ key }) => key.text),
      );
      const keys: KeyChange[] = [];
      const provenances = new Map<string, Provenance>();
      for (const series of batch) {
        const { key } = series;
        const periods = findAffectedPeriods(series, changes);
        const pastChanges = findPastVintageChanges(series, periods, logOf(key.text));
        for (const [period, change] of pastChanges) changes.add(series, period, change);
        const observations = tightenDerivedFlags(series, [...periods.keys()], structure, vintages, changes);
        if (observations.length > 0) {
          const stored = current.state(series).blockOf(key);
          keys.push({ key, stored, change: { exists: true, observations, deleted: [] } });
        }
        const locks: VintageLock[] = [];
        for (const [period, { beforeCommit, tightenedTo }] of pastChanges)
          if (tightenedTo) locks.push([period.id, beforeCommit, tightenedTo, commitId]);
        for (const { period, attributes } of observations)
          locks.push([period.id, commitId, structure.confidentialityOf(attributes), commitId]);
        if (locks.length > 0) provenances.set(key.text, addVintageLocks(series.provenance, locks));
      }
      await saveVintageLocks(tables, flow.label, commitId, provenances);
      yield { origin: 'amended', flow, keys };
      current.clear();
      atCompilation.clear();
    }
  }
}
