import { ParseError } from '../../model/errors.js';
import type { Item, ItemScheme } from '../../model/structures/artefact.js';
import { COMPONENT_ID_PATTERN, ID_PATTERN } from '../../model/structures/identity.js';
import { CLASSES } from '../urn.js';
import {
  isTrue,
  readIdentity,
  readLocalReference,
  readNameable,
  readRepresentation,
  requireMatch,
} from './read-parts.js';
import type { XmlElement } from './xml-element.js';

/**
 * The type of the annotation that carries an item's parent where a Parent element cannot. The schema of SDMX-ML 3.0
 * allows no Parent whose id starts with a digit.
 */
export const PARENT_ANNOTATION = 'PARENT_CODE';

/** Reads a codelist, or a scheme of concepts, categories, agencies or data providers. */
export function readScheme(element: XmlElement, type: ItemScheme['type']): ItemScheme {
  if (element.child('CodelistExtension'))
    throw new ParseError('It extends another codelist. Load it with all its codes, as detail=full gives it.');
  const idPattern = type === 'conceptscheme' || type === 'agencyscheme' ? COMPONENT_ID_PATTERN : ID_PATTERN;
  const items =
    type === 'categoryscheme'
      ? readCategories(element)
      : element.children(CLASSES[type].item!).map((item) => readItem(item, idPattern));
  const seen = new Set<string>();
  const repeated = items.find(({ id }) => seen.size === seen.add(id).size);
  if (repeated) throw new ParseError(`${repeated.id} is listed twice.`);
  return {
    type,
    ...readNameable(element, COMPONENT_ID_PATTERN),
    ...readIdentity(element),
    items,
    partial: isTrue(element.attribute('isPartial')),
  };
}

function readItem(element: XmlElement, idPattern: RegExp): Item {
  const { annotations, ...nameable } = readNameable(element, idPattern);
  const parentAnnotation = annotations?.find(({ type }) => type === PARENT_ANNOTATION);
  const others = annotations?.filter((annotation) => annotation !== parentAnnotation);
  return {
    ...nameable,
    annotations: others?.length ? others : undefined,
    parent: element.child('Parent')
      ? readLocalReference(element.child('Parent'))
      : parentAnnotation && requireMatch(parentAnnotation.title, `The parent of ${nameable.id}`),
    representation: readRepresentation(element.child('CoreRepresentation')),
  };
}

/** Flattens nested categories. Each gets its whole path as its id, such as `MONEY.LOANS`. */
function readCategories(container: XmlElement, parent?: string): Item[] {
  return container.children('Category').flatMap((element) => {
    const nameable = readNameable(element);
    const id = parent ? `${parent}.${nameable.id}` : nameable.id;
    return [{ ...nameable, id, parent }, ...readCategories(element, id)];
  });
}
