import { actorOf } from '../../model/access/audit.js';
import { requireCompiler, type Caller } from '../../model/access/caller.js';
import { GatewayError } from '../../model/errors.js';
import {
  componentsOf,
  isItemScheme,
  labelOf,
  linksOf,
  type Artefact,
  type ArtefactLink,
  type ArtefactType,
  type ItemLink,
  type ItemScheme,
} from '../../model/structures/artefact.js';
import { refersTo } from '../../model/structures/identity.js';
import { quote, toPrintable } from '../../model/text.js';
import { withoutItem } from '../../rules/structures/merge.js';
import { Catalogue } from '../catalogue.js';
import type { Gateway } from '../gateway.js';
import { checkNoOrphans } from './orphans.js';

/** The most artefacts that an error message names. */
const MAX_NAMED_ARTEFACTS = 10;

/**
 * Deletes an artefact that a compiler has loaded. With `item`, it deletes only that item of a scheme, and the scheme
 * may also be a built-in one. Throws, and deletes nothing, if stored data or another artefact still need what would go.
 */
export async function deleteStructure(
  gateway: Gateway,
  caller: Caller,
  link: ArtefactLink,
  item?: string,
): Promise<void> {
  requireCompiler(caller, 'change structures');
  const label = labelOf(link);
  await gateway.store.write(async (tables) => {
    const { definitions } = (await gateway.snapshot(tables)).catalogue;
    const stored = await tables.structures.all();
    const before = new Catalogue(definitions, stored);
    const artefact = before.artefacts.get(label);
    if (!artefact)
      throw new GatewayError(
        'not-found',
        `No ${toPrintable(label)} is loaded. A reporter's provider and agreements go with its account.`,
      );
    if (item !== undefined && !(isItemScheme(artefact) && artefact.items.some(({ id }) => id === item)))
      throw new GatewayError('not-found', `${label} has no item ${quote(item)}.`);
    if (item === undefined && definitions.artefacts.has(label))
      throw new GatewayError(
        'conflict',
        `${label} comes with a family file or the package, so it can be changed but not deleted.`,
      );
    // The shortened scheme is stored as a replacement. If it were merged with a built-in one, the item would come back.
    const replacements =
      item === undefined ? [] : [{ artefact: withoutItem(artefact as ItemScheme, item), replaces: true }];
    const others = stored.filter((other) => labelOf(other.artefact) !== label);
    const after = new Catalogue(definitions, [...others, ...replacements]);
    await checkNoOrphans(tables.blocks, before, after);
    const dependants = [...after.artefacts.values()].filter((other) =>
      item === undefined ? linksOf(other).some((target) => labelOf(target) === label) : usesItem(other, link, item),
    );
    if (dependants.length > 0) {
      const names = dependants.slice(0, MAX_NAMED_ARTEFACTS).map(labelOf).join(', ');
      const more = dependants.length > MAX_NAMED_ARTEFACTS ? ', and more' : '';
      throw new GatewayError('conflict', `Nothing is deleted, as these refer to it: ${names}${more}.`);
    }
    await (item === undefined ? tables.structures.remove(label) : tables.structures.save(replacements));
    await tables.audit.add({
      at: gateway.clock(),
      actor: actorOf(caller),
      action: 'structure-deleted',
      subject: label,
      detail: item ?? '',
    });
  });
}

/**
 * Whether an artefact refers to a concept, category or provider of a scheme. A nested category has an id such as
 * `MONEY.LOANS`, and a reference to it also uses `MONEY`.
 */
function usesItem(artefact: Artefact, scheme: ArtefactLink, item: string): boolean {
  const linksByScheme: Partial<Record<ArtefactType, readonly (ItemLink | undefined)[]>> = {
    conceptscheme: artefact.type === 'datastructure' ? componentsOf(artefact).map(({ concept }) => concept) : [],
    categoryscheme: artefact.type === 'categorisation' ? [artefact.target] : [],
    dataproviderscheme: 'provider' in artefact ? [artefact.provider] : [],
  };
  return (linksByScheme[scheme.type] ?? []).some(
    (link) => link && refersTo(link.scheme, scheme) && `${link.id}.`.startsWith(`${item}.`),
  );
}
