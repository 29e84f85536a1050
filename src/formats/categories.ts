import type { Item, ItemScheme } from '../model/structures/artefact.js';
import { groupBy } from '../model/group-by.js';

/** Writes a scheme's categories inside each other. `write` gets a category, its own id, and those below it. */
export function nestCategories<T>({ items }: ItemScheme, write: (item: Item, id: string, below: T[]) => T): T[] {
  const children = groupBy(items, ({ parent }) => parent);
  const below = (parent?: string): T[] =>
    (children.get(parent) ?? []).map((item) => write(item, item.id.split('.').at(-1)!, below(item.id)));
  return below();
}
