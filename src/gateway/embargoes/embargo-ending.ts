/*
 * Works out the commit that ends the embargoes of one time: first the flags that were sent with that time, and then the
 * derived values that were waiting for them, in the order of their dependencies and across all flows.
 *
 * For example, June's stocks are embargoed until 10:00. The commit frees them, then June's transactions, and then the
 * index that is chained with those.
 */
import type { Attributes } from '../../model/data/attributes.js';
import { EMBARGO } from '../../model/data/embargo.js';
import { Key } from '../../model/data/key.js';
import { findDerivation, type Derivation, type SeriesRef } from '../../model/families/derivation.js';
import type { Flow } from '../../model/families/flow.js';
import { groupBy } from '../../model/group-by.js';
import { applyChange, attributesOf, type Block } from '../../model/vintages/block.js';
import { endDerivedEmbargoes } from '../../rules/derive/flags/embargoed-values.js';
import type { DerivedSeries } from '../../rules/derive/flags/past-vintages.js';
import { methodFor } from '../../rules/derive/method-for.js';
import type { TransmissionContext } from '../../rules/revisions/context.js';
import { parseEmbargoTime } from '../../rules/revisions/embargo-merge.js';
import { splitIntoBatches } from '../../store/batches.js';
import type { BlockReader } from '../../store/blocks/blocks.js';
import type { EmbargoEnd } from '../../store/embargoes.js';
import type { Tables } from '../../store/store.js';
import type { ChangeBatch, ChangeSource, CommitDecision } from '../commit/change-source.js';
import type { CommitEnvironment } from '../commit/step.js';
import { InputCache } from '../derived/input-cache.js';
import { readStates, type SeriesState } from '../series/series-states.js';

const KEYS_PER_READ = 250;
const DERIVED_SERIES_PER_READ = 20;

/** The end of the embargoes of one time. `prepare` finds the changes, and the commit path then writes them. */
export class EmbargoEnding implements ChangeSource {
  readonly sent = [];
  /** By the label of the flow, and by series key or partial key. */
  private readonly changes = new Map<string, Map<string, Block>>();

  /** The context's `receivedAt` is the time at which the embargoes end. */
  constructor(
    private readonly tables: Tables,
    private readonly environment: CommitEnvironment,
    private readonly baseCommitId: number,
    readonly context: TransmissionContext,
  ) {}

  /** The flows in which something changes. There are none if all embargoes have been moved or withdrawn. */
  get flows(): Flow[] {
    return this.environment.flows.filter(({ label }) => this.changes.has(label));
  }

  async prepare(ends: readonly EmbargoEnd[]): Promise<void> {
    for (const [label, ofFlow] of groupBy(ends, ({ flow }) => flow)) {
      const flow = this.flowOf(label);
      for (const batch of splitIntoBatches(ofFlow, KEYS_PER_READ)) {
        const keys = batch.map(({ key }) => Key.parse(key));
        const stateOf = await readStates(this.tables.blocks, flow, keys, this.baseCommitId);
        for (const key of keys) this.endSentEmbargoes(flow, stateOf(key));
      }
    }
    for (const derivation of this.environment.derivations)
      if (derivation.inputs.some(({ flow }) => this.changes.has(flow))) await this.freeResults(derivation);
  }

  async *batches(blocks: BlockReader, baseCommitId: number): AsyncGenerator<ChangeBatch> {
    const { counts } = this.context;
    for (const flow of this.flows) {
      const changes = this.changes.get(flow.label)!;
      for (const texts of splitIntoBatches([...changes.keys()].sort(), KEYS_PER_READ)) {
        const stateOf = await blocks.statesAt(flow.label, texts, baseCommitId);
        const keys = texts.map((text) => ({ key: Key.parse(text), stored: stateOf(text), change: changes.get(text)! }));
        for (const { key, change } of keys) {
          if (!key.isPartial) counts.series++;
          counts.observations += change.observations.length;
          counts.reflagged += change.observations.length;
        }
        yield { origin: 'lifted', flow, keys };
      }
    }
  }

  decide(): CommitDecision {
    return { status: 'accept' };
  }

  /** Lists the keys and periods that are freed, as the text that is kept in place of a file. */
  formatReport(): string {
    const lines = [...this.changes].flatMap(([flow, byKey]) =>
      [...byKey].map(([key, { attributes, observations }]) =>
        [flow, key, attributes ? 'all' : observations.map(({ period }) => period.text).join(' ')].join('\t'),
      ),
    );
    const heading = `The embargo of these data ended at ${this.context.receivedAt.toISOString()}:`;
    return [heading, 'flow\tkey\tperiods', ...lines, ''].join('\n');
  }

