import { componentsOf, isItemScheme, labelOf, linksOf, type Artefact, type ItemScheme } from '../model/artefact.js';
import { latestVersions } from '../model/identity.js';
import type { Excerpt } from '../model/message.js';
import type { StructureQuery } from '../model/query.js';

const EXTENTS = {
  full: ['full', 'full'],
  referencepartial: ['full', 'full'],
  allstubs: ['stub', 'stub'],
  allcompletestubs: ['complete-stub', 'complete-stub'],
  referencestubs: ['full', 'stub'],
  referencecompletestubs: ['full', 'complete-stub'],
} as const;

/** The artefacts that a structure query finds, and then the relatives that it asks for. */
export function selectStructures(all: ReadonlyMap<string, Artefact>, query: StructureQuery): Excerpt[] {
  const found = matching([...all.values()], query).flatMap((artefact) => withItems(artefact, query.items) ?? []);
  const labels = new Set(found.map(labelOf));
  let relatives = [...new Set(relativesOf(found, all, query.references))].filter(
    (artefact) => !labels.has(labelOf(artefact)),
  );
  if (query.detail === 'referencepartial') relatives = usedPartsOf(relatives, found);
  const [ofFound, ofRelatives] = EXTENTS[query.detail];
  return [
    ...found.map((artefact) => ({ artefact, extent: ofFound })),
    ...relatives.map((artefact) => ({ artefact, extent: ofRelatives })),
  ];
}

function matching(artefacts: readonly Artefact[], { types, agencies, ids, versions }: StructureQuery): Artefact[] {
  const named = artefacts.filter(
    ({ type, agency, id }) => allows(types, type) && allows(agencies, agency) && allows(ids, id),
  );
  if (versions !== 'latest') return named.filter(({ version }) => allows(versions, version));
  return latestVersions(named, (artefact) => ({ ...artefact, id: `${artefact.type} ${artefact.id}` }));
}

function allows(wanted: readonly string[] | undefined, value: string): boolean {
  return wanted?.includes(value) ?? true;
}

function withItems(artefact: Artefact, ids: readonly string[] | undefined): Artefact | undefined {
  if (!ids) return artefact;
  const part = isItemScheme(artefact) ? partOf(artefact, ids) : undefined;
  return part?.items.length ? part : undefined;
}

function partOf(scheme: ItemScheme, ids: readonly string[]): ItemScheme {
  const items = scheme.items.filter(({ id }) => ids.includes(id));
  return items.length === scheme.items.length ? scheme : { ...scheme, items, partial: true };
}

function relativesOf(
  found: readonly Artefact[],
  all: ReadonlyMap<string, Artefact>,
  wanted: StructureQuery['references'],
): Artefact[] {
  const children = (of: readonly Artefact[]): Artefact[] =>
    [...new Set(of.flatMap(linksOf).map(labelOf))].flatMap((label) => all.get(label) ?? []);
  const parents = (of: readonly Artefact[]): Artefact[] => {
    const labels = new Set(of.map(labelOf));
    return [...all.values()].filter((artefact) => linksOf(artefact).some((link) => labels.has(labelOf(link))));
  };
  const descendants = (): Artefact[] => closure(found, children);
  const parentsAndSiblings = (): Artefact[] => [...parents(found), ...children(parents(found))];
  if (typeof wanted !== 'string')
    return [...closure(found, parents), ...descendants()].filter(({ type }) => wanted.includes(type));
  return {
    none: () => [],
    parents: () => parents(found),
    parentsandsiblings: parentsAndSiblings,
    children: () => children(found),
    descendants,
    all: () => [...parentsAndSiblings(), ...descendants()],
  }[wanted]();
}

function closure(start: readonly Artefact[], step: (of: readonly Artefact[]) => Artefact[]): Artefact[] {
  const reached = new Set<Artefact>();
  for (let next = step(start); next.length > 0; next = step(next).filter((artefact) => !reached.has(artefact))) {
    for (const artefact of next) reached.add(artefact);
  }
  return [...reached];
}

/** Cuts each concept scheme down to the concepts that the DSDs in the answer use. */
function usedPartsOf(relatives: readonly Artefact[], found: readonly Artefact[]): Artefact[] {
  const concepts = [...found, ...relatives]
    .flatMap((artefact) => (artefact.type === 'datastructure' ? componentsOf(artefact) : []))
    .map(({ concept }) => concept);
  return relatives.map((artefact) => {
    if (artefact.type !== 'conceptscheme') return artefact;
    const used = concepts.filter(({ scheme }) => labelOf({ ...scheme, type: 'conceptscheme' }) === labelOf(artefact));
    return used.length > 0
      ? partOf(
          artefact,
          used.map(({ id }) => id),
        )
      : artefact;
  });
}
