/*
 * Decides what applies when a compiler loads an artefact that the gateway already has. Item schemes, such as codelists,
 * are merged unless `replace` is given. The ECB extends its codelists without changing their version, and each
 * structure file carries the copy of its day, so loading an older file must not drop codes.
 *
 * Example: a codelist has DE and FR, and a file brings it with FR and HR. The result has all three, and the file's
 * name for FR.
 */

import {
  isItemScheme,
  type Artefact,
  type DataStructure,
  type ItemScheme,
  type StoredArtefact,
} from '../../model/structures/artefact.js';

/** Returns what the store keeps when an artefact is loaded. `earlier` is the stored one with the same identity. */
export function mergeWithStored(
  earlier: StoredArtefact | undefined,
  artefact: Artefact,
  replace: boolean,
): StoredArtefact {
  if (replace || !earlier || !isItemScheme(artefact)) return { artefact, replaces: replace };
  return { artefact: mergeSchemes(earlier.artefact as ItemScheme, artefact), replaces: earlier.replaces };
}

/** Returns the artefact that applies when a stored one has the same identity as a built-in one. */
export function mergeWithBuiltIn(builtIn: Artefact, { artefact, replaces }: StoredArtefact): Artefact {
  if (artefact.type === 'datastructure') return addBuiltInAttributes(artefact, builtIn as DataStructure);
  return isItemScheme(artefact) && !replaces ? mergeSchemes(builtIn as ItemScheme, artefact) : artefact;
}

/** Merges two copies of a scheme without dropping any item. Where both have a field or a language, `newer` wins. */
function mergeSchemes(older: ItemScheme, newer: ItemScheme): ItemScheme {
  const items = new Map(older.items.map((item) => [item.id, item]));
  for (const item of newer.items) {
    const earlier = items.get(item.id);
    items.set(
      item.id,
      earlier ? { ...earlier, ...omitUndefined(item), name: { ...earlier.name, ...item.name } } : item,
    );
  }
  const partial = older.partial && newer.partial;
  return {
    ...older,
    ...omitUndefined(newer),
    name: { ...older.name, ...newer.name },
    items: [...items.values()],
    partial,
  };
}

/** Adds to a loaded DSD the attributes that only the built-in DSD has, because the family's rules rely on them. */
function addBuiltInAttributes(loaded: DataStructure, builtIn: DataStructure): DataStructure {
  const extra = builtIn.attributes.filter(({ id }) => !loaded.attributes.some((attribute) => attribute.id === id));
  return { ...loaded, attributes: [...loaded.attributes, ...extra] };
}

function omitUndefined<T extends object>(value: T): T {
  return Object.fromEntries(Object.entries(value).filter(([, field]) => field !== undefined)) as T;
}

/** Removes one item from a scheme. The children of a code lose their parent, and those of a category go with it. */
export function withoutItem(scheme: ItemScheme, id: string): ItemScheme {
  const items = scheme.items.filter((item) => item.id !== id && !item.id.startsWith(`${id}.`));
  return { ...scheme, items: items.map((item) => (item.parent === id ? { ...item, parent: undefined } : item)) };
}