  /** Ends the pending flags of one key and of its observations, if this is still their time. */
  private endSentEmbargoes({ label, structure }: Flow, state: SeriesState): void {
    const timeId = structure.embargoTime?.id;
    if (timeId === undefined) return;
    const endedIn = (attributes: Attributes): Attributes => {
      const pendingIds = structure.confidentialityIds.filter((id) => attributes.get(id) === EMBARGO.pending);
      const text = attributes.get(timeId) ?? state.attributes.get(timeId);
      if (pendingIds.length === 0 || parseEmbargoTime(text ?? '') !== this.context.receivedAt.getTime())
        return attributes;
      return pendingIds.reduce((all, id) => all.set(id, EMBARGO.ended), attributes);
    };
    const observations = state.observations.flatMap((observation) => {
      const attributes = endedIn(observation.attributes);
      return attributes === observation.attributes ? [] : { ...observation, attributes };
    });
    const own = attributesOf(state.blockOf(state.key));
    const attributes = endedIn(own) === own ? undefined : endedIn(own);
    if (attributes ?? observations.length > 0)
      this.addChange({ flow: label, key: state.key }, { exists: state.exists, attributes, observations, deleted: [] });
  }

  /** Frees the results of one derivation whose inputs this commit frees. */
  private async freeResults(derivation: Derivation): Promise<void> {
    const { tables, baseCommitId } = this;
    const { flows } = this.environment;
    const flow = this.flowOf(derivation.result.flow);
    const affected = [...(await tables.derived.of(flow.label))].flatMap(([text, provenance]): DerivedSeries | [] => {
      const series = { flow: flow.label, key: Key.parse(text) };
      if (provenance.runs.length === 0 || findDerivation(flow.family!.derivations, series.key) !== derivation)
        return [];
      const method = methodFor(derivation, series);
      const isAffected = [series, ...method.inputs].some((candidate) => this.isChanged(candidate));
      return isAffected ? { ...series, method, provenance } : [];
    });
    const isDerivedSeries = (input: SeriesRef): boolean =>
      findDerivation(this.flowOf(input.flow).family?.derivations ?? [], input.key) !== undefined;
    for (const batch of splitIntoBatches(affected, DERIVED_SERIES_PER_READ)) {
      const current = new InputCache(this.blocksWithChanges(), flows, baseCommitId, { withDeleted: true });
      // A compilation renews the provenance of every series in its flow, so all of them name the same commit.
      const atCompilation = new InputCache(tables.blocks, flows, batch[0]!.provenance.commitId);
      const needed = batch.flatMap((series) => [series, ...series.method.inputs]);
      await current.load(needed);
      await atCompilation.load(needed);
      const vintages = { current: current.lookUp, atCompilation: atCompilation.lookUp };
      for (const series of batch) {
        const observations = endDerivedEmbargoes(series, flow.structure, vintages, isDerivedSeries);
        if (observations.length > 0) this.addChange(series, { exists: true, observations, deleted: [] });
      }
    }
  }

  /** Returns a reader of the blocks as they will be with the changes that have been found so far. */
  private blocksWithChanges(): BlockReader {
    const { blocks } = this.tables;
    return {
      keys: (...request) => blocks.keys(...request),
      logsSince: (...request) => blocks.logsSince(...request),
      statesAt: async (flow, keys, at) => {
        const stateOf = await blocks.statesAt(flow, keys, at);
        return (key) => {
          const change = this.changes.get(flow)?.get(key);
          return change ? applyChange(stateOf(key), change) : stateOf(key);
        };
      },
    };
  }

  private isChanged({ flow, key }: SeriesRef): boolean {
    const byKey = this.changes.get(flow);
    return !!byKey && [key, ...this.flowOf(flow).structure.partialKeysOf(key)].some(({ text }) => byKey.has(text));
  }

  private addChange({ flow, key }: SeriesRef, change: Block): void {
    const byKey = this.changes.get(flow) ?? new Map<string, Block>();
    const earlier = byKey.get(key.text);
    this.changes.set(flow, byKey.set(key.text, earlier ? applyChange(earlier, change) : change));
  }

  private flowOf(label: string): Flow {
    return this.environment.flows.find((flow) => flow.label === label)!;
  }
}
