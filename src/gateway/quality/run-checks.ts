/*
 * Runs a family's quality checks on the series that a file names. Each series is checked in all its periods, as it
 * would stand after the commit.
 *
 * A plausibility check needs only one series, and runs at once. An equation needs several. For example, maturity
 * `A = F + I + J` needs four series whose keys differ only in MATURITY_ORIG. Series arrive in the order of their keys,
 * so they are kept until the leading codes that all terms share have changed. Terms that the file lacks are then read
 * from the store.
 */
import { Key } from '../../model/data/key.js';
import type { Checks } from '../../model/families/check.js';
import type { Flow } from '../../model/families/flow.js';
import { applyChange, attributesOf } from '../../model/vintages/block.js';
import type { CheckFailure } from '../../rules/quality/check-failure.js';
import { bindEquations, buildPrefixFunction } from '../../rules/quality/equations.js';
import { checkEquation, packSeries, type PackedSeries } from '../../rules/quality/linear.js';
import { checkPlausibility } from '../../rules/quality/plausibility.js';
import type { BlockReader } from '../../store/blocks/blocks.js';
import type { KeyComparison } from '../commit/change-source.js';
import { readStates } from '../series/series-states.js';

/** Equations are checked for at least this many series at a time, which saves SQL statements. */
const MIN_PENDING_SERIES = 200;

/** Collects the failed checks of one flow of a file. */
export class CheckRunner {
  readonly failures: CheckFailure[] = [];
  private readonly prefixOf: (key: Key) => string;
  /** The keys of the file's series that have been seen so far. */
  private readonly sentKeys = new Set<string>();
  /**
   * An equation's finding is filed under its first term, which the file need not have if it changes another term. This
   * has an entry "key equation" for each such check, so that `hasChecked` knows of it although the key was not sent.
   */
  private readonly checksOfUnsentKeys = new Set<string>();
  /** The series whose equations have not been checked yet. */
  private pending: PackedSeries[] = [];

  constructor(
    private readonly blocks: BlockReader,
    private readonly baseCommitId: number,
    private readonly flow: Flow,
    private readonly checks: Checks,
  ) {
    this.prefixOf = buildPrefixFunction(checks.equations);
  }

  /** Takes the next series of the file, in the order of their keys. */
  async add(batch: readonly KeyComparison[]): Promise<void> {
    for (const { key, stored, change, groupAttributes } of batch) {
      if (key.isPartial) continue;
      // When the prefix changes, the file has no more terms for the equations of the pending series.
      if (this.pending.length >= MIN_PENDING_SERIES && this.prefixOf(key) !== this.prefixOf(this.pending.at(-1)!.key))
        await this.checkEquations();
      const state = change ? applyChange(stored, change) : stored;
      const series = { key, attributes: groupAttributes.with(attributesOf(state)), observations: state.observations };
      this.sentKeys.add(key.text);
      for (const failure of checkPlausibility(series, this.checks)) this.failures.push(failure);
      if (this.checks.equations.length > 0) this.pending.push(packSeries(series));
    }
  }

  /** Checks the equations of the pending series. It must be called once more after the last batch. */
  async checkEquations(): Promise<void> {
    const { pending, blocks, flow } = this;
    if (pending.length === 0) return;
    this.pending = [];
    const seriesByKey = new Map(pending.map((series) => [series.key.text, series]));

    const prefixRange = [this.prefixOf(pending[0]!.key), this.prefixOf(pending.at(-1)!.key)] as const;
    const storedKeys = await blocks.keys(flow.label, prefixRange);
    const unsentKeys = storedKeys.filter((text) => !this.sentKeys.has(text)).map((text) => Key.parse(text));
    const equations = bindEquations(this.checks.equations, [...pending.map(({ key }) => key), ...unsentKeys]).filter(
      ({ keys }) => keys.some(({ text }) => seriesByKey.has(text)),
    );

    const missingTerms = [...new Set(equations.flatMap(({ keys }) => keys))].filter(
      ({ text }) => !seriesByKey.has(text),
    );
    const stateOf = await readStates(blocks, flow, missingTerms, this.baseCommitId);
    for (const key of missingTerms) seriesByKey.set(key.text, packSeries(stateOf(key)));

    for (const { equation, keys } of equations) {
      if (!this.sentKeys.has(keys[0]!.text)) this.checksOfUnsentKeys.add(`${keys[0]!.text} ${equation.text}`);
      const terms = keys.map(({ text }) => seriesByKey.get(text)!);
      for (const failure of checkEquation(equation, terms)) this.failures.push(failure);
    }
  }

  /** Tells whether a check has been run for a series, or has been found not to apply to it. */
  hasChecked(check: string, key: string): boolean {
    return this.sentKeys.has(key) || this.checksOfUnsentKeys.has(`${key} ${check}`);
  }
}
