/*
 * SDMX structural metadata as plain data that belong to no format: codelists, DSDs, dataflows and the other
 * maintainable artefacts. The store keeps loaded artefacts as JSON in this shape, so the field names must not change.
 */

import type { ConstraintContent } from './constraint.js';
import { formatReference, type Identity } from './identity.js';

/** A text in one or more languages, by language tag. */
export type LocalisedText = Readonly<Record<string, string>>;

/** An SDMX annotation: a note that can be attached to an artefact, an item or a component. */
export interface Annotation {
  readonly id?: string;
  readonly title?: string;
  readonly type?: string;
  readonly url?: string;
  readonly text?: LocalisedText;
  /** Only SDMX 3.0 has this field. */
  readonly value?: string;
}

/** The fields that artefacts and items have in common. */
export interface Nameable {
  readonly id: string;
  readonly name: LocalisedText;
  readonly description?: LocalisedText;
  readonly annotations?: readonly Annotation[];
  /** The address of a page where people can read more. */
  readonly uri?: string;
}

/** The values that a component or a concept may take: the codes of a list, or text that is limited by facets. */
export interface Representation {
  readonly codelist?: Identity;
  /** A measure dimension takes its codes from a concept scheme. */
  readonly conceptScheme?: Identity;
  /** The SDMX facets of a text, such as `textType` and `maxLength`. */
  readonly facets?: Readonly<Record<string, string>>;
  /** The facets of the codes (EnumerationFormat). They are kept but not checked, because the codelist decides. */
  readonly codeFacets?: Readonly<Record<string, string>>;
}

/** A code, a concept, an organisation or a category. A category's id is its whole path, joined by dots. */
export interface Item extends Nameable {
  /** The id of the item above this one in the hierarchy. */
  readonly parent?: string;
  readonly representation?: Representation;
}

/** A list of items, such as a codelist or a concept scheme. */
export interface ItemScheme extends Nameable, Identity {
  readonly type: 'codelist' | 'conceptscheme' | 'categoryscheme' | 'agencyscheme' | 'dataproviderscheme';
  readonly items: readonly Item[];
  /** Whether the scheme has more items than are listed here. */
  readonly partial?: boolean;
}

/** A reference to an item, by its scheme and its id. */
export interface ItemLink {
  readonly scheme: Identity;
  readonly id: string;
}

/** A dimension, an attribute or the measure, as a DSD declares it. */
export interface ComponentDefinition {
  readonly id: string;
  readonly concept: ItemLink;
  readonly representation?: Representation;
  readonly annotations?: readonly Annotation[];
}

/** What an attribute is attached to: each observation, the whole data set, a group, or a set of dimensions. */
export type AttributeRelationship =
  | { readonly to: 'observation' }
  | { readonly to: 'dataset' }
  | { readonly to: 'group'; readonly group: string }
  | { readonly to: 'dimensions'; readonly dimensions: readonly string[]; readonly groups?: readonly string[] };

/** An attribute as a DSD declares it. */
export interface AttributeDefinition extends ComponentDefinition {
  readonly mandatory: boolean;
  readonly relationship: AttributeRelationship;
}

/** A group of a DSD, such as the sibling group. It names the dimensions of a partial key. */
export interface GroupDefinition {
  readonly id: string;
  readonly dimensions: readonly string[];
}

/** A data structure definition (DSD) as it is declared. The class `Structure` resolves its references. */
export interface DataStructure extends Nameable, Identity {
  readonly type: 'datastructure';
  /** The dimensions in key order, without the time dimension. */
  readonly dimensions: readonly ComponentDefinition[];
  readonly time?: ComponentDefinition;
  readonly groups: readonly GroupDefinition[];
  readonly attributes: readonly AttributeDefinition[];
  readonly measure: ComponentDefinition;
}

/** A dataflow as it is declared. `Flow` adds everything that the gateway needs to work with it. */
export interface Dataflow extends Nameable, Identity {
  readonly type: 'dataflow';
  readonly structure: Identity;
}

/** A provision agreement, which says that a data provider reports to a flow. */
export interface ProvisionAgreement extends Nameable, Identity {
  readonly type: 'provisionagreement';
  readonly flow: Identity;
  readonly provider: ItemLink;
}

/** A categorisation, which files the artefact `source` under the category `target`. */
export interface Categorisation extends Nameable, Identity {
  readonly type: 'categorisation';
  readonly source: ArtefactLink;
  readonly target: ItemLink;
}

