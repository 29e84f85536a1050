import type { ArtefactLink, ArtefactType, ItemLink, ItemScheme } from '../model/structures/artefact.js';
import { formatReference, type Reference } from '../model/structures/identity.js';
import type { MlVersion } from './xml/sdmx.js';

/** Each type's package and class in the information model, and the class of its items. */
export const CLASSES: Readonly<Record<ArtefactType, { package: string; name: string; item?: string }>> = {
  agencyscheme: { package: 'base', name: 'AgencyScheme', item: 'Agency' },
  dataproviderscheme: { package: 'base', name: 'DataProviderScheme', item: 'DataProvider' },
  dataflow: { package: 'datastructure', name: 'Dataflow' },
  categoryscheme: { package: 'categoryscheme', name: 'CategoryScheme', item: 'Category' },
  categorisation: { package: 'categoryscheme', name: 'Categorisation' },
  codelist: { package: 'codelist', name: 'Codelist', item: 'Code' },
  conceptscheme: { package: 'conceptscheme', name: 'ConceptScheme', item: 'Concept' },
  datastructure: { package: 'datastructure', name: 'DataStructure' },
  contentconstraint: { package: 'registry', name: 'ContentConstraint' },
  provisionagreement: { package: 'registry', name: 'ProvisionAgreement' },
};

/** In the order that SDMX-ML 2.1 lists them in. */
export const ARTEFACT_TYPES = Object.keys(CLASSES) as ArtefactType[];

export function classOf(type: ArtefactType, edition: MlVersion): string {
  return type === 'contentconstraint' && edition === '3.0' ? 'DataConstraint' : CLASSES[type].name;
}

export function typeOfClass(name: string | undefined): ArtefactType | undefined {
  return ARTEFACT_TYPES.find((type) => classOf(type, '2.1') === name || classOf(type, '3.0') === name);
}

export function urnOf(link: ArtefactLink, edition: MlVersion = '2.1'): string {
  return `urn:sdmx:org.sdmx.infomodel.${CLASSES[link.type].package}.${classOf(link.type, edition)}=${formatReference(link)}`;
}

/** The URN of a part of an artefact, such as a dimension. */
export function partUrn(link: ArtefactLink, className: string, id: string): string {
  return `urn:sdmx:org.sdmx.infomodel.${CLASSES[link.type].package}.${className}=${formatReference(link)}.${id}`;
}

export function itemUrn(type: ItemScheme['type'], { scheme, id }: ItemLink): string {
  return partUrn({ agency: scheme.agency, id: scheme.id, version: scheme.version, type }, CLASSES[type].item!, id);
}

/** Reads the artefact, and the item within it, that a URN names. */
export function parseUrn(urn: string): (Reference & { className: string; item?: string }) | undefined {
  const match = /^urn:sdmx:[\w.]*?(\w+)=([^:]+):([^(]+)\(([^)]+)\)(?:\.(.+))?$/.exec(urn.trim().slice(0, 1000));
  return match
    ? { className: match[1]!, agency: match[2]!, id: match[3]!, version: match[4]!, item: match[5] }
    : undefined;
}
