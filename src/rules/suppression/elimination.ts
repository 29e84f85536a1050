/*
 * The exact test of what a reader can work out. Each cell is a row: a linear combination of unknowns. To know a row is
 * to pick one of its unknowns, and to eliminate that unknown from all other rows. A row that has no unknown left is
 * recoverable. This is the rank test: adding the row to the known ones would not raise their rank.
 *
 * For example, knowing A − F − I − J = 0, A and J leaves the rows F and I as multiples of one unknown. So knowing I
 * would empty F, and I has to be hidden.
 */
import { addMultiple, addTerm, invert, multiply, negate, type Combination } from './modular.js';

/** One cell or relation in an elimination. */
export interface Row<Unknown, Source> {
  /** What the reader still lacks in order to know the row's value. */
  readonly unknowns: Combination<Unknown>;
  /** The known cells that make up the rest of the row's value. They are only tracked when a route is to be shown. */
  readonly sources: Combination<Source> | undefined;
  /** Whether the row is a primary cell that must stay unknown. */
  isProtected: boolean;
}

/** What one reader knows about a set of rows. */
export class Elimination<Unknown, Source = never> {
  private readonly rowsWith = new Map<Unknown, Set<Row<Unknown, Source>>>();

  /** Adds a row, which takes over both combinations. All rows must be added before the first one is known. */
  add(unknowns: Combination<Unknown>, sources?: Combination<Source>): Row<Unknown, Source> {
    const row = { unknowns, sources, isProtected: false };
    for (const unknown of unknowns.keys()) {
      const rows = this.rowsWith.get(unknown);
      if (rows) rows.add(row);
      else this.rowsWith.set(unknown, new Set([row]));
    }
    return row;
  }

  /** Lets the reader know a row. `source` is the served cell that gives its value. Without one, its value is zero. */
  know(row: Row<Unknown, Source>, source?: Source): void {
    const pivot = this.rarestUnknown(row);
    if (pivot === undefined) return;
    const unknowns = new Map(row.unknowns);
    const sources = row.sources && new Map(row.sources);
    if (sources && source !== undefined) addTerm(sources, source, negate(1));
    const scale = negate(invert(unknowns.get(pivot)!));
    for (const other of [...this.rowsWith.get(pivot)!]) {
      const factor = multiply(other.unknowns.get(pivot)!, scale);
      for (const [unknown, own] of unknowns) {
        addTerm(other.unknowns, unknown, multiply(own, factor));
        if (other.unknowns.has(unknown)) this.rowsWith.get(unknown)!.add(other);
        else this.rowsWith.get(unknown)!.delete(other);
      }
      if (sources) addMultiple(other.sources!, sources, factor);
    }
  }

  /** Returns the protected rows that knowing `row` would empty. Those are exactly the multiples of `row`. */
  revealedBy(row: Row<Unknown, Source>): Row<Unknown, Source>[] {
    const pivot = this.rarestUnknown(row);
    if (pivot === undefined) return [];
    const revealed = [];
    for (const other of this.rowsWith.get(pivot)!)
      if (other.isProtected && isMultiple(other.unknowns, row.unknowns, pivot)) revealed.push(other);
    return revealed;
  }

  /** Eliminating the unknown that occurs in the fewest rows keeps the rows short. */
  private rarestUnknown(row: Row<Unknown, Source>): Unknown | undefined {
    let rarest: Unknown | undefined;
    let fewest = Infinity;
    for (const unknown of row.unknowns.keys()) {
      const { size } = this.rowsWith.get(unknown)!;
      if (size >= fewest) continue;
      rarest = unknown;
      fewest = size;
    }
    return rarest;
  }
}

function isMultiple<Unknown>(a: Combination<Unknown>, b: Combination<Unknown>, shared: Unknown): boolean {
  if (a.size !== b.size) return false;
  const sharedInA = a.get(shared)!;
  const sharedInB = b.get(shared)!;
  for (const [unknown, factor] of a)
    if (multiply(factor, sharedInB) !== multiply(b.get(unknown) ?? 0, sharedInA)) return false;
  return true;
}

/**
 * Returns relations that span all that `relations` imply for the wanted items alone. The other items are eliminated.
 */
export function eliminateOthers<Item>(
  relations: readonly Combination<Item>[],
  isWanted: (item: Item) => boolean,
): Combination<Item>[] {
  const elimination = new Elimination<Item, Item>();
  const rows = relations.map((relation) => {
    const entries = [...relation];
    const wanted = new Map(entries.filter(([item]) => isWanted(item)));
    return elimination.add(new Map(entries.filter(([item]) => !wanted.has(item))), wanted);
  });
  // A row that is empty before its own turn has become a relation among the wanted items.
  const implied: Combination<Item>[] = [];
  for (const row of rows.sort((a, b) => a.unknowns.size - b.unknowns.size)) {
    if (row.unknowns.size > 0) elimination.know(row);
    else if (row.sources!.size > 0) implied.push(row.sources!);
  }
  return withoutRedundant(implied);
}

/** Keeps the shortest relations that span the same as all of them. */
function withoutRedundant<Item>(relations: readonly Combination<Item>[]): Combination<Item>[] {
  const elimination = new Elimination<Item>();
  const shortestFirst = relations.toSorted((a, b) => a.size - b.size);
  const rows = shortestFirst.map((relation) => elimination.add(new Map(relation)));
  return shortestFirst.filter((_, index) => {
    const isNew = rows[index]!.unknowns.size > 0;
    elimination.know(rows[index]!);
    return isNew;
  });
}