/** A content constraint. It says which data may be reported (`Allowed`), or which data exist (`Actual`). */
export interface Constraint extends Nameable, Identity, ConstraintContent {
  readonly type: 'contentconstraint';
  readonly role: 'Allowed' | 'Actual';
  /** The DSDs, flows or provision agreements that the constraint applies to. They are all of one type. */
  readonly attachedTo: readonly ArtefactLink[];
  /** The data provider that the constraint applies to, if it is attached to a provider. */
  readonly provider?: ItemLink;
}

/** Any maintainable artefact that the gateway supports. */
export type Artefact = ItemScheme | DataStructure | Dataflow | ProvisionAgreement | Categorisation | Constraint;
/** The type of an artefact, under the name that the SDMX REST API gives it. */
export type ArtefactType = Artefact['type'];

/** An artefact that a compiler has loaded. */
export interface StoredArtefact {
  readonly artefact: Artefact;
  /** Whether the artefact replaces a built-in artefact of the same identity, instead of being merged with it. */
  readonly replaces: boolean;
}

/** A reference to an artefact by type and identity. The artefact need not be loaded. */
export interface ArtefactLink extends Identity {
  readonly type: ArtefactType;
}

/** Returns a text such as `codelist ECB:CL_FREQ(1.0)`, which names an artefact in messages and as a map key. */
export function labelOf(link: ArtefactLink): string {
  return `${link.type} ${formatReference(link)}`;
}

/** Returns the English text or, if there is none, the text in the first language. */
export function inEnglish(texts: LocalisedText): string {
  return texts.en ?? Object.values(texts)[0] ?? '';
}

/** Whether an artefact is a codelist or another list of items. */
export function isItemScheme(artefact: Artefact): artefact is ItemScheme {
  return 'items' in artefact;
}

/** Returns all components of a DSD: the dimensions, time, the attributes and the measure. */
export function componentsOf(structure: DataStructure): ComponentDefinition[] {
  const time = structure.time ? [structure.time] : [];
  return [...structure.dimensions, ...time, ...structure.attributes, structure.measure];
}

/** Returns the artefacts that an artefact refers to directly. */
export function linksOf(artefact: Artefact): ArtefactLink[] {
  const providerLinks = (provider?: ItemLink): ArtefactLink[] =>
    provider ? [{ ...provider.scheme, type: 'dataproviderscheme' }] : [];
  switch (artefact.type) {
    case 'dataflow':
      return [{ ...artefact.structure, type: 'datastructure' }];
    case 'provisionagreement':
      return [{ ...artefact.flow, type: 'dataflow' }, ...providerLinks(artefact.provider)];
    case 'categorisation':
      return [artefact.source, { ...artefact.target.scheme, type: 'categoryscheme' }];
    case 'contentconstraint':
      return [...artefact.attachedTo, ...providerLinks(artefact.provider)];
    case 'datastructure':
      return componentsOf(artefact).flatMap((component): ArtefactLink[] => [
        { ...component.concept.scheme, type: 'conceptscheme' },
        ...representationLinks(component.representation),
      ]);
    default:
      return artefact.items.flatMap((item) => representationLinks(item.representation));
  }
}

/** Returns a link to the codelist or concept scheme that a representation takes its codes from, or an empty list. */
export function representationLinks(representation: Representation | undefined): ArtefactLink[] {
  if (representation?.codelist) return [{ ...representation.codelist, type: 'codelist' }];
  return representation?.conceptScheme ? [{ ...representation.conceptScheme, type: 'conceptscheme' }] : [];
}

/** Returns the items of a scheme by their ids, or undefined if the scheme is not loaded. */
export type ItemLookup = (scheme: ArtefactLink) => ReadonlyMap<string, Item> | undefined;

/** Builds an `ItemLookup` over artefacts that are keyed by label. Each scheme is indexed when it is first needed. */
export function buildItemLookup(artefacts: ReadonlyMap<string, Artefact>): ItemLookup {
  const indexes = new Map<Artefact, ReadonlyMap<string, Item>>();
  return (link) => {
    const scheme = artefacts.get(labelOf(link));
    if (!scheme || !isItemScheme(scheme)) return undefined;
    if (!indexes.has(scheme)) indexes.set(scheme, new Map(scheme.items.map((item) => [item.id, item])));
    return indexes.get(scheme);
  };
}
