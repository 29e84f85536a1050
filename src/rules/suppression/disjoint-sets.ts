/** Sorts items into sets, such that items which have been joined, directly or through others, are in the same set. */
export class DisjointSets<Item> {
  private readonly parents = new Map<Item, Item>();

  /** Puts all of the items into one set. */
  join(items: Iterable<Item>): void {
    let first: Item | undefined;
    for (const item of items) {
      const root = this.representativeOf(item);
      first ??= root;
      if (root !== first) this.parents.set(root, first);
    }
  }

  /** Returns the same item for all members of a set. An item that has never been joined stands for itself. */
  representativeOf(item: Item): Item {
    let root = item;
    while (this.parents.has(root)) root = this.parents.get(root)!;
    for (let member = item; member !== root;) {
      const parent = this.parents.get(member)!;
      this.parents.set(member, root);
      member = parent;
    }
    return root;
  }
}
