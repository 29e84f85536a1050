/*
 * Lays out a hierarchical codelist as the rows of a tree view, with each code followed by its children.
 *
 * Example: the code 2000 has the children 2100 and 2200. The rows are 2000 at depth 0, then 2100 and 2200 at depth 1.
 * If 2000 is closed, it is the only row.
 */

import { groupBy } from '../../model/group-by.js';
import type { Item } from '../../model/structures/artefact.js';

/** One visible code of a tree. A root has the depth 0. */
export interface TreeRow {
  readonly item: Item;
  readonly depth: number;
  readonly hasChildren: boolean;
}

/**
 * Returns the rows of the tree, without the descendants of the items in `closed`. An item whose parent is not among
 * `items` is a root. So is the first item that is left over because the parent links form a cycle.
 */
export function buildTreeRows(items: readonly Item[], closed: ReadonlySet<string>): TreeRow[] {
  const ids = new Set(items.map(({ id }) => id));
  const children = groupBy(items, ({ parent }) => parent);
  const rows: TreeRow[] = [];
  const seen = new Set<Item>();
  for (const root of [...items.filter(({ parent }) => !ids.has(parent ?? '')), ...items]) {
    const stack = [{ item: root, depth: 0, isShown: true }];
    while (stack.length > 0) {
      const { item, depth, isShown } = stack.pop()!;
      if (seen.has(item)) continue;
      seen.add(item);
      const ownChildren = children.get(item.id) ?? [];
      if (isShown) rows.push({ item, depth, hasChildren: ownChildren.length > 0 });
      for (const child of ownChildren.toReversed())
        stack.push({ item: child, depth: depth + 1, isShown: isShown && !closed.has(item.id) });
    }
  }
  return rows;
}
