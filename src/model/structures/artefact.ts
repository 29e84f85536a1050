import type { ConstraintContent } from './constraint.js';
import { formatReference, type Identity } from './identity.js';

/** A text in one or more languages, by language tag. */
export type Texts = Readonly<Record<string, string>>;

export interface Annotation {
  readonly id?: string;
  readonly title?: string;
  readonly type?: string;
  readonly url?: string;
  readonly text?: Texts;
  /** Only SDMX 3.0 has it. */
  readonly value?: string;
}

export interface Nameable {
  readonly id: string;
  readonly name: Texts;
  readonly description?: Texts;
  readonly annotations?: readonly Annotation[];
  /** Where people can read more. */
  readonly uri?: string;
}

/** What a component or a concept may hold: the codes of a list, or text with the standard's facets. */
export interface Representation {
  readonly codelist?: Identity;
  /** A measure dimension takes its codes from a concept scheme. */
  readonly conceptScheme?: Identity;
  readonly facets?: Readonly<Record<string, string>>;
  /** What the codes look like. The list decides, so these are only kept. */
  readonly codeFacets?: Readonly<Record<string, string>>;
}

/** A code, a concept, an organisation or a category. A category's id is its whole path, joined by dots. */
export interface Item extends Nameable {
  readonly parent?: string;
  readonly representation?: Representation;
}

export interface ItemScheme extends Nameable, Identity {
  readonly type: 'codelist' | 'conceptscheme' | 'categoryscheme' | 'agencyscheme' | 'dataproviderscheme';
  readonly items: readonly Item[];
  /** Whether the scheme has more items than these. */
  readonly partial?: boolean;
}

/** Names an item and its scheme. */
export interface ItemLink {
  readonly scheme: Identity;
  readonly id: string;
}

export interface ComponentDefinition {
  readonly id: string;
  readonly concept: ItemLink;
  readonly representation?: Representation;
  readonly annotations?: readonly Annotation[];
}

/** What an attribute describes. */
export type Relationship =
  | { readonly to: 'observation' }
  | { readonly to: 'dataset' }
  | { readonly to: 'group'; readonly group: string }
  | { readonly to: 'dimensions'; readonly dimensions: readonly string[]; readonly groups?: readonly string[] };

export interface AttributeDefinition extends ComponentDefinition {
  readonly mandatory: boolean;
  readonly relationship: Relationship;
}

export interface GroupDefinition {
  readonly id: string;
  readonly dimensions: readonly string[];
}

/** A data structure definition, or DSD. */
export interface DataStructure extends Nameable, Identity {
  readonly type: 'datastructure';
  /** In key order, without time. */
  readonly dimensions: readonly ComponentDefinition[];
  readonly time?: ComponentDefinition;
  readonly groups: readonly GroupDefinition[];
  readonly attributes: readonly AttributeDefinition[];
  readonly measure: ComponentDefinition;
}

export interface Dataflow extends Nameable, Identity {
  readonly type: 'dataflow';
  readonly structure: Identity;
}

/** Says that a provider reports to a flow. */
export interface Agreement extends Nameable, Identity {
  readonly type: 'provisionagreement';
  readonly flow: Identity;
  readonly provider: ItemLink;
}

/** Files an artefact under a category. */
export interface Categorisation extends Nameable, Identity {
  readonly type: 'categorisation';
  readonly source: ArtefactLink;
  readonly target: ItemLink;
}

/** Says which data may be reported, or which there are. */
export interface Constraint extends Nameable, Identity, ConstraintContent {
  readonly type: 'contentconstraint';
  readonly role: 'Allowed' | 'Actual';
  /** DSDs, flows or agreements, all of one type. */
  readonly attachedTo: readonly ArtefactLink[];
  readonly provider?: ItemLink;
}

/** A maintainable artefact, as plain data: the store keeps it as JSON. Types are named as REST names them. */
export type Artefact = ItemScheme | DataStructure | Dataflow | Agreement | Categorisation | Constraint;
export type ArtefactType = Artefact['type'];

/** An artefact that a compiler has loaded. */
export interface StoredArtefact {
  readonly artefact: Artefact;
  /** Whether it stands in place of a shipped one, not on top of it. */
  readonly replaces: boolean;
}

/** Names an artefact, which need not be at hand. */
export interface ArtefactLink extends Identity {
  readonly type: ArtefactType;
}

/** An artefact's type and identity as one text, for messages and as a key of maps. */
export function labelOf(link: ArtefactLink): string {
  return `${link.type} ${formatReference(link)}`;
}

/** The text in English, or else in the first language that it has. */
export function inEnglish(texts: Texts): string {
  return texts.en ?? Object.values(texts)[0] ?? '';
}

export function isItemScheme(artefact: Artefact): artefact is ItemScheme {
  return 'items' in artefact;
}

export function componentsOf(structure: DataStructure): ComponentDefinition[] {
  const time = structure.time ? [structure.time] : [];
  return [...structure.dimensions, ...time, ...structure.attributes, structure.measure];
}

/** The artefacts that this one refers to. */
export function linksOf(artefact: Artefact): ArtefactLink[] {
  const providers = (provider?: ItemLink): ArtefactLink[] =>
    provider ? [{ ...provider.scheme, type: 'dataproviderscheme' }] : [];
  switch (artefact.type) {
    case 'dataflow':
      return [{ ...artefact.structure, type: 'datastructure' }];
    case 'provisionagreement':
      return [{ ...artefact.flow, type: 'dataflow' }, ...providers(artefact.provider)];
    case 'categorisation':
      return [artefact.source, { ...artefact.target.scheme, type: 'categoryscheme' }];
    case 'contentconstraint':
      return [...artefact.attachedTo, ...providers(artefact.provider)];
    case 'datastructure':
      return componentsOf(artefact).flatMap((component): ArtefactLink[] => [
        { ...component.concept.scheme, type: 'conceptscheme' },
        ...representationLinks(component.representation),
      ]);
    default:
      return artefact.items.flatMap((item) => representationLinks(item.representation));
  }
}

export function representationLinks(representation: Representation | undefined): ArtefactLink[] {
  if (representation?.codelist) return [{ ...representation.codelist, type: 'codelist' }];
  return representation?.conceptScheme ? [{ ...representation.conceptScheme, type: 'conceptscheme' }] : [];
}

/** Finds the items of a codelist or concept scheme by id, if the scheme is at hand. */
export type ItemLookup = (scheme: ArtefactLink) => ReadonlyMap<string, Item> | undefined;

export function itemLookup(artefacts: ReadonlyMap<string, Artefact>): ItemLookup {
  const indexes = new Map<Artefact, ReadonlyMap<string, Item>>();
  return (link) => {
    const scheme = artefacts.get(labelOf(link));
    if (!scheme || !isItemScheme(scheme)) return undefined;
    if (!indexes.has(scheme)) indexes.set(scheme, new Map(scheme.items.map((item) => [item.id, item])));
    return indexes.get(scheme);
  };
}
