import type { Artefact, ArtefactType } from '../../model/structures/artefact.js';
import { messageOf, GatewayError, ParseError } from '../../model/errors.js';
import type { Identity } from '../../model/structures/identity.js';
import type { Limits } from '../../model/limits.js';
import { printable, quote } from '../../model/text.js';
import { readCodelist } from '../codelist-csv/reader.js';
import { openInput } from '../input/open.js';
import { typeOfClass } from '../urn.js';
import { parseXml, rootOf } from '../xml/parse.js';
import { NAMESPACES } from '../xml/sdmx.js';
import { Node } from './xml-element.js';
import { readConstraint } from './read-constraint.js';
import { readDataStructure } from './read-data-structure.js';
import { isTrue, readIdentity, readItemReference, readLink, readNameable, readReference } from './read-parts.js';
import { readScheme } from './read-scheme.js';

const CATEGORY_PATH = /^[\w@$-]+(\.[\w@$-]+)*$/;

export interface StructureFile {
  readonly artefacts: readonly Artefact[];
  /** What was in the file and has not been read. */
  readonly notices: readonly string[];
}

/**
 * Reads an SDMX-ML 2.1 or 3.0 structure message. Where a codelist is named, the file may also be CSV.
 * Throws `Unreadable`, naming the artefact, at the first fault.
 */
export async function readStructures(
  file: AsyncIterable<Buffer>,
  limits: Limits,
  codelist?: Identity,
): Promise<StructureFile> {
  const input = await openInput(file, limits, 'structure-bytes');
  if ('workbook' in input || !input.beginning.trimStart().startsWith('<')) {
    if (codelist) return { artefacts: [await readCodelist(input, codelist, limits)], notices: [] };
    throw new ParseError(
      'The file is not XML. Give an SDMX-ML structure message, or name the codelist that a table holds.',
    );
  }
  const pieces: string[] = [];
  for await (const piece of input.text) pieces.push(piece);
  const xml = pieces.join('');
  // fast-xml-parser takes a file that is cut short, and reads a DOCTYPE: the strict parser goes first.
  await parseXml(pieces, { open: () => undefined, close: () => undefined }, limits);
  if (rootOf(xml) !== 'Structure' || !Object.values(NAMESPACES).some(({ message }) => xml.includes(message))) {
    throw new ParseError(
      `The file is no SDMX-ML 2.1 or 3.0 structure message: its root is ${quote(rootOf(xml) ?? '')}, or its version is another.`,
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
    const type = typeOfClass(node.name);
    if (!type) notices.push(`${name} is skipped: artefacts of this type are not supported.`);
    else if (isTrue(node.attribute('isExternalReference'))) notices.push(`${name} is skipped: it is only a stub.`);
    else {
      try {
        const artefact = readArtefact(node, type);
        if (artefact) artefacts.push(artefact);
        else notices.push(`${name} is skipped: it files an artefact of a type that is not supported.`);
      } catch (error) {
        throw error instanceof GatewayError ? new ParseError(`${name}: ${error.message}`) : error;
      }
    }
  }
  return { artefacts, notices };
}

function rootNode(xml: string): Node {
  try {
    return Node.parse(xml);
  } catch (error) {
    throw new ParseError(`The XML cannot be read: ${printable(messageOf(error).slice(0, 200))}`);
  }
}

function readArtefact(node: Node, type: ArtefactType): Artefact | undefined {
  const own = { ...readNameable(node), ...readIdentity(node) };
  switch (type) {
    case 'datastructure':
      return readDataStructure(node);
    case 'contentconstraint':
      return readConstraint(node);
    case 'dataflow':
      return { type, ...own, structure: readReference(node.child('Structure'), 'its Structure') };
    case 'provisionagreement': {
      const flow = readReference(node.child('StructureUsage') ?? node.child('Dataflow'), 'its flow');
      return { type, ...own, flow, provider: readItemReference(node.child('DataProvider'), 'its DataProvider') };
    }
    case 'categorisation': {
      const source = readLink(node.child('Source'), 'its Source');
      return (
        source && { type, ...own, source, target: readItemReference(node.child('Target'), 'its Target', CATEGORY_PATH) }
      );
    }
    default:
      return readScheme(node, type);
  }
}
