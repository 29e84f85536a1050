import type { Item } from '../../model/structures/artefact.js';
import { groupBy } from '../../model/group-by.js';

export interface TreeRow {
  readonly item: Item;
  readonly depth: number;
  readonly hasChildren: boolean;
}

/** Items in the order of their tree, without those below a closed one. One whose parent is absent, or its own descendant, is a root. */
export function treeOf(items: readonly Item[], closed: ReadonlySet<string>): TreeRow[] {
  const ids = new Set(items.map(({ id }) => id));
  const children = groupBy(items, ({ parent }) => parent);
  const [rows, seen] = [[] as TreeRow[], new Set<Item>()];
  for (const root of [...items.filter(({ parent }) => !ids.has(parent ?? '')), ...items]) {
    const waiting = [{ item: root, depth: 0, isShown: true }];
    for (let next; (next = waiting.pop());) {
      const { item, depth, isShown } = next;
      if (seen.size === seen.add(item).size) continue;
      const below = children.get(item.id) ?? [];
      if (isShown) rows.push({ item, depth, hasChildren: below.length > 0 });
      for (const child of below.toReversed())
        waiting.push({ item: child, depth: depth + 1, isShown: isShown && !closed.has(item.id) });
    }
  }
  return rows;
}
