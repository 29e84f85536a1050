/*
 * Finds the keys that match a pattern with wildcards, without testing every key of the flow.
 * For example, `M..N.A.A22` names a code in four dimensions. If the fewest keys have A22, only those keys are tested
 * against the pattern. So the cost of a query follows the size of its result more than the size of the flow.
 */
import type { Flow } from '../../model/families/flow.js';
import { groupBy } from '../../model/group-by.js';
import type { KeyPattern } from '../../model/queries/key-pattern.js';
import type { KeySelection } from '../../rules/query/key-selection.js';
import type { Commit } from '../../store/ledger.js';
import type { Tables } from '../../store/store.js';
import { FlowCache } from './flow-cache.js';

const cache = new FlowCache<KeyIndex>();

/** The keys of one flow in memory, indexed by the code that they have in each dimension. */
export class KeyIndex {
  /** For each dimension's position, the keys by code. A dimension is indexed when a query first names a code in it. */
  private readonly byCode: Map<string, string[]>[] = [];

  private constructor(private readonly keys: readonly string[]) {}

  /**
   * Returns an index with every key that the flow has at a commit. It may also have keys from later commits. They do
   * no harm, because reading such a key at the earlier commit finds no series.
   */
  static at(tables: Tables, flow: Flow, commit: Commit): Promise<KeyIndex> {
    return cache.at(tables, flow, commit, async (cached, changedKeys) => {
      if (!cached) return new KeyIndex(await tables.blocks.keys(flow.label));
      const keys = new Set([...cached.keys, ...changedKeys!]);
      return keys.size === cached.keys.length ? cached : new KeyIndex([...keys].sort());
    });
  }

  /** Returns the keys that a selection matches, in byte order. */
  select(selection: KeySelection): string[] {
    const candidates = selection.patterns.map((pattern) => this.findCandidates(pattern));
    const keepMatching = (keys: readonly string[]): string[] => keys.filter((key) => selection.matches(key));
    // If one pattern needs all keys to be tested, a single pass serves every pattern, and the keys are already sorted.
    if (candidates.includes(this.keys)) return keepMatching(this.keys);
    return [...new Set(candidates.flatMap(keepMatching))].sort();
  }

  /** Returns the keys that match a pattern in its most selective dimension, or all keys if it names no code. */
  private findCandidates({ choices }: KeyPattern): readonly string[] {
    const countKeys = (lists: readonly string[][]): number => lists.reduce((sum, { length }) => sum + length, 0);
    // Each dimension in which the pattern names codes gives one list of keys for each of those codes.
    const byDimension = choices.flatMap((codes, position) =>
      codes ? [codes.map((code) => this.keysByCode(position).get(code) ?? [])] : [],
    );
    const [fewest] = byDimension.sort((a, b) => countKeys(a) - countKeys(b));
    return fewest ? ([] as string[]).concat(...fewest) : this.keys;
  }

  private keysByCode(position: number): Map<string, string[]> {
    return (this.byCode[position] ??= groupBy(this.keys, (key) => key.split('.', position + 1)[position]!));
  }
}
