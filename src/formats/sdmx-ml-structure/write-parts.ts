import {
  representationLinks,
  type Annotation,
  type ArtefactLink,
  type ItemLink,
  type ItemScheme,
  type LocalisedText,
  type Nameable,
  type Representation,
} from '../../model/structures/artefact.js';
import { pickLanguage, type Languages } from '../../model/structures/language.js';
import { CLASSES, itemUrn, urnOf } from '../urn.js';
import type { MlVersion } from '../xml/sdmx.js';
import { element, escape, optionalElement, textElement } from '../xml/write.js';

/**
 * Formats the parts that all artefacts share, for one version of SDMX-ML and in the caller's languages. A parameter
 * called `name` is the name of the element to write.
 */
export class XmlArtefactSerializer {
  constructor(
    readonly mlVersion: MlVersion,
    readonly languages: Languages,
  ) {}

  get isSdmx3(): boolean {
    return this.mlVersion === '3.0';
  }

  /** Formats a reference to an artefact. SDMX-ML 3.0 writes it as a URN, and 2.1 as a Ref element. */
  reference(name: string, link: ArtefactLink): string {
    const { type, agency, id, version } = link;
    const ref = { agencyID: agency, id, version, package: CLASSES[type].package, class: CLASSES[type].name };
    return this.isSdmx3 ? textElement(name, urnOf(link, this.mlVersion)) : element(name, {}, element('Ref', ref));
  }

  /** Formats a reference to an item of a scheme, such as a concept. */
  itemReference(name: string, type: ItemScheme['type'], link: ItemLink): string {
    const { agency, id, version } = link.scheme;
    const ref = {
      agencyID: agency,
      maintainableParentID: id,
      maintainableParentVersion: version,
      id: link.id,
      package: CLASSES[type].package,
      class: CLASSES[type].item,
    };
    return this.isSdmx3 ? textElement(name, itemUrn(type, link)) : element(name, {}, element('Ref', ref));
  }

  /** Formats a reference to something in the same artefact, such as a parent code. */
  localReference(name: string, id: string): string {
    return this.isSdmx3 ? textElement(name, id) : element(name, {}, element('Ref', { id }));
  }

  /** Formats the annotations, names and descriptions, in the order that the schema requires. */
  nameable({ name, description, annotations }: Omit<Nameable, 'id'>): string {
    return this.annotations(annotations) + this.texts('com:Name', name) + this.texts('com:Description', description);
  }

  annotations(list: readonly Annotation[] = []): string {
    return optionalElement(
      'com:Annotations',
      list.map(({ id, title, type, url, text, value }) =>
        element('com:Annotation', { id }, [
          textElement('com:AnnotationTitle', title),
          textElement('com:AnnotationType', type),
          textElement('com:AnnotationURL', url),
          this.texts('com:AnnotationText', text),
          textElement('com:AnnotationValue', this.isSdmx3 ? value : undefined),
        ]),
      ),
    );
  }

  representation(name: string, representation: Representation | undefined): string {
    // | SDMX 3.0 has no measure dimension, and so no component whose values come from a concept scheme.
    if (!representation || (this.isSdmx3 && representation.conceptScheme)) return '';
    const [scheme] = representationLinks(representation);
    if (!scheme) return element(name, {}, element('str:TextFormat', representation.facets ?? {}));
    return element(
      name,
      {},
      this.reference('str:Enumeration', scheme),
      representation.codeFacets ? element('str:EnumerationFormat', representation.codeFacets) : '',
    );
  }

  /** Formats a text in the language that suits the caller best, or in all its languages if the caller asks for none. */
  private texts(name: string, texts: LocalisedText = {}): string {
    const best = this.languages.length > 0 ? pickLanguage(texts, this.languages) : undefined;
    return Object.entries(texts)
      .filter(([language]) => (best ?? language) === language)
      .map(([language, text]) => element(name, { 'xml:lang': language }, escape(text)))
      .join('');
  }
}
