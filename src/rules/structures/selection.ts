import { isItemScheme, labelOf, linksOf, type Artefact, type ArtefactLink } from '../../model/structures/artefact.js';
import type { Flow } from '../../model/families/flow.js';
import type { ReturnedArtefact } from '../../model/queries/message.js';
import type { Names, StructureQuery } from '../../model/queries/query.js';
import { withVersions } from '../../model/structures/version.js';
import { partOf, usedPartsOf } from './partial-schemes.js';

const EXTENTS = {
  full: ['full', 'full'],
  referencepartial: ['full', 'full'],
  allstubs: ['stub', 'stub'],
  allcompletestubs: ['complete-stub', 'complete-stub'],
  referencestubs: ['full', 'stub'],
  referencecompletestubs: ['full', 'complete-stub'],
} as const;

/** The artefacts that a structure query finds, and then the relatives that it asks for. */
export function selectStructures(
  all: ReadonlyMap<string, Artefact>,
  flows: readonly Flow[],
  query: StructureQuery,
): ReturnedArtefact[] {
  const found = matching([...all.values()], query).flatMap((artefact) => withItems(artefact, query.items) ?? []);
  const labels = new Set(found.map(labelOf));
  let relatives = [...new Set(relativesOf(found, all, query.references))].filter(
    (artefact) => !labels.has(labelOf(artefact)),
  );
  if (query.detail === 'referencepartial') relatives = usedPartsOf(relatives, found, flows);
  const [ofFound, ofRelatives] = EXTENTS[query.detail];
  return [
    ...found.map((artefact) => ({ artefact, extent: ofFound })),
    ...relatives.map((artefact) => ({ artefact, extent: ofRelatives })),
  ];
}

export function matching<T extends ArtefactLink>(
  artefacts: readonly T[],
  query: Names & Pick<StructureQuery, 'types' | 'role'>,
): T[] {
  const { types, agencies, ids, versions, role } = query;
  const allows = (wanted: readonly string[] | undefined, value: string): boolean => wanted?.includes(value) ?? true;
  const named = artefacts.filter(
    (one) =>
      allows(types, one.type) &&
      allows(agencies, one.agency) &&
      allows(ids, one.id) &&
      (!role || ('role' in one && one.role === role)),
  );
  return withVersions(named, versions, ({ type, agency, id, version }) => ({ agency, id: `${type} ${id}`, version }));
}

function withItems(artefact: Artefact, ids: readonly string[] | undefined): Artefact | undefined {
  if (!ids) return artefact;
  const part = isItemScheme(artefact) ? partOf(artefact, ids) : undefined;
  return part?.items.length ? part : undefined;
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
  const kinds: Readonly<Record<string, () => Artefact[]>> = {
    none: () => [],
    parents: () => parents(found),
    parentsandsiblings: parentsAndSiblings,
    ancestors: () => closure(found, parents),
    children: () => children(found),
    descendants,
    all: () => [...parentsAndSiblings(), ...descendants()],
  };
  return wanted.flatMap(
    (kind) => kinds[kind]?.() ?? [...closure(found, parents), ...descendants()].filter(({ type }) => type === kind),
  );
}

function closure(start: readonly Artefact[], step: (of: readonly Artefact[]) => Artefact[]): Artefact[] {
  const reached = new Set<Artefact>();
  for (let next = step(start); next.length > 0; next = step(next).filter((artefact) => !reached.has(artefact))) {
    for (const artefact of next) reached.add(artefact);
  }
  return [...reached];
}
