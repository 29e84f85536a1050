import type { Artefact, Dataflow, ItemScheme } from '../../model/artefact.js';
import { messageOf, Unreadable } from '../../model/errors.js';
import { COMPONENT_ID, ID } from '../../model/identity.js';
import type { Limits } from '../../model/limits.js';
import { printable, quote } from '../../model/text.js';
import { decode } from '../decode.js';
import { parseXml, rootOf } from '../xml/parse.js';
import { NAMESPACES } from '../xml/sdmx.js';
import { Node } from './node.js';
import { readDataStructure } from './read-data-structure.js';
import { readIdentity, readLocalReference, readNameable, readReference, readRepresentation } from './read-parts.js';

const READERS: ReadonlyMap<string, (node: Node) => Artefact> = new Map<string, (node: Node) => Artefact>([
  ['Codelist', (node) => readScheme(node, 'codelist', 'Code', ID)],
  ['ConceptScheme', (node) => readScheme(node, 'conceptscheme', 'Concept', COMPONENT_ID)],
  ['DataStructure', readDataStructure],
  ['Dataflow', readDataflow],
]);

export interface StructureFile {
  readonly artefacts: readonly Artefact[];
  /** What was in the file and has not been read. */
  readonly notices: readonly string[];
}

/** Reads an SDMX-ML 2.1 structure message. Throws `Unreadable`, naming the artefact, at the first fault. */
export async function readStructures(file: AsyncIterable<Buffer>, limits: Limits): Promise<StructureFile> {
  const pieces: string[] = [];
  for await (const piece of decode(file)) pieces.push(piece);
  const xml = pieces.join('');
  if (!xml.trimStart().startsWith('<'))
    throw new Unreadable('The file is not XML. Give an SDMX-ML 2.1 structure message.');
  // fast-xml-parser takes a file that is cut short, and reads a DOCTYPE: the strict parser goes first.
  await parseXml(pieces, { open: () => undefined, close: () => undefined }, limits);
  if (rootOf(xml) !== 'Structure' || !xml.includes(NAMESPACES.message)) {
    throw new Unreadable(
      `The file is no SDMX-ML 2.1 structure message: its root is ${quote(rootOf(xml) ?? '')}, or its version is another.`,
    );
  }

  const artefacts: Artefact[] = [];
  const notices: string[] = [];
  for (const node of rootNode(xml)
    .child('Structures')
    ?.children()
    .flatMap((list) => list.children()) ?? []) {
    const name = printable(
      `${node.name} ${node.attribute('agencyID')}:${node.attribute('id')}(${node.attribute('version') ?? '1.0'})`,
    );
    const read = READERS.get(node.name);
    if (!read) notices.push(`${name} is skipped: artefacts of this type are not supported.`);
    else if (isTrue(node.attribute('isExternalReference'))) notices.push(`${name} is skipped: it is only a stub.`);
    else {
      try {
        artefacts.push(read(node));
      } catch (error) {
        throw error instanceof Unreadable ? new Unreadable(`${name}: ${error.message}`) : error;
      }
    }
  }
  return { artefacts, notices };
}

function rootNode(xml: string): Node {
  try {
    return Node.parse(xml);
  } catch (error) {
    throw new Unreadable(`The XML cannot be read: ${printable(messageOf(error).slice(0, 200))}`);
  }
}

function readScheme(node: Node, type: ItemScheme['type'], itemName: string, form: RegExp): ItemScheme {
  const items = node.children(itemName).map((item) => ({
    ...readNameable(item, form),
    parent: item.child('Parent') && readLocalReference(item.child('Parent')),
    representation: readRepresentation(item.child('CoreRepresentation')),
  }));
  const seen = new Set<string>();
  const repeated = items.find(({ id }) => seen.size === seen.add(id).size);
  if (repeated) throw new Unreadable(`${repeated.id} is listed twice.`);
  return {
    type,
    ...readNameable(node, COMPONENT_ID),
    ...readIdentity(node),
    items,
    partial: isTrue(node.attribute('isPartial')),
  };
}

function readDataflow(node: Node): Dataflow {
  return {
    type: 'dataflow',
    ...readNameable(node),
    ...readIdentity(node),
    structure: readReference(node.child('Structure'), 'its Structure'),
  };
}

function isTrue(text: string | undefined): boolean {
  return text === 'true' || text === '1';
}
