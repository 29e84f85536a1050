import type { Flow } from '../../model/families/flow.js';
import { groupBy } from '../../model/group-by.js';
import type { KeyPattern } from '../../model/queries/key-pattern.js';
import type { KeySelection } from '../../rules/query/key-selection.js';
import type { Commit } from '../../store/ledger.js';
import type { Tables } from '../../store/store.js';
import { FlowCache } from './flow-cache.js';

const cache = new FlowCache<KeyIndex>();

/** The keys of a flow by their codes, so that a wildcard costs what it finds and not what the flow holds. */
export class KeyIndex {
  /** For a dimension, the keys with each code. It is made when that dimension is first asked by. */
  private readonly byCode: Map<string, string[]>[] = [];

  private constructor(private readonly keys: readonly string[]) {}

  /** It has every key that the commit has. It may have later ones, which then read as absent. */
  static at(tables: Tables, flow: Flow, commit: Commit): Promise<KeyIndex> {
    return cache.at(tables, flow, commit, async (known, changed) => {
      if (!known) return new KeyIndex(await tables.blocks.keys(flow.label));
      const all = new Set([...known.keys, ...changed!]);
      return all.size === known.keys.length ? known : new KeyIndex([...all].sort());
    });
  }

  /** In byte order. */
  select(selection: KeySelection): string[] {
    const lists = selection.patterns.map((pattern) => this.candidates(pattern));
    const found = (lists.includes(this.keys) ? [this.keys] : lists).map((keys) =>
      keys.filter((key) => selection.matches(key)),
    );
    return lists.includes(this.keys) ? found[0]! : [...new Set(found.flat())].sort();
  }

  /** The keys that fit in the dimension where the fewest do. */
  private candidates({ choices }: KeyPattern): readonly string[] {
    const size = (lists: readonly string[][]): number => lists.reduce((sum, { length }) => sum + length, 0);
    const options = choices.flatMap((codes, position) =>
      codes ? [codes.map((code) => this.keysBy(position).get(code) ?? [])] : [],
    );
    return options.length === 0 ? this.keys : ([] as string[]).concat(...options.sort((a, b) => size(a) - size(b))[0]!);
  }

  private keysBy(position: number): Map<string, string[]> {
    return (this.byCode[position] ??= groupBy(this.keys, (key) => key.split('.', position + 1)[position]!));
  }
}
