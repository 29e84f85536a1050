/*
 * Finds the derived values that rest on unpublished data of another flow, and so must wait for them. That holds for the
 * values that a compilation changes, and for those that are freed when an embargo ends or a secondary mark is lifted.
 *
 * For example, an average rate is weighted by stocks of a scheduled flow. Commit 7 has revised a stock of June, and is
 * not published. The average of June then waits for commit 7, and so does whatever is derived from that average. The
 * average of May does not, because its weights are published.
 */
import { Key } from '../../model/data/key.js';
import { periodsIn, toRanges, type PeriodRange } from '../../model/data/period-ranges.js';
import { Period } from '../../model/data/period.js';
import { findDerivation, type Derivation, type SeriesRef } from '../../model/families/derivation.js';
import type { Flow } from '../../model/families/flow.js';
import { groupBy } from '../../model/group-by.js';
import { isDerived } from '../../model/vintages/provenance.js';
import type { WaitingChange } from '../../model/vintages/publication.js';
import { methodFor } from '../../rules/derive/method-for.js';
import type { SeriesRange } from '../../rules/derive/method.js';
import { findChangedPeriods } from '../../rules/publications/changed-periods.js';
import type { Timeline } from '../../rules/publications/timeline.js';
import { splitIntoBatches } from '../../store/batches.js';
import type { Tables } from '../../store/store.js';
import type { KeyChange } from '../commit/change-source.js';

const SERIES_PER_BATCH = 20;

/** An unpublished change to an input. Without `periodIds`, it bears on all periods. */
type UnpublishedInput = Pick<WaitingChange, 'inputFlow' | 'inputCommitId'> & { readonly periodIds?: readonly number[] };

/** A series that the commit has changed. */
interface ChangedSeries {
  readonly key: Key;
  readonly periods: readonly PeriodRange[];
  /** Whether the attributes of a series that existed have changed. */
  readonly changesAttributes: boolean;
}

/** Collects the changes that one commit makes to one flow, and works out which of them must wait. */
export class WaitingChanges {
  private readonly series: ChangedSeries[] = [];
  private readonly changedPartialKeys = new Set<string>();
  private readonly waits = new Map<string, WaitingChange[]>();

  constructor(
    private readonly flow: Flow,
    private readonly flows: readonly Flow[],
    private readonly derivations: readonly Derivation[],
    private readonly timeline: Timeline,
    private readonly baseCommitId: number,
  ) {}

  /** Whether any other flow that this flow is derived from has unpublished commits. If not, nothing has to wait. */
  get hasUnpublishedInputs(): boolean {
    const { flow, timeline, baseCommitId } = this;
    return (flow.family?.derivations ?? [])
      .flatMap(({ inputs }) => inputs)
      .some(
        (input) =>
          input.flow !== flow.label && timeline.lastFullyPublishedCommit(input.flow, baseCommitId) < baseCommitId,
      );
  }

  add({ key, stored, change }: KeyChange): void {
    if (!change) return;
    const changesAttributes = stored.exists && change.attributes !== undefined;
    const periods = [...toRanges(change.observations), ...toRanges(change.deleted)];
    if (!key.isPartial) this.series.push({ key, periods, changesAttributes });
    else if (changesAttributes) this.changedPartialKeys.add(key.text);
  }

  /** Saves the waiting changes of a compilation. Its provenances must have been saved. */
  async saveCompiled(tables: Tables): Promise<void> {
    const { label } = this.flow;
    // This compilation has replaced or confirmed the outdated values. So they count as compiled, changed or not.
    const outdated = await tables.publications.takeWaitsForCompilation(label);
    for (const [text, waits] of outdated) {
      const periodIds = [...new Set(waits.flatMap((wait) => wait.periodIds))].sort((a, b) => a - b);
      const periods = toRanges(periodIds.map((id) => ({ period: Period.fromId(id) })));
      this.series.push({ key: Key.parse(text), periods, changesAttributes: false });
    }
    await this.findWaits(tables, this.derivations, 'compiled');
    for (const [text, waits] of outdated) this.renewWaits(text, waits);
    await tables.publications.addWaits(label, this.waits);
  }

  /** Saves the waits of one derivation's freed results. Those of the derivations that it reads must have been saved. */
  async saveLifted(tables: Tables, derivation: Derivation): Promise<void> {
    await this.findWaits(tables, [derivation], 'lifted');
    if (this.waits.size > 0) await tables.publications.addWaits(this.flow.label, this.waits);
    this.waits.clear();
  }

  private async findWaits(
    tables: Tables,
    derivations: readonly Derivation[],
    origin: 'compiled' | 'lifted',
  ): Promise<void> {
    const { label, family } = this.flow;
    // A series inherits the waits of those that it is derived from, so they must come first.
    const byDerivation = groupBy(this.series, ({ key }) => findDerivation(family!.derivations, key));
    const ordered = derivations.flatMap((derivation) =>
      (byDerivation.get(derivation) ?? []).map((series) => ({ series, derivation })),
    );
    for (const batch of splitIntoBatches(ordered, SERIES_PER_BATCH)) {
      const results = batch.map(({ series, derivation }) => ({
        series,
        method: methodFor(derivation, { flow: label, key: series.key }),
      }));
      const provenances = await tables.derived.of(
        label,
        batch.map(({ series }) => series.key.text),
      );
      const inputsOf = await this.readUnpublishedInputs(
        tables,
        results.flatMap(({ method }) => method.inputs),
      );
      for (const { series, method } of results) {
        if (method.inputs.every((input) => inputsOf(input).length === 0)) continue;
        const provenance = provenances.get(series.key.text);
        if (!provenance) continue;
        // A value that was sent for a derived series has no inputs, so it is freed like any other sent value.
        const periods = [...periodsIn(series.periods)].filter(
          (period) => origin === 'compiled' || isDerived(provenance, period),
        );
        const byPeriod = periods.map((period): [number, UnpublishedInput[]] => [
          period.id,
          method
            .possibleInputs(period, provenance)
            .flatMap((range) => inputsOf(range.series).filter((input) => bearsOn(input, range))),
        ]);
        this.noteWaits(series, byPeriod);
      }
    }
  }

