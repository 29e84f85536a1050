/*
 * Writes and parses SDMX URNs. A URN names an artefact, or one item or component inside it:
 *
 *   urn:sdmx:org.sdmx.infomodel.codelist.Codelist=ECB:CL_FREQ(1.0)
 *   urn:sdmx:org.sdmx.infomodel.codelist.Code=ECB:CL_FREQ(1.0).M
 */

import type { ArtefactLink, ArtefactType, ItemLink, ItemScheme } from '../model/structures/artefact.js';
import { formatReference, type Reference } from '../model/structures/identity.js';
import type { MlVersion } from './xml/sdmx.js';

/** For each type of artefact: its package and class in the SDMX 2.1 information model, and the class of its items. */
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

/** Every type of artefact, in the order in which an SDMX-ML 2.1 structure message lists them. */
export const ARTEFACT_TYPES = Object.keys(CLASSES) as ArtefactType[];

/** Returns the class name of a type of artefact. SDMX 3.0 has renamed ContentConstraint to DataConstraint. */
export function classOf(type: ArtefactType, mlVersion: MlVersion): string {
  return type === 'contentconstraint' && mlVersion === '3.0' ? 'DataConstraint' : CLASSES[type].name;
}

/** Returns the type of artefact for a class name of SDMX 2.1 or 3.0, or undefined if the gateway has no such type. */
export function typeOfClass(name: string | undefined): ArtefactType | undefined {
  return ARTEFACT_TYPES.find((type) => classOf(type, '2.1') === name || classOf(type, '3.0') === name);
}

/** Returns the URN of an artefact. */
export function urnOf(link: ArtefactLink, mlVersion: MlVersion = '2.1'): string {
  return `urn:sdmx:org.sdmx.infomodel.${CLASSES[link.type].package}.${classOf(link.type, mlVersion)}=${formatReference(link)}`;
}

/** Returns the URN of a part of an artefact, such as a dimension of a DSD. */
export function partUrn(link: ArtefactLink, className: string, id: string): string {
  return `urn:sdmx:org.sdmx.infomodel.${CLASSES[link.type].package}.${className}=${formatReference(link)}.${id}`;
}

/** Returns the URN of an item in a scheme, such as a code. */
export function itemUrn(type: ItemScheme['type'], { scheme, id }: ItemLink): string {
  return partUrn({ agency: scheme.agency, id: scheme.id, version: scheme.version, type }, CLASSES[type].item!, id);
}

/** Parses a URN into its class, its artefact and, if it names one, its item. Returns undefined for any other text. */
export function parseUrn(urn: string): (Reference & { className: string; item?: string }) | undefined {
  const match = /^urn:sdmx:[\w.]*?(\w+)=([^:]+):([^(]+)\(([^)]+)\)(?:\.(.+))?$/.exec(urn.trim().slice(0, 1000));
  return match
    ? { className: match[1]!, agency: match[2]!, id: match[3]!, version: match[4]!, item: match[5] }
    : undefined;
}
