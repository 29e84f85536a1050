import type { Annotation, ArtefactLink, ArtefactType, Nameable, Representation, Texts } from '../../model/artefact.js';
import { representationLinks } from '../../model/artefact.js';
import { formatReference } from '../../model/identity.js';
import { element, escape, textElement, wrapper } from '../xml/write.js';

/** Each type's package and class in the information model. */
export const CLASSES: Readonly<Record<ArtefactType, readonly [string, string]>> = {
  codelist: ['codelist', 'Codelist'],
  conceptscheme: ['conceptscheme', 'ConceptScheme'],
  datastructure: ['datastructure', 'DataStructure'],
  dataflow: ['datastructure', 'Dataflow'],
};

/** The URN of an artefact, or of a part of it with the given class and id. */
export function urnOf(link: ArtefactLink, part?: readonly [className: string, id: string]): string {
  const [packageName, className] = CLASSES[link.type];
  return `urn:sdmx:org.sdmx.infomodel.${packageName}.${part?.[0] ?? className}=${formatReference(link)}${part ? `.${part[1]}` : ''}`;
}

export function reference(name: string, { type, agency, id, version }: ArtefactLink): string {
  return element(
    name,
    {},
    element('Ref', { agencyID: agency, id, version, package: CLASSES[type][0], class: CLASSES[type][1] }),
  );
}

export function localReference(name: string, id: string): string {
  return element(name, {}, element('Ref', { id }));
}

export function nameable({ name, description, annotations: own }: Omit<Nameable, 'id'>): string {
  return annotations(own) + texts('com:Name', name) + texts('com:Description', description);
}

export function annotations(list: readonly Annotation[] = []): string {
  return wrapper(
    'com:Annotations',
    list.map(({ id, title, type, url, text }) =>
      element('com:Annotation', { id }, [
        textElement('com:AnnotationTitle', title),
        textElement('com:AnnotationType', type),
        textElement('com:AnnotationURL', url),
        texts('com:AnnotationText', text),
      ]),
    ),
  );
}

export function representation(name: string, given: Representation | undefined): string {
  if (!given) return '';
  const [scheme] = representationLinks(given);
  return element(
    name,
    {},
    scheme ? reference('str:Enumeration', scheme) : element('str:TextFormat', given.facets ?? {}),
  );
}

function texts(name: string, given: Texts = {}): string {
  return Object.entries(given)
    .map(([language, text]) => element(name, { 'xml:lang': language }, escape(text)))
    .join('');
}
