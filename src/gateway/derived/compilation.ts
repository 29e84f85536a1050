/*
 * Works out all derived series of a flow, and gives the differences from the store as the changes of a commit.
 *
 * To bound memory, the series are taken in groups that do not depend on each other. A group shares the codes of all
 * dimensions that no derivation changes. For example, the loans to households of all countries form one group, with
 * their stocks, adjustments, transactions, indices and euro-area totals. All derivations run on one group before the
 * next is read.
 */
import { setImmediate } from 'node:timers/promises';
import { Attributes } from '../../model/data/attributes.js';
import { UNIT_IDS } from '../../model/data/flags.js';
import { Key } from '../../model/data/key.js';
import { mergeRanges, toRanges } from '../../model/data/period-ranges.js';
import type { Observation } from '../../model/data/series.js';
import { findDerivation, type Derivation, type SeriesRef } from '../../model/families/derivation.js';
import type { Flow } from '../../model/families/flow.js';
import { groupBy } from '../../model/group-by.js';
import { isDerived, type Provenance } from '../../model/vintages/provenance.js';
import { DerivedChanges } from '../../rules/derive/changes.js';
import { InputSeries } from '../../rules/derive/input-series.js';
import { methodFor } from '../../rules/derive/method-for.js';
import type { CompilationMethod } from '../../rules/derive/method.js';
import { DerivedSeriesBuilder, type NotDerived } from '../../rules/derive/result.js';
import type { TransmissionContext } from '../../rules/revisions/context.js';
import type { BlockReader } from '../../store/blocks/blocks.js';
import type { ChangeBatch, ChangeSource, CommitDecision } from '../commit/change-source.js';
import { InputCache } from './input-cache.js';

/** What a compilation works on. */
export interface CompilationPlan {
  readonly flow: Flow;
  /** The flow's derivations. Each comes after those whose results it reads. */
  readonly derivations: readonly Derivation[];
  /** All flows of the gateway, because a derivation may read series of another flow. */
  readonly flows: readonly Flow[];
  /** The provenance of the flow's derived series before this compilation, by series key. */
  readonly storedProvenances: ReadonlyMap<string, Provenance>;
}

/** One compilation of one flow. It can be run once. */
export class Compilation implements ChangeSource {
  readonly sent = [];
  /** The periods for which no value could be derived, each with the reason. */
  readonly notDerived: (NotDerived & { key: Key })[] = [];
  /** The provenance of the flow's derived series after this compilation, by series key. */
  readonly provenances = new Map<string, Provenance>();
  private readonly changes: DerivedChanges;
  private cache!: InputCache;
  private commitId!: number;

  constructor(
    private readonly plan: CompilationPlan,
    readonly context: TransmissionContext,
  ) {
    this.changes = new DerivedChanges(plan.flow, context);
  }

  async *batches(blocks: BlockReader, baseCommitId: number): AsyncGenerator<ChangeBatch> {
    const { flow, flows, derivations, storedProvenances } = this.plan;
    this.cache = new InputCache(blocks, flows, baseCommitId);
    this.commitId = baseCommitId + 1;
    for (const group of await this.listGroups()) {
      await this.cache.load(group.map((key) => this.refOf(key)));
      for (const derivation of derivations) await this.runDerivation(derivation, group);
      // If no derivation makes a series any longer, its derived values are deleted.
      for (const key of group)
        if (storedProvenances.has(key.text) && !this.provenances.has(key.text)) this.deriveSeries(key, group);
      this.cache.clear();
      yield { origin: 'compiled', flow, keys: this.changes.take() };
    }
    for (const entry of this.notDerived)
      this.context.findings.warning('not-derived', { key: entry.key, period: entry.first }, describeGap(entry));
  }

  /** The revision policy binds reporters only, so a compilation is never held. */
  decide(): CommitDecision {
    return { status: 'accept' };
  }

  /** Splits the flow's stored series into groups such that no derivation and no partial key spans two of them. */
  private async listGroups(): Promise<Iterable<Key[]>> {
    const { flow, derivations } = this.plan;
    const mappings = derivations
      .flatMap(({ result, inputs }) => [result, ...inputs])
      .filter((mapping) => mapping.flow === flow.label);
    const unchangedPositions = [...flow.structure.dimensions.keys()].filter(
      (position) =>
        mappings.every(({ parts }) => parts[position] === position) &&
        flow.structure.partialLevels.every((level) => level.includes(position)),
    );
    const keys = [...(await this.cache.listKeys(flow.label))]
      .map((text) => Key.parse(text))
      .filter(({ isPartial }) => !isPartial);
    return groupBy(keys, (key) => key.partialKeyTextAt(unchangedPositions)).values();
  }

