import { inEnglish, labelOf, type Agreement, type Artefact, type ItemScheme } from '../../model/structures/artefact.js';
import { agreementFor } from '../../model/families/flow.js';
import { isGranted } from '../../model/access/caller.js';
import { listAccounts, stateOf } from '../admin/accounts.js';
import type { Catalogue } from '../catalogue.js';
import type { Gateway } from '../gateway.js';

/** What names an agency's scheme of providers. */
export const PROVIDERS = { type: 'dataproviderscheme', id: 'DATA_PROVIDERS', version: '1.0' } as const;

/**
 * All structures, with each area that has a reporter as a provider, and an agreement for each flow that it reports to.
 * They tell nothing else of the accounts. The version changes whenever they do.
 */
export async function withProviders(
  gateway: Gateway,
  catalogue: Catalogue,
): Promise<{ artefacts: ReadonlyMap<string, Artefact>; version: string }> {
  const reporters = (await listAccounts(gateway)).filter(
    (one) => one.role === 'reporter' && stateOf(one, gateway.clock()) === 'active',
  );
  const artefacts = new Map(catalogue.artefacts);
  const added: string[] = [];
  for (const flow of catalogue.flows) {
    const dimension = flow.structure.dimensions[flow.structure.areaIndex ?? -1];
    const areas = new Set(dimension ? reporters.filter((one) => isGranted(one, flow)).flatMap((one) => one.areas) : []);
    for (const area of [...areas].filter((code) => dimension!.codes?.has(code)).sort()) {
      const { name } = dimension!.codes!.get(area)!;
      const identity = { agency: flow.identity.agency, id: PROVIDERS.id, version: PROVIDERS.version };
      const scheme: ItemScheme = {
        ...PROVIDERS,
        ...identity,
        name: { en: 'Data providers' },
        items: [{ id: area, name }],
      };
      const earlier = artefacts.get(labelOf(scheme)) as ItemScheme | undefined;
      if (!earlier?.items.some(({ id }) => id === area))
        artefacts.set(labelOf(scheme), earlier ? { ...earlier, items: [...earlier.items, ...scheme.items] } : scheme);
      const agreement: Agreement = {
        type: 'provisionagreement',
        ...agreementFor(flow.identity, area),
        name: { en: `${inEnglish(flow.name)}: ${inEnglish(name)}` },
        flow: flow.identity,
        provider: { scheme: identity, id: area },
      };
      if (!artefacts.has(labelOf(agreement))) artefacts.set(labelOf(agreement), agreement);
      added.push(labelOf(agreement));
    }
  }
  return { artefacts, version: [catalogue.fingerprint, ...added].join() };
}
