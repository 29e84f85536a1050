import type { Item, ItemScheme } from '../../model/structures/artefact.js';
import { ParseError } from '../../model/errors.js';
import { COMPONENT_ID, ID } from '../../model/structures/identity.js';
import { CLASSES } from '../urn.js';
import type { Node } from './xml-element.js';
import {
  identifier,
  isTrue,
  readIdentity,
  readLocalReference,
  readNameable,
  readRepresentation,
} from './read-parts.js';

/** SDMX-ML 3.0 takes no parent whose id begins with a digit, so an annotation of this type carries it. */
export const PARENT_ANNOTATION = 'PARENT_CODE';

export function readScheme(node: Node, type: ItemScheme['type']): ItemScheme {
  if (node.child('CodelistExtension'))
    throw new ParseError('It extends another codelist. Load it with all its codes, as detail=full gives it.');
  const form = type === 'conceptscheme' || type === 'agencyscheme' ? COMPONENT_ID : ID;
  const items =
    type === 'categoryscheme'
      ? readCategories(node)
      : node.children(CLASSES[type].item!).map((item) => readItem(item, form));
  const seen = new Set<string>();
  const repeated = items.find(({ id }) => seen.size === seen.add(id).size);
  if (repeated) throw new ParseError(`${repeated.id} is listed twice.`);
  return {
    type,
    ...readNameable(node, COMPONENT_ID),
    ...readIdentity(node),
    items,
    partial: isTrue(node.attribute('isPartial')),
  };
}

function readItem(node: Node, form: RegExp): Item {
  const { annotations, ...own } = readNameable(node, form);
  const carrier = annotations?.find(({ type }) => type === PARENT_ANNOTATION);
  const others = annotations?.filter((annotation) => annotation !== carrier);
  return {
    ...own,
    annotations: others?.length ? others : undefined,
    parent: node.child('Parent')
      ? readLocalReference(node.child('Parent'))
      : carrier && identifier(carrier.title, `The parent of ${own.id}`),
    representation: readRepresentation(node.child('CoreRepresentation')),
  };
}

function readCategories(holder: Node, parent?: string): Item[] {
  return holder.children('Category').flatMap((node) => {
    const own = readNameable(node);
    const id = parent ? `${parent}.${own.id}` : own.id;
    return [{ ...own, id, parent }, ...readCategories(node, id)];
  });
}
