import type { SeriesRef } from '../../model/families/derivation.js';
import type { Flow } from '../../model/families/flow.js';
import { groupBy } from '../../model/group-by.js';
import { InputSeries, type InputLookup } from '../../rules/derive/input-series.js';
import type { BlockReader } from '../../store/blocks/blocks.js';
import { readStates, type SeriesState } from '../series/series-states.js';

interface CacheEntry {
  readonly state: () => SeriesState;
  input?: InputSeries;
}

/**
 * Holds the series that derivations are working on, from any flow, as they stood at one commit.
 * `load` fetches their blocks from the store, and each block is unpacked when it is first used.
 */
export class InputCache {
  /** By the label of the flow and the series key. */
  private readonly entries = new Map<string, Map<string, CacheEntry>>();
  private readonly storedKeys = new Map<string, ReadonlySet<string>>();

  /** With `withDeleted`, each series also lists its deleted observations, which keep their last flags. */
  constructor(
    private readonly blocks: BlockReader,
    private readonly flows: readonly Flow[],
    private readonly commitId: number,
    private readonly options: { readonly withDeleted?: boolean } = {},
  ) {}

  flow(label: string): Flow {
    return this.flows.find((flow) => flow.label === label)!;
  }

  /**
   * Returns all stored keys of a flow. From then on, `load` does not ask the store for keys that are not among them.
   */
  async listKeys(label: string): Promise<ReadonlySet<string>> {
    if (!this.storedKeys.has(label)) this.storedKeys.set(label, new Set(await this.blocks.keys(label)));
    return this.storedKeys.get(label)!;
  }

  /** Fetches those of the series that are not in the cache yet. A series must be loaded before it is looked up. */
  async load(wanted: readonly SeriesRef[]): Promise<void> {
    const missing = wanted.filter((series) => !this.entryOf(series));
    for (const [label, ofFlow] of groupBy(missing, ({ flow }) => flow)) {
      const keys = ofFlow.map(({ key }) => key);
      const stateOf = await readStates(this.blocks, this.flow(label), keys, this.commitId, this.storedKeys.get(label));
      const entries = this.entries.get(label) ?? new Map<string, CacheEntry>();
      this.entries.set(label, entries);
      for (const key of keys) {
        let state: SeriesState | undefined;
        entries.set(key.text, { state: () => (state ??= stateOf(key)) });
      }
    }
  }

  /** Returns a series as it is stored. */
  state(series: SeriesRef): SeriesState {
    return this.entryOf(series)!.state();
  }

  /** Returns a series in the form in which derivations read it. */
  readonly lookUp: InputLookup = (series) => {
    const entry = this.entryOf(series)!;
    if (!entry.input) {
      const { exists, attributes, observations, deleted } = entry.state();
      const listed = this.options.withDeleted
        ? [...observations, ...deleted].sort((a, b) => a.period.id - b.period.id)
        : observations;
      entry.input = new InputSeries(this.flow(series.flow).structure, exists, attributes, listed);
    }
    return entry.input;
  };

  /** Makes `lookUp` return a newly derived series in place of the stored one, for the derivations that build on it. */
  replace(series: SeriesRef, input: InputSeries): void {
    this.entryOf(series)!.input = input;
  }

  /** Frees the memory of all loaded series. */
  clear(): void {
    this.entries.clear();
  }

  private entryOf({ flow, key }: SeriesRef): CacheEntry | undefined {
    return this.entries.get(flow)?.get(key.text);
  }
}
