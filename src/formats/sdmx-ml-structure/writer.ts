import { inEnglish, isItemScheme, type Artefact, type ArtefactType, type ItemScheme } from '../../model/artefact.js';
import type { Excerpt, StructureMessage } from '../../model/message.js';
import { headerFields, NAMESPACES } from '../xml/sdmx.js';
import { attributeList, element, XML_DECLARATION } from '../xml/write.js';
import { dataStructureContent } from './write-data-structure.js';
import { CLASSES, localReference, nameable, reference, representation, urnOf } from './write-parts.js';

export const STRUCTURE_MEDIA_TYPE = 'application/vnd.sdmx.structure+xml;version=2.1';

/** The element that lists each type, in the schema's order. */
const LISTS: readonly [ArtefactType, string][] = [
  ['dataflow', 'Dataflows'],
  ['codelist', 'Codelists'],
  ['conceptscheme', 'Concepts'],
  ['datastructure', 'DataStructures'],
];

/** Writes an SDMX-ML 2.1 structure message. Some clients read by prefix, so the prefixes are the ECB's. */
export function* writeStructures({ prepared, excerpts }: StructureMessage): Generator<string> {
  const namespaces = {
    'xmlns:mes': NAMESPACES.message,
    'xmlns:str': NAMESPACES.structure,
    'xmlns:com': NAMESPACES.common,
  };
  yield `${XML_DECLARATION}<mes:Structure${attributeList(Object.entries(namespaces))}>\n`;
  yield `${element('mes:Header', {}, headerFields('mes', prepared))}\n<mes:Structures>\n`;
  for (const [type, list] of LISTS) {
    const members = excerpts.filter(({ artefact }) => artefact.type === type);
    if (members.length === 0) continue;
    yield `<str:${list}>\n`;
    for (const excerpt of members) yield `${maintainable(excerpt)}\n`;
    yield `</str:${list}>\n`;
  }
  yield '</mes:Structures>\n</mes:Structure>\n';
}

function maintainable({ artefact, extent }: Excerpt): string {
  const { type, agency, id, version } = artefact;
  const attributes = {
    urn: urnOf(artefact),
    agencyID: agency,
    id,
    version,
    isExternalReference: String(extent !== 'full'),
    isFinal: 'false',
    isPartial: extent === 'full' && isItemScheme(artefact) && artefact.partial ? 'true' : undefined,
  };
  // R's ecb package expects one Name for each dataflow.
  const name =
    type === 'dataflow'
      ? { [artefact.name.en ? 'en' : Object.keys(artefact.name)[0]!]: inEnglish(artefact.name) }
      : artefact.name;
  const names = nameable(extent === 'stub' ? { name } : { ...artefact, name });
  return element(`str:${CLASSES[type][1]}`, attributes, names, extent === 'full' ? content(artefact) : '');
}

function content(artefact: Artefact): string {
  if (artefact.type === 'dataflow') return reference('str:Structure', { ...artefact.structure, type: 'datastructure' });
  return isItemScheme(artefact) ? items(artefact) : dataStructureContent(artefact);
}

function items(scheme: ItemScheme): string {
  const name = scheme.type === 'codelist' ? 'Code' : 'Concept';
  const written = scheme.items.map((item) =>
    element(`str:${name}`, { urn: urnOf(scheme, [name, item.id]), id: item.id }, [
      nameable(item),
      item.parent ? localReference('str:Parent', item.parent) : '',
      representation('str:CoreRepresentation', item.representation),
    ]),
  );
  return `\n${written.join('\n')}\n`;
}
