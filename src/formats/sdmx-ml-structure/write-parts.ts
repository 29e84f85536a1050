import {
  representationLinks,
  type Annotation,
  type ArtefactLink,
  type ItemLink,
  type ItemScheme,
  type Nameable,
  type Representation,
  type Texts,
} from '../../model/structures/artefact.js';
import { bestLanguage, type Languages } from '../../model/structures/language.js';
import { CLASSES, itemUrn, urnOf } from '../urn.js';
import type { MlVersion } from '../xml/sdmx.js';
import { element, escape, textElement, wrapper } from '../xml/write.js';

/** Spells the parts that all artefacts share, in one version of SDMX-ML and for one reader. */
export class ArtefactSerializer {
  constructor(
    readonly edition: MlVersion,
    readonly languages: Languages,
  ) {}

  /** SDMX-ML 3.0 gives a reference as a URN, and 2.1 as a Ref. */
  get is3(): boolean {
    return this.edition === '3.0';
  }

  reference(name: string, link: ArtefactLink): string {
    const { type, agency, id, version } = link;
    const ref = { agencyID: agency, id, version, package: CLASSES[type].package, class: CLASSES[type].name };
    return this.is3 ? textElement(name, urnOf(link, this.edition)) : element(name, {}, element('Ref', ref));
  }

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
    return this.is3 ? textElement(name, itemUrn(type, link)) : element(name, {}, element('Ref', ref));
  }

  localReference(name: string, id: string): string {
    return this.is3 ? textElement(name, id) : element(name, {}, element('Ref', { id }));
  }

  nameable({ name, description, annotations }: Omit<Nameable, 'id'>): string {
    return this.annotations(annotations) + this.texts('com:Name', name) + this.texts('com:Description', description);
  }

  annotations(list: readonly Annotation[] = []): string {
    return wrapper(
      'com:Annotations',
      list.map(({ id, title, type, url, text, value }) =>
        element('com:Annotation', { id }, [
          textElement('com:AnnotationTitle', title),
          textElement('com:AnnotationType', type),
          textElement('com:AnnotationURL', url),
          this.texts('com:AnnotationText', text),
          textElement('com:AnnotationValue', this.is3 ? value : undefined),
        ]),
      ),
    );
  }

  representation(name: string, given: Representation | undefined): string {
    // SDMX 3.0 has no measure dimension, and so no list of concepts in place of codes.
    if (!given || (this.is3 && given.conceptScheme)) return '';
    const [scheme] = representationLinks(given);
    if (!scheme) return element(name, {}, element('str:TextFormat', given.facets ?? {}));
    return element(
      name,
      {},
      this.reference('str:Enumeration', scheme),
      given.codeFacets ? element('str:EnumerationFormat', given.codeFacets) : '',
    );
  }

  private texts(name: string, given: Texts = {}): string {
    const best = this.languages.length > 0 ? bestLanguage(given, this.languages) : undefined;
    return Object.entries(given)
      .filter(([language]) => (best ?? language) === language)
      .map(([language, text]) => element(name, { 'xml:lang': language }, escape(text)))
      .join('');
  }
}
