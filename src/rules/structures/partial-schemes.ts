/*
 * Cuts item schemes down to the items that an answer uses, as `detail=referencepartial` and availability queries need.
 *
 * Example: a query asks for a dataflow whose constraint allows only DE and FR. Its area codelist is returned as a
 * partial one, with DE, FR and their parent codes. The concept scheme has only the concepts of the dataflow's DSD.
 */

import type { Flow } from '../../model/families/flow.js';
import {
  componentsOf,
  isItemScheme,
  labelOf,
  representationLinks,
  type Artefact,
  type ArtefactLink,
  type ComponentDefinition,
  type ItemScheme,
} from '../../model/structures/artefact.js';
import { formatReference } from '../../model/structures/identity.js';
import { listAllowedCodes } from '../validation/constraints.js';

/**
 * Returns a scheme with only the given items, marked as partial if any item is left out. `withParents` keeps their
 * ancestors too. That is the default for categories, because a category is nested inside its parent.
 */
export function buildPartialScheme(
  scheme: ItemScheme,
  ids: Iterable<string>,
  withParents = scheme.type === 'categoryscheme',
): ItemScheme {
  const wanted = new Set(ids);
  const parents = new Map(withParents ? scheme.items.map(({ id, parent }) => [id, parent]) : []);
  // The loop also visits the ids that it adds, and so reaches all ancestors.
  for (const id of wanted) if (parents.get(id) !== undefined) wanted.add(parents.get(id)!);
  const items = scheme.items.filter(({ id }) => wanted.has(id));
  return items.length === scheme.items.length ? scheme : { ...scheme, items, partial: true };
}

/** Collects which items of which schemes are in use, and then cuts the schemes down to those items. */
export class UsedItems {
  /** The ids of the used items, by the label of their scheme. A value of undefined means all items. */
  private readonly used = new Map<string, Set<string> | undefined>();

  /** Marks some items of a scheme as used, or all of them if `ids` is undefined. */
  add(scheme: ArtefactLink, ids: Iterable<string> | undefined): void {
    const label = labelOf(scheme);
    const earlier = this.used.has(label) ? this.used.get(label) : [];
    this.used.set(label, earlier && ids && new Set([...earlier, ...ids]));
  }

  /** Marks the concepts and codes of some components as used. If `codesOf` gives undefined, all codes are used. */
  addComponents(
    components: readonly ComponentDefinition[],
    codesOf: (id: string) => Iterable<string> | undefined,
  ): void {
    for (const { id, concept, representation } of components) {
      this.add({ ...concept.scheme, type: 'conceptscheme' }, [concept.id]);
      for (const link of representationLinks(representation)) this.add(link, codesOf(id));
    }
  }

  has(link: ArtefactLink): boolean {
    return this.used.has(labelOf(link));
  }

  /** Returns a scheme with only its used items and their ancestors. Any artefact that was never added stays whole. */
  cut(artefact: Artefact): Artefact {
    const ids = this.used.get(labelOf(artefact));
    return ids && isItemScheme(artefact) ? buildPartialScheme(artefact, ids, true) : artefact;
  }
}

/**
 * Returns `relatives` with each scheme cut down to the items that the answer uses.
 * If `found` has dataflows, their constraints narrow the codelists further.
 */
export function cutToUsedItems(
  relatives: readonly Artefact[],
  found: readonly Artefact[],
  flows: readonly Flow[],
): Artefact[] {
  const used = new UsedItems();
  const requestedFlows = flows.filter(({ label }) =>
    found.some((artefact) => artefact.type === 'dataflow' && formatReference(artefact) === label),
  );
  for (const artefact of [...found, ...relatives]) {
    if (artefact.type === 'categorisation')
      used.add({ ...artefact.target.scheme, type: 'categoryscheme' }, [artefact.target.id]);
    if (artefact.type === 'provisionagreement')
      used.add({ ...artefact.provider.scheme, type: 'dataproviderscheme' }, [artefact.provider.id]);
    if (artefact.type !== 'datastructure') continue;
    const allowedByFlow = requestedFlows
      .filter(({ structure }) => structure.definition === artefact)
      .map((flow) => listAllowedCodes(flow));
    for (const allowed of allowedByFlow.length > 0 ? allowedByFlow : [undefined])
      used.addComponents(componentsOf(artefact), (id) => allowed?.get(id));
  }
  return relatives.map((artefact) => used.cut(artefact));
}
