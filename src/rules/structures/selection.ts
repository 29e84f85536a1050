/*
 * Answers a structure query: finds the artefacts that it names, and adds the related ones that `references` asks for.
 * An artefact's children are those that it refers to, and its parents are those that refer to it.
 *
 * Example: a query for a dataflow with `references=descendants&detail=referencestubs` returns the dataflow in full, and
 * then its DSD, codelists and concept schemes as stubs.
 */

import type { Flow } from '../../model/families/flow.js';
import type { ReturnedArtefact } from '../../model/queries/message.js';
import type { ArtefactSelection, StructureQuery } from '../../model/queries/query.js';
import { isItemScheme, labelOf, linksOf, type Artefact, type ArtefactLink } from '../../model/structures/artefact.js';
import { filterByVersions } from '../../model/structures/version.js';
import { buildPartialScheme, cutToUsedItems } from './partial-schemes.js';

/** For each value of `detail`: how much is returned of the matching artefacts, and how much of their relatives. */
const EXTENTS = {
  full: ['full', 'full'],
  referencepartial: ['full', 'full'],
  allstubs: ['stub', 'stub'],
  allcompletestubs: ['complete-stub', 'complete-stub'],
  referencestubs: ['full', 'stub'],
  referencecompletestubs: ['full', 'complete-stub'],
} as const;

/** Returns the artefacts that match a structure query, followed by the relatives that the query asks for. */
export function selectStructures(
  all: ReadonlyMap<string, Artefact>,
  flows: readonly Flow[],
  query: StructureQuery,
): ReturnedArtefact[] {
  const found = findMatchingArtefacts([...all.values()], query).flatMap(
    (artefact) => keepItems(artefact, query.items) ?? [],
  );
  const labels = new Set(found.map(labelOf));
  let relatives = [...new Set(findRelatives(found, all, query.references))].filter(
    (artefact) => !labels.has(labelOf(artefact)),
  );
  if (query.detail === 'referencepartial') relatives = cutToUsedItems(relatives, found, flows);
  const [matchExtent, relativeExtent] = EXTENTS[query.detail];
  return [
    ...found.map((artefact) => ({ artefact, extent: matchExtent })),
    ...relatives.map((artefact) => ({ artefact, extent: relativeExtent })),
  ];
}

/** Returns the artefacts that match a query's types, agencies, ids, versions and constraint role. */
export function findMatchingArtefacts<T extends ArtefactLink>(
  artefacts: readonly T[],
  query: ArtefactSelection & Pick<StructureQuery, 'types' | 'role'>,
): T[] {
  const { types, agencies, ids, versions, role } = query;
  const allows = (wanted: readonly string[] | undefined, value: string): boolean => wanted?.includes(value) ?? true;
  const named = artefacts.filter(
    (artefact) =>
      allows(types, artefact.type) &&
      allows(agencies, artefact.agency) &&
      allows(ids, artefact.id) &&
      (!role || ('role' in artefact && artefact.role === role)),
  );
  return filterByVersions(named, versions, ({ type, agency, id, version }) => ({
    agency,
    id: `${type} ${id}`,
    version,
  }));
}

/** Cuts an artefact down to the items that a query names, if any. Returns undefined if it has none of them. */
function keepItems(artefact: Artefact, ids: readonly string[] | undefined): Artefact | undefined {
  if (!ids) return artefact;
  const part = isItemScheme(artefact) ? buildPartialScheme(artefact, ids) : undefined;
  return part?.items.length ? part : undefined;
}

/**
 * Returns the relatives that `references` asks for, possibly with repeats. Each entry is either a keyword, such as
 * `children`, or a type of artefact. A type selects the ancestors and descendants of that type.
 */
function findRelatives(
  found: readonly Artefact[],
  all: ReadonlyMap<string, Artefact>,
  wanted: StructureQuery['references'],
): Artefact[] {
  const children = (artefacts: readonly Artefact[]): Artefact[] =>
    [...new Set(artefacts.flatMap(linksOf).map(labelOf))].flatMap((label) => all.get(label) ?? []);
  const parents = (artefacts: readonly Artefact[]): Artefact[] => {
    const labels = new Set(artefacts.map(labelOf));
    return [...all.values()].filter((artefact) => linksOf(artefact).some((link) => labels.has(labelOf(link))));
  };
  const descendants = (): Artefact[] => followRepeatedly(found, children);
  const parentsAndSiblings = (): Artefact[] => [...parents(found), ...children(parents(found))];
  const kinds: Readonly<Record<string, () => Artefact[]>> = {
    none: () => [],
    parents: () => parents(found),
    parentsandsiblings: parentsAndSiblings,
    ancestors: () => followRepeatedly(found, parents),
    children: () => children(found),
    descendants,
    all: () => [...parentsAndSiblings(), ...descendants()],
  };
  return wanted.flatMap(
    (kind) =>
      kinds[kind]?.() ?? [...followRepeatedly(found, parents), ...descendants()].filter(({ type }) => type === kind),
  );
}

/** Returns all artefacts that one or more applications of `step` reach from `start`. */
function followRepeatedly(
  start: readonly Artefact[],
  step: (artefacts: readonly Artefact[]) => Artefact[],
): Artefact[] {
  const reached = new Set<Artefact>();
  for (let next = step(start); next.length > 0; next = step(next).filter((artefact) => !reached.has(artefact))) {
    for (const artefact of next) reached.add(artefact);
  }
  return [...reached];
}
