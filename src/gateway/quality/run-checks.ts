import { attributesOf, fold } from '../../model/vintages/block.js';
import type { Checks } from '../../model/families/check.js';
import type { Flow } from '../../model/families/flow.js';
import { Key } from '../../model/data/key.js';
import { bindEquations, prefixesFor } from '../../rules/quality/equations.js';
import { breachesOf, packSeries, type PackedSeries } from '../../rules/quality/linear.js';
import { implausibleIn } from '../../rules/quality/plausibility.js';
import type { CheckFailure } from '../../rules/quality/check-failure.js';
import type { BlockReader } from '../series/block-reader.js';
import type { KeyComparison } from '../commit/compare.js';
import { readStates } from '../series/series-states.js';

/** Equations are worked out for at least this many series at a time, to save statements. */
const MIN_WAITING = 200;

/** Runs a family's checks on the series that a transmission speaks of, as they would stand after it, in all their periods. */
export class CheckRunner {
  readonly failures: CheckFailure[] = [];
  private readonly prefixOf: (key: Key) => string;
  private readonly series = new Set<string>();
  /** The equations that have been worked out, where the first term is none of those series. */
  private readonly instances = new Set<string>();
  private waiting: PackedSeries[] = [];

  constructor(
    private readonly blocks: BlockReader,
    private readonly commitId: number,
    private readonly flow: Flow,
    private readonly checks: Checks,
  ) {
    this.prefixOf = prefixesFor(checks.equations);
  }

  async see(batch: readonly KeyComparison[]): Promise<void> {
    for (const { key, stored, change, groupAttributes: above } of batch) {
      if (key.isPartial) continue;
      // Keys come in order, so with a new prefix all the terms of the waiting series have been seen.
      if (this.waiting.length >= MIN_WAITING && this.prefixOf(key) !== this.prefixOf(this.waiting.at(-1)!.key))
        await this.finish();
      const state = change ? fold(stored, change) : stored;
      const series = { key, attributes: above.with(attributesOf(state)), observations: state.observations };
      this.series.add(key.text);
      for (const failure of implausibleIn(series, this.checks)) this.failures.push(failure);
      if (this.checks.equations.length > 0) this.waiting.push(packSeries(series));
    }
  }

  /** Works out the equations of the series that are waiting. */
  async finish(): Promise<void> {
    const { waiting, blocks, flow } = this;
    if (waiting.length === 0) return;
    this.waiting = [];
    const columns = new Map(waiting.map((column) => [column.key.text, column]));
    const stored = await blocks.keys(flow.label, [this.prefixOf(waiting[0]!.key), this.prefixOf(waiting.at(-1)!.key)]);
    const unseen = stored.filter((text) => !this.series.has(text)).map((text) => Key.parse(text));
    const instances = bindEquations(this.checks.equations, [...waiting.map(({ key }) => key), ...unseen]).filter(
      ({ keys }) => keys.some(({ text }) => columns.has(text)),
    );
    const others = [...new Set(instances.flatMap(({ keys }) => keys))].filter(({ text }) => !columns.has(text));
    const stateOf = await readStates(blocks, flow, others, this.commitId);
    for (const key of others) columns.set(key.text, packSeries(stateOf(key)));
    for (const { equation, keys } of instances) {
      if (!this.series.has(keys[0]!.text)) this.instances.add(`${keys[0]!.text} ${equation.text}`);
      for (const breach of breachesOf(
        equation,
        keys.map(({ text }) => columns.get(text)!),
      ))
        this.failures.push(breach);
    }
  }

  /** Whether a check has been run for a series, or has been found not to apply to it. */
  covers(check: string, key: string): boolean {
    return this.series.has(key) || this.instances.has(`${key} ${check}`);
  }
}
