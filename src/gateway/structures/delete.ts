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
import { actorOf } from '../../model/access/audit.js';
import { GatewayError } from '../../model/errors.js';
import { refersTo } from '../../model/structures/identity.js';
import { requireCompiler, type Caller } from '../../model/access/caller.js';
import { printable, quote } from '../../model/text.js';
import { withoutItem } from '../../rules/structures/merge.js';
import { Catalogue } from '../catalogue.js';
import type { Gateway } from '../gateway.js';
import { checkNoOrphans } from './orphans.js';

/** Deletes a loaded artefact, or one item of any scheme. It refuses what stored data, or another artefact, still need. */
export async function deleteStructure(
  gateway: Gateway,
  caller: Caller,
  link: ArtefactLink,
  item?: string,
): Promise<void> {
  requireCompiler(caller, 'change structures');
  const { definitions } = gateway;
  const label = labelOf(link);
  await gateway.store.write(async (tables) => {
    const stored = await tables.structures.all();
    const before = new Catalogue(definitions, stored);
    const artefact = before.artefacts.get(label);
    if (!artefact)
      throw new GatewayError(
        'not-found',
        `No ${printable(label)} is loaded. A reporter's provider and agreements go with its account.`,
      );
    if (item !== undefined && !(isItemScheme(artefact) && artefact.items.some(({ id }) => id === item)))
      throw new GatewayError('not-found', `${label} has no item ${quote(item)}.`);
    if (item === undefined && definitions.artefacts.has(label))
      throw new GatewayError(
        'conflict',
        `${label} comes with a family file or the package, so it can be changed but not deleted.`,
      );
    const rest = item === undefined ? [] : [{ artefact: withoutItem(artefact as ItemScheme, item), replaces: true }];
    const after = new Catalogue(definitions, [...stored.filter((one) => labelOf(one.artefact) !== label), ...rest]);
    await checkNoOrphans(tables.blocks, before, after);
    const users = [...after.artefacts.values()].filter((one) =>
      item === undefined ? linksOf(one).some((to) => labelOf(to) === label) : usesItem(one, link, item),
    );
    if (users.length > 0)
      throw new GatewayError(
        'conflict',
        `Nothing is deleted, as these refer to it: ${users.slice(0, 10).map(labelOf).join(', ')}${users.length > 10 ? ', and more' : ''}.`,
      );
    await (item === undefined ? tables.structures.remove(label) : tables.structures.save(rest));
    await tables.audit.add({
      at: gateway.clock(),
      actor: actorOf(caller),
      action: 'structure-deleted',
      subject: label,
      detail: item ?? '',
    });
  });
}

function usesItem(artefact: Artefact, scheme: ArtefactLink, item: string): boolean {
  const used: Partial<Record<ArtefactType, readonly (ItemLink | undefined)[]>> = {
    conceptscheme: artefact.type === 'datastructure' ? componentsOf(artefact).map(({ concept }) => concept) : [],
    categoryscheme: artefact.type === 'categorisation' ? [artefact.target] : [],
    dataproviderscheme: 'provider' in artefact ? [artefact.provider] : [],
  };
  return (used[scheme.type] ?? []).some(
    (one) => one && refersTo(one.scheme, scheme) && `${one.id}.`.startsWith(`${item}.`),
  );
}
