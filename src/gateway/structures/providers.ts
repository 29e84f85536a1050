/*
 * Makes SDMX data providers and provision agreements from the reporters' accounts, so that nobody has to load them.
 * For example, an active reporter for the area DE and the flow BSI gives the provider DE in ECB:DATA_PROVIDERS, and the
 * agreement ECB:BSI_DE. Structures are public, and these reveal nothing else about the accounts, not even their names.
 */
import { isGranted } from '../../model/access/caller.js';
import { implicitAgreementOf } from '../../model/families/flow.js';
import {
  inEnglish,
  labelOf,
  type Artefact,
  type ItemScheme,
  type ProvisionAgreement,
} from '../../model/structures/artefact.js';
import { accountStateAt, listAccounts } from '../admin/accounts.js';
import type { Catalogue } from '../catalogue.js';
import type { Gateway } from '../gateway.js';

/** The type, id and version that every agency's scheme of data providers has. */
export const PROVIDER_SCHEME = { type: 'dataproviderscheme', id: 'DATA_PROVIDERS', version: '1.0' } as const;

/**
 * Returns the catalogue's artefacts together with a provider for each area that has an active reporter, and an
 * agreement for each flow that the area reports to. A provider or agreement that a compiler has loaded is left as it
 * is. The version changes whenever any of the artefacts does.
 */
export async function addProviders(
  gateway: Gateway,
  catalogue: Catalogue,
): Promise<{ artefacts: ReadonlyMap<string, Artefact>; version: string }> {
  const reporters = (await listAccounts(gateway)).filter(
    (account) => account.role === 'reporter' && accountStateAt(account, gateway.clock()) === 'active',
  );
  const artefacts = new Map(catalogue.artefacts);
  const agreementLabels: string[] = [];
  for (const flow of catalogue.flows) {
    const areaCodes = flow.structure.dimensions[flow.structure.areaIndex ?? -1]?.codes;
    if (!areaCodes) continue;
    const reportedAreas = reporters.filter((reporter) => isGranted(reporter, flow)).flatMap(({ areas }) => areas);
    for (const area of [...new Set(reportedAreas)].filter((code) => areaCodes.has(code)).sort()) {
      const { name } = areaCodes.get(area)!;
      const identity = { agency: flow.identity.agency, id: PROVIDER_SCHEME.id, version: PROVIDER_SCHEME.version };
      const scheme: ItemScheme = {
        ...PROVIDER_SCHEME,
        ...identity,
        name: { en: 'Data providers' },
        items: [{ id: area, name }],
      };
      const existing = artefacts.get(labelOf(scheme)) as ItemScheme | undefined;
      if (!existing) artefacts.set(labelOf(scheme), scheme);
      else if (!existing.items.some(({ id }) => id === area))
        artefacts.set(labelOf(scheme), { ...existing, items: [...existing.items, ...scheme.items] });
      const agreement: ProvisionAgreement = {
        type: 'provisionagreement',
        ...implicitAgreementOf(flow.identity, area),
        name: { en: `${inEnglish(flow.name)}: ${inEnglish(name)}` },
        flow: flow.identity,
        provider: { scheme: identity, id: area },
      };
      if (!artefacts.has(labelOf(agreement))) artefacts.set(labelOf(agreement), agreement);
      agreementLabels.push(labelOf(agreement));
    }
  }
  return { artefacts, version: [catalogue.fingerprint, ...agreementLabels].join() };
}
