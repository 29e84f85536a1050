import { setImmediate } from 'node:timers/promises';
import { Attributes } from '../../model/data/attributes.js';
import { findDerivation, type Derivation, type SeriesRef } from '../../model/families/derivation.js';
import { UNIT_IDS } from '../../model/data/flags.js';
import type { Flow } from '../../model/families/flow.js';
import { groupBy } from '../../model/group-by.js';
import { Key } from '../../model/data/key.js';
import { isDerived, type Provenance } from '../../model/vintages/provenance.js';
import { mergeRanges, rangesOf } from '../../model/data/period-ranges.js';
import type { Observation } from '../../model/data/series.js';
import { ResultChanges, type KeyChange } from '../../rules/derive/changes.js';
import type { CompilationMethod } from '../../rules/derive/method.js';
import { methodFor } from '../../rules/derive/method-for.js';
import { DerivedSeriesBuilder, type NotDerived } from '../../rules/derive/result.js';
import { InputSeries } from '../../rules/derive/input-series.js';
import type { TransmissionContext } from '../../rules/revisions/context.js';
import type { InputCache } from './input-cache.js';

/** Works out all derived series of a flow, and what they change in the store. */
export class Compilation {
  readonly shortfalls: (NotDerived & { key: Key })[] = [];
  /** As they are once it is committed. */
  readonly provenances = new Map<string, Provenance>();
  private readonly changes: ResultChanges;

  constructor(
    private readonly flow: Flow,
    private readonly cache: InputCache,
    private readonly earlier: ReadonlyMap<string, Provenance>,
    private readonly commitId: number,
    context: TransmissionContext,
  ) {
    this.changes = new ResultChanges(flow, context);
  }

  /** Takes the flow's derivations in working order. Series that may rest on each other are unpacked together, and then let go. */
  async *run(derivations: readonly Derivation[]): AsyncGenerator<KeyChange[]> {
    const { cache, flow } = this;
    const relatives = derivations
      .flatMap(({ result, inputs }) => [result, ...inputs])
      .filter((one) => one.flow === flow.label);
    const fixed = [...flow.structure.dimensions.keys()].filter(
      (at) =>
        relatives.every(({ parts }) => parts[at] === at) &&
        flow.structure.partialLevels.every((level) => level.includes(at)),
    );
    const stored = [...(await cache.keysOf(flow.label))]
      .map((text) => Key.parse(text))
      .filter(({ isPartial }) => !isPartial);
    for (const related of groupBy(stored, (key) => key.textAt(fixed)).values()) {
      await cache.load(related.map((key) => this.ref(key)));
      // Given only now, so that they can be written while the next are worked out.
      yield this.changes.take();
      for (const derivation of derivations) await this.derive(derivation, related, derivation === derivations.at(-1));
      // What no derivation makes any longer has nothing to follow.
      for (const key of related)
        if (this.earlier.has(key.text) && !this.provenances.has(key.text)) this.make(this.ref(key), related);
      cache.clear();
    }
    yield this.changes.take();
  }

  /** Adds its new results to `related`. */
  private async derive(derivation: Derivation, related: Key[], isLast: boolean): Promise<void> {
    const { cache, flow } = this;
    const called = related
      .filter((key) => derivation.sourceSeries.matches(key) && cache.track(this.ref(key)).exists)
      .map((key) => derivation.result.of(key));
    const keys = new Map(
      [...called.map(({ key }) => key), ...related.filter(({ text }) => this.earlier.has(text))].map((key) => [
        key.text,
        key,
      ]),
    );
    const jobs = [...keys.values()]
      .filter((key) => findDerivation(flow.family!.derivations, key) === derivation)
      .map((key) => ({ series: this.ref(key), recipe: methodFor(derivation, this.ref(key)) }));
    await cache.load(jobs.flatMap(({ series, recipe }) => [series, ...recipe.inputs]));
    const known = new Set(related.map(({ text }) => text));
    for (const { series, recipe } of jobs) {
      const track = this.make(series, related, recipe);
      if (track && !isLast) cache.replace(series, track);
      if (!known.has(series.key.text)) related.push(series.key);
    }
    await setImmediate();
  }

  /** Gives the series as it will be, unless nothing is or was derived in it. */
  private make(series: SeriesRef, related: readonly Key[], recipe?: CompilationMethod): InputSeries | undefined {
    const {
      cache,
      flow: { structure },
    } = this;
    const [{ key }, provenance] = [series, this.earlier.get(series.key.text)];
    const [{ exists, attributes, blockOf }, loaded] = [cache.state(series), this.loadedIn(key)];
    const track = new InputSeries(structure, exists, attributes, loaded);
    const result = new DerivedSeriesBuilder(structure, track, provenance, () => this.mayChangeUnit(key, related));
    recipe?.derive(cache.track, result);
    for (const shortfall of result.shortfalls) this.shortfalls.push({ ...shortfall, key });
    const { observations } = result;
    if (!provenance && observations.length === 0) return undefined;

    this.changes.add(key, result, blockOf);
    const [remains, runs] = [loaded.length + observations.length > 0, rangesOf(observations)];
    this.provenances.set(key.text, {
      commitId: this.commitId,
      runs,
      ever: mergeRanges([...(provenance?.ever ?? []), ...runs]),
      anchors: result.anchors,
      seals: provenance?.seals,
      base: remains ? result.base : provenance?.base,
    });
    const all =
      loaded.length === 0 ? observations : [...loaded, ...observations].sort((a, b) => a.period.id - b.period.id);
    return new InputSeries(structure, remains, attributes.with(Attributes.of([...result.edits])), all);
  }

  private loadedIn(key: Key): readonly Observation[] {
    const [{ observations }, provenance] = [this.cache.state(this.ref(key)), this.earlier.get(key.text)];
    return provenance ? observations.filter(({ period }) => !isDerived(provenance, period)) : observations;
  }

  /** The unit attaches above the series as a rule, so a change of it would rescale the siblings' loaded values. */
  private mayChangeUnit(key: Key, related: readonly Key[]): boolean {
    const levels = UNIT_IDS.map((id) => this.flow.structure.attribute(id)?.level ?? [...key.codes.keys()]);
    const siblings = related.filter((other) => levels.some((level) => other.textAt(level) === key.textAt(level)));
    return siblings.some(({ text }) => this.earlier.has(text)) && siblings.every((one) => !this.loadedIn(one).length);
  }

  private ref(key: Key): SeriesRef {
    return { flow: this.flow.label, key };
  }
}