  /** Makes the outdated values of a series wait for this compilation, and for all that its own results wait for. */
  private renewWaits(key: string, outdated: readonly WaitingChange[]): void {
    const current = this.waits.get(key) ?? [];
    const renewed = outdated.flatMap(({ commitId, periodIds }) => [
      { commitId, inputFlow: this.flow.label, inputCommitId: this.baseCommitId + 1, periodIds },
      ...current
        .map((wait) => ({ ...wait, commitId, periodIds: wait.periodIds.filter((id) => periodIds.includes(id)) }))
        .filter((wait) => wait.periodIds.length > 0),
    ]);
    this.waits.set(key, [...current, ...renewed]);
  }

  private noteWaits({ key, changesAttributes }: ChangedSeries, byPeriod: [number, UnpublishedInput[]][]): void {
    const partialKeys = this.flow.structure.partialKeysOf(key).filter(({ text }) => this.changedPartialKeys.has(text));
    const all = keepLatest(byPeriod.flatMap(([, inputs]) => inputs));
    // Values must never be shown under the attributes of another vintage, such as its unit. So they wait together.
    const waitTogether = changesAttributes || partialKeys.length > 0;
    for (const [periodId, inputs] of byPeriod)
      for (const input of waitTogether ? all : keepLatest(inputs)) this.periodsWaitingFor(input, key).push(periodId);
    for (const partialKey of partialKeys) for (const input of all) this.periodsWaitingFor(input, partialKey);
  }

  /** Returns the list of a key's periods that wait for an input. The wait is created if it is new. */
  private periodsWaitingFor({ inputFlow, inputCommitId }: UnpublishedInput, { text }: Key): number[] {
    if (!this.waits.has(text)) this.waits.set(text, []);
    const waits = this.waits.get(text)!;
    const isSame = (wait: WaitingChange): boolean =>
      wait.inputFlow === inputFlow && wait.inputCommitId === inputCommitId;
    if (!waits.some(isSame)) waits.push({ commitId: this.baseCommitId + 1, inputFlow, inputCommitId, periodIds: [] });
    return waits.find(isSame)!.periodIds as number[];
  }

  /** Reads what is unpublished in some inputs: their own changes, and those that they wait for themselves. */
  private async readUnpublishedInputs(
    { blocks, publications }: Tables,
    inputs: readonly SeriesRef[],
  ): Promise<(input: SeriesRef) => UnpublishedInput[]> {
    const { timeline, baseCommitId } = this;
    // The commit that is being written counts too, because it may have freed an input that stays masked.
    const isUnpublished = ({ inputFlow, inputCommitId }: UnpublishedInput): boolean =>
      timeline.shownAt(inputFlow, inputCommitId) > baseCommitId + 1;
    const found = new Map<string, UnpublishedInput[]>();
    for (const [label, ofFlow] of groupBy(inputs, ({ flow }) => flow)) {
      const inputFlow = this.flows.find((flow) => flow.label === label)!;
      const blockKeysOf = (key: Key): string[] =>
        [key, ...inputFlow.structure.partialKeysOf(key)].map(({ text }) => text);
      const keys = [...new Set(ofFlow.flatMap(({ key }) => blockKeysOf(key)))];
      const after = timeline.lastFullyPublishedCommit(label, baseCommitId);
      const waits = await publications.waitsOf(label, keys, after);
      // An input in the result's own flow is published no later than the result.
      const logOf = label === this.flow.label ? () => [] : await blocks.logs(label, keys, { after });
      for (const { key } of ofFlow) {
        const own = blockKeysOf(key)
          .flatMap((text) => logOf(text))
          .map(({ commitId, change }) => ({
            inputFlow: label,
            inputCommitId: commitId,
            periodIds: findChangedPeriods(inputFlow.structure, change),
          }));
        found.set(`${label} ${key.text}`, [...own, ...(waits.get(key.text) ?? [])].filter(isUnpublished));
      }
    }
    return ({ flow, key }) => [
      ...(found.get(`${flow} ${key.text}`) ?? []),
      ...((flow === this.flow.label ? this.waits.get(key.text) : undefined) ?? []),
    ];
  }
}

function bearsOn({ periodIds }: UnpublishedInput, { first, last }: SeriesRange): boolean {
  return periodIds?.some((id) => first <= id && id <= last) ?? true;
}

/** Keeps the latest commit of each flow. A publication that takes in that commit takes in the earlier ones too. */
function keepLatest(inputs: readonly UnpublishedInput[]): UnpublishedInput[] {
  return [...groupBy(inputs, ({ inputFlow }) => inputFlow).values()].map((ofFlow) =>
    ofFlow.reduce((a, b) => (a.inputCommitId > b.inputCommitId ? a : b)),
  );
}
