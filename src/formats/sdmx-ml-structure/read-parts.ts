/*
 * Reads the parts that all artefacts share: ids, names, annotations, representations and references. A reference is
 * accepted in any of these forms, whatever the version of the message:
 *
 *   <Enumeration><Ref agencyID="ECB" id="CL_FREQ" version="1.0"/></Enumeration>
 *   <Enumeration><URN>urn:sdmx:org.sdmx.infomodel.codelist.Codelist=ECB:CL_FREQ(1.0)</URN></Enumeration>
 *   <Enumeration>urn:sdmx:org.sdmx.infomodel.codelist.Codelist=ECB:CL_FREQ(1.0)</Enumeration>
 *
 * A parameter called `what` names the thing that is being read, for an error message.
 */

import { ParseError } from '../../model/errors.js';
import type {
  Annotation,
  ArtefactLink,
  ItemLink,
  LocalisedText,
  Nameable,
  Representation,
} from '../../model/structures/artefact.js';
import { AGENCY_ID_PATTERN, ID_PATTERN, VERSION_PATTERN, type Identity } from '../../model/structures/identity.js';
import { quote } from '../../model/text.js';
import { parseUrn, typeOfClass } from '../urn.js';
import type { XmlElement } from './xml-element.js';

/** The XML attributes of a TextFormat that are kept. */
const FACETS =
  'textType isSequence interval startValue endValue timeInterval startTime endTime minLength maxLength minValue maxValue decimals pattern isMultiLingual'.split(
    ' ',
  );

/** Returns the text if it matches the pattern, which by default is that of an SDMX id. Throws otherwise. */
export function requireMatch(text: string | undefined, what: string, pattern: RegExp = ID_PATTERN): string {
  if (text !== undefined && pattern.test(text)) return text;
  throw new ParseError(
    text === undefined ? `${what} is missing.` : `${what} is ${quote(text)}, which the standard does not allow.`,
  );
}

/** Reads the agency, the id and the version from an element's XML attributes. */
export function readIdentity(element: XmlElement): Identity {
  return checkIdentity(
    { agency: element.attribute('agencyID'), id: element.attribute('id'), version: element.attribute('version') },
    element.name,
  );
}

/** Reads a reference to an artefact. */
export function readReference(element: XmlElement | undefined, what: string): Identity {
  const ref = element?.child('Ref');
  return ref ? readIdentity(ref) : checkIdentity(readUrn(element) ?? {}, what);
}

/**
 * Reads a reference to an artefact, with its type. Returns undefined if the gateway keeps no artefacts of that type.
 */
export function readLink(element: XmlElement | undefined, what: string): ArtefactLink | undefined {
  const type = typeOfClass(element?.child('Ref')?.attribute('class') ?? readUrn(element)?.className);
  return type && { ...readReference(element, what), type };
}

/** Reads a reference to an item of a scheme, such as a concept. */
export function readItemReference(
  element: XmlElement | undefined,
  what: string,
  pattern: RegExp = ID_PATTERN,
): ItemLink {
  const ref = element?.child('Ref');
  const named = ref
    ? {
        agency: ref.attribute('agencyID'),
        id: ref.attribute('maintainableParentID'),
        version: ref.attribute('maintainableParentVersion'),
        item: ref.attribute('id'),
      }
    : readUrn(element);
  return { scheme: checkIdentity(named ?? {}, what), id: requireMatch(named?.item, `The id in ${what}`, pattern) };
}

/** Reads the id of something in the same artefact, from a Ref or from the element's text. */
export function readLocalReference(element: XmlElement | undefined): string {
  return requireMatch(
    element?.child('Ref')?.attribute('id') ?? element?.text,
    `The id in ${element?.name ?? 'a reference'}`,
  );
}

/**
 * Reads the id, names, descriptions and annotations of an artefact or an item. Without a name, the id serves as one.
 */
export function readNameable(element: XmlElement, pattern: RegExp = ID_PATTERN): Nameable {
  const id = requireMatch(element.attribute('id'), `The id of a ${element.name}`, pattern);
  return {
    id,
    name: readTexts(element, 'Name') ?? { en: id },
    description: readTexts(element, 'Description'),
    annotations: readAnnotations(element),
    uri: element.attribute('uri'),
  };
}

/** Reads an element's annotations. Returns undefined if it has no Annotations element. */
export function readAnnotations(element: XmlElement): Annotation[] | undefined {
  return element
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

/** Reads a representation: an enumeration, which refers to a codelist or a concept scheme, or else a text format. */
export function readRepresentation(
  element: XmlElement | undefined,
  schemeType: 'codelist' | 'conceptScheme' = 'codelist',
): Representation | undefined {
  const enumeration = element?.child('Enumeration');
  const format = element?.child('TextFormat');
  const codeFormat = element?.child('EnumerationFormat');
  if (!enumeration) return format && { facets: readFacets(format) };
  return {
    [schemeType]: readReference(enumeration, 'an Enumeration'),
    ...(codeFormat && { codeFacets: readFacets(codeFormat) }),
  };
}

/** Parses an XML boolean. An absent one has the default value. */
export function isTrue(text: string | undefined, defaultValue = false): boolean {
  return text === undefined ? defaultValue : ['true', '1'].includes(text.trim());
}

function readFacets(format: XmlElement): Record<string, string> {
  const facets = Object.fromEntries(
    FACETS.flatMap((name) => (format.attribute(name) === undefined ? [] : [[name, format.attribute(name)!]])),
  );
  if (facets.maxLength !== undefined) requireMatch(facets.maxLength, 'A maxLength', /^\s*\+?0*[1-9]\d*\s*$/);
  return facets;
}

function readUrn(element: XmlElement | undefined): ReturnType<typeof parseUrn> {
  return parseUrn((element?.child('URN') ?? element)?.text ?? '');
}

function readTexts(element: XmlElement, name: string): LocalisedText | undefined {
  const texts = element.children(name).map((text): [string, string] => {
    return [
      requireMatch(text.attribute('lang') || 'en', 'A language', /^[A-Za-z]{1,8}(-[A-Za-z0-9]{1,8})*$/),
      text.text,
    ];
  });
  return texts.length > 0 ? Object.fromEntries(texts) : undefined;
}

/** Checks each part of an identity. The version defaults to 1.0, as in the standard. */
function checkIdentity({ agency, id, version = '1.0' }: Partial<Identity>, what: string): Identity {
  return {
    id: requireMatch(id, `The id in ${what}`),
    agency: requireMatch(agency, `The agency of ${id}`, AGENCY_ID_PATTERN),
    version: requireMatch(version, `The version of ${id}`, VERSION_PATTERN),
  };
}
