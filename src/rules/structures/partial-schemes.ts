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
import type { Flow } from '../../model/families/flow.js';
import { formatReference } from '../../model/structures/identity.js';
import { allowedCodes } from '../validation/constraints.js';

/** A scheme with only some items. A category comes inside those above it, and so may a code. */
export function partOf(
  scheme: ItemScheme,
  ids: Iterable<string>,
  withParents = scheme.type === 'categoryscheme',
): ItemScheme {
  const wanted = new Set(ids);
  const parents = new Map(withParents ? scheme.items.map(({ id, parent }) => [id, parent]) : []);
  for (const id of wanted) if (parents.get(id) !== undefined) wanted.add(parents.get(id)!);
  const items = scheme.items.filter(({ id }) => wanted.has(id));
  return items.length === scheme.items.length ? scheme : { ...scheme, items, partial: true };
}

/** Collects the items of schemes that something uses, and cuts the schemes down to them. */
export class UsedItems {
  /** By the label of the scheme. Undefined stands for all its items. */
  private readonly used = new Map<string, Set<string> | undefined>();

  add(scheme: ArtefactLink, ids: Iterable<string> | undefined): void {
    const label = labelOf(scheme);
    const earlier = this.used.has(label) ? this.used.get(label) : [];
    this.used.set(label, earlier && ids && new Set([...earlier, ...ids]));
  }

  /** The concepts of some components, and their codes: those that `codesOf` gives, or else all. */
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

  cut(artefact: Artefact): Artefact {
    const ids = this.used.get(labelOf(artefact));
    return ids && isItemScheme(artefact) ? partOf(artefact, ids, true) : artefact;
  }
}

/** Cuts each scheme down to what the answer uses. Where flows are asked for, their constraints narrow the codelists. */
export function usedPartsOf(
  relatives: readonly Artefact[],
  found: readonly Artefact[],
  flows: readonly Flow[],
): Artefact[] {
  const used = new UsedItems();
  const asked = flows.filter(({ label }) =>
    found.some((one) => one.type === 'dataflow' && formatReference(one) === label),
  );
  for (const artefact of [...found, ...relatives]) {
    if (artefact.type === 'categorisation')
      used.add({ ...artefact.target.scheme, type: 'categoryscheme' }, [artefact.target.id]);
    if (artefact.type === 'provisionagreement')
      used.add({ ...artefact.provider.scheme, type: 'dataproviderscheme' }, [artefact.provider.id]);
    if (artefact.type !== 'datastructure') continue;
    const narrowed = asked
      .filter(({ structure }) => structure.definition === artefact)
      .map((flow) => allowedCodes(flow));
    for (const allowed of narrowed.length > 0 ? narrowed : [undefined])
      used.addComponents(componentsOf(artefact), (id) => allowed?.get(id));
  }
  return relatives.map((artefact) => used.cut(artefact));
}