  /** Derives all results of one derivation within a group, and adds the keys of new results to the group. */
  private async runDerivation(derivation: Derivation, group: Key[]): Promise<void> {
    const { cache } = this;
    const { flow, derivations, storedProvenances } = this.plan;
    const calledFor = group
      .filter((key) => derivation.sourceSeries.matches(key) && cache.lookUp(this.refOf(key)).exists)
      .map((key) => derivation.result.apply(key).key);
    const derivedBefore = group.filter(({ text }) => storedProvenances.has(text));
    const candidates = new Map([...calledFor, ...derivedBefore].map((key) => [key.text, key]));
    const results = [...candidates.values()]
      .filter((key) => findDerivation(flow.family!.derivations, key) === derivation)
      .map((key) => ({ series: this.refOf(key), method: methodFor(derivation, this.refOf(key)) }));
    await cache.load(results.flatMap(({ series, method }) => [series, ...method.inputs]));

    const groupKeys = new Set(group.map(({ text }) => text));
    const isLast = derivation === derivations.at(-1);
    for (const { series, method } of results) {
      const result = this.deriveSeries(series.key, group, method);
      if (result && !isLast) cache.replace(series, result);
      if (!groupKeys.has(series.key.text)) group.push(series.key);
    }
    // This lets the write that runs in the background go on to its next statement.
    await setImmediate();
  }

  /**
   * Derives one series, and notes its changes and its provenance. Without a method, it deletes the derived values.
   * It returns the series as it will be stored, or undefined if no value in it is or was derived.
   */
  private deriveSeries(key: Key, group: readonly Key[], method?: CompilationMethod): InputSeries | undefined {
    const { structure } = this.plan.flow;
    const provenance = this.plan.storedProvenances.get(key.text);
    const { exists, attributes, blockOf } = this.cache.state(this.refOf(key));
    const overrides = this.overridesOf(key);
    const builder = new DerivedSeriesBuilder(
      structure,
      new InputSeries(structure, exists, attributes, overrides),
      provenance,
      () => this.mayChangeUnit(key, group),
    );
    method?.derive(this.cache.lookUp, builder);
    for (const entry of builder.gaps) this.notDerived.push({ ...entry, key });
    const { observations } = builder;
    if (!provenance && observations.length === 0) return undefined;

    this.changes.add(key, builder, blockOf);
    const hasObservations = overrides.length + observations.length > 0;
    const derivedRanges = toRanges(observations);
    this.provenances.set(key.text, {
      commitId: this.commitId,
      runs: derivedRanges,
      ever: mergeRanges([...(provenance?.ever ?? []), ...derivedRanges]),
      anchors: builder.anchors,
      seals: provenance?.seals,
      base: hasObservations ? builder.base : provenance?.base,
    });
    const merged =
      overrides.length === 0 ? observations : [...overrides, ...observations].sort((a, b) => a.period.id - b.period.id);
    return new InputSeries(structure, hasObservations, attributes.with(Attributes.of([...builder.edits])), merged);
  }

  /** Returns the stored observations of a series that were sent, and not derived. */
  private overridesOf(key: Key): readonly Observation[] {
    const { observations } = this.cache.state(this.refOf(key));
    const provenance = this.plan.storedProvenances.get(key.text);
    return provenance ? observations.filter(({ period }) => !isDerived(provenance, period)) : observations;
  }

  /**
   * UNIT and UNIT_MULT usually belong to the sibling group, so a change would rescale the siblings too.
   * A compilation may therefore change them only if no series that shares them holds a value that was sent.
   */
  private mayChangeUnit(key: Key, group: readonly Key[]): boolean {
    const { flow, storedProvenances } = this.plan;
    const levels = UNIT_IDS.map((id) => flow.structure.attribute(id)?.level ?? [...key.codes.keys()]);
    const siblings = group.filter((other) =>
      levels.some((level) => other.partialKeyTextAt(level) === key.partialKeyTextAt(level)),
    );
    return (
      siblings.some(({ text }) => storedProvenances.has(text)) &&
      siblings.every((sibling) => this.overridesOf(sibling).length === 0)
    );
  }

  private refOf(key: Key): SeriesRef {
    return { flow: this.plan.flow.label, key };
  }
}

function describeGap({ reason, first, last }: NotDerived): string {
  return first && last && !first.equals(last) ? `From ${first.text} to ${last.text}: ${reason}` : reason;
}
