import {
  isItemScheme,
  type Artefact,
  type DataStructure,
  type ItemScheme,
  type StoredArtefact,
} from '../../model/structures/artefact.js';

/** What the store keeps once an artefact is loaded over one that was loaded before. */
export function mergeWithStored(
  earlier: StoredArtefact | undefined,
  artefact: Artefact,
  replace: boolean,
): StoredArtefact {
  if (replace || !earlier || !isItemScheme(artefact)) return { artefact, replaces: replace };
  return { artefact: mergeSchemes(earlier.artefact as ItemScheme, artefact), replaces: earlier.replaces };
}

/** The artefact that applies where one is loaded with the identity of a shipped one. */
export function mergeWithBuiltIn(shipped: Artefact, { artefact, replaces }: StoredArtefact): Artefact {
  if (artefact.type === 'datastructure') return withExtraAttributes(artefact, shipped as DataStructure);
  return isItemScheme(artefact) && !replaces ? mergeSchemes(shipped as ItemScheme, artefact) : artefact;
}

/** The ECB extends its lists without a new version, and each file has its own day's copy: so no item is dropped. */
function mergeSchemes(below: ItemScheme, above: ItemScheme): ItemScheme {
  const items = new Map(below.items.map((item) => [item.id, item]));
  for (const item of above.items) {
    const earlier = items.get(item.id);
    items.set(item.id, earlier ? { ...earlier, ...defined(item), name: { ...earlier.name, ...item.name } } : item);
  }
  const partial = below.partial && above.partial;
  return { ...below, ...defined(above), name: { ...below.name, ...above.name }, items: [...items.values()], partial };
}

function withExtraAttributes(loaded: DataStructure, family: DataStructure): DataStructure {
  const extra = family.attributes.filter(({ id }) => !loaded.attributes.some((attribute) => attribute.id === id));
  return { ...loaded, attributes: [...loaded.attributes, ...extra] };
}

function defined<T extends object>(value: T): T {
  return Object.fromEntries(Object.entries(value).filter(([, field]) => field !== undefined)) as T;
}

/** A scheme without one item. The codes below it lose their parent, and the categories below it go with it. */
export function withoutItem(scheme: ItemScheme, id: string): ItemScheme {
  const items = scheme.items.filter((item) => item.id !== id && !item.id.startsWith(`${id}.`));
  return { ...scheme, items: items.map((item) => (item.parent === id ? { ...item, parent: undefined } : item)) };
}
