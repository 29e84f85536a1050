import type { SeriesRef } from '../../model/families/derivation.js';
import type { Flow } from '../../model/families/flow.js';
import { groupBy } from '../../model/group-by.js';
import { InputSeries } from '../../rules/derive/input-series.js';
import type { BlockReader } from '../series/block-reader.js';
import { readStates, type SeriesState } from '../series/series-states.js';

interface Entry {
  readonly state: () => SeriesState;
  track?: InputSeries;
}

/** The series that derivations are working on, from any flow, at one commit. Each is unpacked when it is first used. */
export class InputCache {
  /** By flow and key. */
  private readonly entries = new Map<string, Map<string, Entry>>();
  private readonly keys = new Map<string, ReadonlySet<string>>();

  constructor(
    private readonly blocks: BlockReader,
    private readonly flows: readonly Flow[],
    private readonly commitId: number,
    /** Whether a track has the deleted observations too, with their last flags. */
    private readonly withDeleted = false,
  ) {}

  flow(label: string): Flow {
    return this.flows.find((flow) => flow.label === label)!;
  }

  /** All that a flow has. Once they are known, the store is asked for no others. */
  async keysOf(label: string): Promise<ReadonlySet<string>> {
    if (!this.keys.has(label)) this.keys.set(label, new Set(await this.blocks.keys(label)));
    return this.keys.get(label)!;
  }

  async load(all: readonly SeriesRef[]): Promise<void> {
    for (const [label, some] of groupBy(
      all.filter((series) => !this.entryOf(series)),
      ({ flow }) => flow,
    )) {
      const stateOf = await readStates(
        this.blocks,
        this.flow(label),
        some.map(({ key }) => key),
        this.commitId,
        this.keys.get(label),
      );
      const entries = this.entries.get(label) ?? new Map<string, Entry>();
      this.entries.set(label, entries);
      for (const series of some) {
        let state: SeriesState | undefined;
        entries.set(series.key.text, { state: () => (state ??= stateOf(series.key)) });
      }
    }
  }

  state(series: SeriesRef): SeriesState {
    return this.entryOf(series)!.state();
  }

  readonly track = (series: SeriesRef): InputSeries => {
    const entry = this.entryOf(series)!;
    if (entry.track) return entry.track;
    const { exists, attributes, observations, deleted } = entry.state();
    const all = this.withDeleted
      ? [...observations, ...deleted].sort((a, b) => a.period.id - b.period.id)
      : observations;
    return (entry.track = new InputSeries(this.flow(series.flow).structure, exists, attributes, all));
  };

  /** Puts a result in place of what is stored, for the derivations that rest on it. */
  replace(series: SeriesRef, track: InputSeries): void {
    this.entryOf(series)!.track = track;
  }

  clear(): void {
    this.entries.clear();
  }

  private entryOf({ flow, key }: SeriesRef): Entry | undefined {
    return this.entries.get(flow)?.get(key.text);
  }
}
