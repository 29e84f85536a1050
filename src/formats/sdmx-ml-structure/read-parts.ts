import type {
  Annotation,
  ArtefactLink,
  ItemLink,
  Nameable,
  Representation,
  Texts,
} from '../../model/structures/artefact.js';
import { ParseError } from '../../model/errors.js';
import { AGENCY_ID, ID, VERSION, type Identity } from '../../model/structures/identity.js';
import { quote } from '../../model/text.js';
import { parseUrn, typeOfClass } from '../urn.js';
import type { Node } from './xml-element.js';

const FACETS =
  'textType isSequence interval startValue endValue timeInterval startTime endTime minLength maxLength minValue maxValue decimals pattern isMultiLingual'.split(
    ' ',
  );

/** An identifier, which must have the form that the standard gives it. */
export function identifier(text: string | undefined, what: string, form: RegExp = ID): string {
  if (text !== undefined && form.test(text)) return text;
  throw new ParseError(
    text === undefined ? `${what} is missing.` : `${what} is ${quote(text)}, which the standard does not allow.`,
  );
}

export function readIdentity(node: Node): Identity {
  return checked(
    { agency: node.attribute('agencyID'), id: node.attribute('id'), version: node.attribute('version') },
    node.name,
  );
}

/** The artefact that this element names: by a Ref or a URN inside it, or by a URN as its text. */
export function readReference(node: Node | undefined, what: string): Identity {
  const ref = node?.child('Ref');
  return ref ? readIdentity(ref) : checked(urnIn(node) ?? {}, what);
}

/** The same with its type. Undefined if the gateway keeps no such artefacts. */
export function readLink(node: Node | undefined, what: string): ArtefactLink | undefined {
  const type = typeOfClass(node?.child('Ref')?.attribute('class') ?? urnIn(node)?.className);
  return type && { ...readReference(node, what), type };
}

/** The item, and its scheme, that a Ref or a URN inside this element names. */
export function readItemReference(node: Node | undefined, what: string, form: RegExp = ID): ItemLink {
  const ref = node?.child('Ref');
  const named = ref
    ? {
        agency: ref.attribute('agencyID'),
        id: ref.attribute('maintainableParentID'),
        version: ref.attribute('maintainableParentVersion'),
        item: ref.attribute('id'),
      }
    : urnIn(node);
  return { scheme: checked(named ?? {}, what), id: identifier(named?.item, `The id in ${what}`, form) };
}

/** The id that this element gives, in a Ref or as its text, of something within the same artefact. */
export function readLocalReference(node: Node | undefined): string {
  return identifier(node?.child('Ref')?.attribute('id') ?? node?.text, `The id in ${node?.name ?? 'a reference'}`);
}

export function readNameable(node: Node, form: RegExp = ID): Nameable {
  const id = identifier(node.attribute('id'), `The id of a ${node.name}`, form);
  return {
    id,
    name: readTexts(node, 'Name') ?? { en: id },
    description: readTexts(node, 'Description'),
    annotations: readAnnotations(node),
    uri: node.attribute('uri'),
  };
}

export function readAnnotations(node: Node): Annotation[] | undefined {
  return node
    .child('Annotations')
    ?.children('Annotation')
    .map((annotation) => ({
      id: annotation.attribute('id'),
      title: annotation.child('AnnotationTitle')?.text,
      type: annotation.child('AnnotationType')?.text,
      url: annotation.child('AnnotationURL')?.text,
      text: readTexts(annotation, 'AnnotationText'),
      value: annotation.child('AnnotationValue')?.text,
    }));
}

export function readRepresentation(
  node: Node | undefined,
  enumerates: 'codelist' | 'conceptScheme' = 'codelist',
): Representation | undefined {
  const [enumeration, format, codeFormat] = ['Enumeration', 'TextFormat', 'EnumerationFormat'].map((name) =>
    node?.child(name),
  );
  if (!enumeration) return format && { facets: readFacets(format) };
  return {
    [enumerates]: readReference(enumeration, 'an Enumeration'),
    ...(codeFormat && { codeFacets: readFacets(codeFormat) }),
  };
}

export function isTrue(text: string | undefined, usual = false): boolean {
  return text === undefined ? usual : ['true', '1'].includes(text.trim());
}

function readFacets(format: Node): Record<string, string> {
  const facets = Object.fromEntries(
    FACETS.flatMap((name) => (format.attribute(name) === undefined ? [] : [[name, format.attribute(name)!]])),
  );
  if (facets.maxLength !== undefined) identifier(facets.maxLength, 'A maxLength', /^\s*\+?0*[1-9]\d*\s*$/);
  return facets;
}

function urnIn(node: Node | undefined): ReturnType<typeof parseUrn> {
  return parseUrn((node?.child('URN') ?? node)?.text ?? '');
}

function readTexts(node: Node, name: string): Texts | undefined {
  const texts = node.children(name).map((text): [string, string] => {
    return [identifier(text.attribute('lang') || 'en', 'A language', /^[A-Za-z]{1,8}(-[A-Za-z0-9]{1,8})*$/), text.text];
  });
  return texts.length > 0 ? Object.fromEntries(texts) : undefined;
}

function checked({ agency, id, version = '1.0' }: Partial<Identity>, what: string): Identity {
  return {
    id: identifier(id, `The id in ${what}`),
    agency: identifier(agency, `The agency of ${id}`, AGENCY_ID),
    version: identifier(version, `The version of ${id}`, VERSION),
  };
}
