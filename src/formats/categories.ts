import { groupBy } from '../model/group-by.js';
import type { Item, ItemScheme } from '../model/structures/artefact.js';

/**
 * Turns the flat items of a category scheme into a tree, and returns the top-level categories. The model names a
 * category by its path, such as `MONEY.LOANS`. `write` gets the category, the last part of that path, and the results
 * for its children.
 */
export function nestCategories<T>({ items }: ItemScheme, write: (item: Item, id: string, nested: T[]) => T): T[] {
  const byParent = groupBy(items, ({ parent }) => parent);
  const writeChildren = (parent?: string): T[] =>
    (byParent.get(parent) ?? []).map((item) => write(item, item.id.split('.').at(-1)!, writeChildren(item.id)));
  return writeChildren();
}
