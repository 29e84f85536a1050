/*
 * SDMX-ML 2.1 and 3.0 structure messages. `Structures` has a list for each type of artefact:
 *
 *   <Structure><Header>…</Header><Structures><Codelists>
 *     <Codelist agencyID="ECB" id="CL_FREQ" version="1.0">
 *       <Name xml:lang="en">Frequency</Name>
 *       <Code id="M"><Name xml:lang="en">Monthly</Name></Code>
 *     </Codelist>
 *   </Codelists></Structures></Structure>
 *
 * Version 2.1 refers to another artefact with a Ref element, and 3.0 with a URN. The readers accept both anywhere.
 */

import { GatewayError, messageOf, ParseError } from '../../model/errors.js';
import type { Limits } from '../../model/limits.js';
import type { Artefact, ArtefactType } from '../../model/structures/artefact.js';
import type { Identity } from '../../model/structures/identity.js';
import { quote, toPrintable } from '../../model/text.js';
import { readCodelist } from '../codelist-csv/reader.js';
import { openInput } from '../input/open.js';
import { typeOfClass } from '../urn.js';
import { parseXml, rootOf } from '../xml/parse.js';
import { NAMESPACES } from '../xml/sdmx.js';
import { readConstraint } from './read-constraint.js';
import { readDataStructure } from './read-data-structure.js';
import { isTrue, readIdentity, readItemReference, readLink, readNameable, readReference } from './read-parts.js';
import { readScheme } from './read-scheme.js';
import { XmlElement } from './xml-element.js';

/** Matches the id of a category together with those of its ancestors, such as `MONEY.LOANS`. */
const CATEGORY_PATH = /^[\w@$-]+(\.[\w@$-]+)*$/;

/** What has been read from a file of structures. */
export interface StructureFile {
  readonly artefacts: readonly Artefact[];
  /** A sentence for each artefact of the file that was skipped. */
  readonly notices: readonly string[];
}

/**
 * Reads an SDMX-ML 2.1 or 3.0 structure message. If `codelist` is given, the file may also be a table of that
 * codelist's codes. Throws a `ParseError` at the first problem, and names the artefact that has it.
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
  const chunks: string[] = [];
  for await (const chunk of input.text) chunks.push(chunk);
  const xml = chunks.join('');
  // fast-xml-parser accepts a file that is cut short, and reads a DOCTYPE. So the strict parser checks the file first.
  await parseXml(chunks, { open: () => undefined, close: () => undefined }, limits);
  if (rootOf(xml) !== 'Structure' || !Object.values(NAMESPACES).some(({ message }) => xml.includes(message))) {
    throw new ParseError(
      `The file is no SDMX-ML 2.1 or 3.0 structure message: its root is ${quote(rootOf(xml) ?? '')}, or its version is another.`,
    );
  }

  const artefacts: Artefact[] = [];
  const notices: string[] = [];
  const lists = parseRoot(xml).child('Structures')?.children() ?? [];
  for (const element of lists.flatMap((list) => list.children())) {
    const name = toPrintable(
      `${element.name} ${element.attribute('agencyID')}:${element.attribute('id')}(${element.attribute('version') ?? '1.0'})`,
    );
    const type = typeOfClass(element.name);
    if (!type) notices.push(`${name} is skipped: artefacts of this type are not supported.`);
    else if (isTrue(element.attribute('isExternalReference'))) notices.push(`${name} is skipped: it is only a stub.`);
    else {
      try {
        const artefact = readArtefact(element, type);
        if (artefact) artefacts.push(artefact);
        else notices.push(`${name} is skipped: it puts an artefact of an unsupported type into a category.`);
      } catch (error) {
        throw error instanceof GatewayError ? new ParseError(`${name}: ${error.message}`) : error;
      }
    }
  }
  return { artefacts, notices };
}

function parseRoot(xml: string): XmlElement {
  try {
    return XmlElement.parse(xml);
  } catch (error) {
    throw new ParseError(`The XML cannot be read: ${toPrintable(messageOf(error).slice(0, 200))}`);
  }
}

/** Reads one artefact. Returns undefined for a categorisation of an artefact whose type the gateway does not keep. */
function readArtefact(element: XmlElement, type: ArtefactType): Artefact | undefined {
  const common = { ...readNameable(element), ...readIdentity(element) };
  switch (type) {
    case 'datastructure':
      return readDataStructure(element);
    case 'contentconstraint':
      return readConstraint(element);
    case 'dataflow':
      return { type, ...common, structure: readReference(element.child('Structure'), 'its Structure') };
    case 'provisionagreement': {
      const flow = readReference(element.child('StructureUsage') ?? element.child('Dataflow'), 'its flow');
      return { type, ...common, flow, provider: readItemReference(element.child('DataProvider'), 'its DataProvider') };
    }
    case 'categorisation': {
      const source = readLink(element.child('Source'), 'its Source');
      return (
        source && {
          type,
          ...common,
          source,
          target: readItemReference(element.child('Target'), 'its Target', CATEGORY_PATH),
        }
      );
    }
    default:
      return readScheme(element, type);
  }
}
