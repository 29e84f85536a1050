import {
  isItemScheme,
  type Artefact,
  type ArtefactType,
  type Item,
  type ItemScheme,
} from '../../model/structures/artefact.js';
import { COMPONENT_ID } from '../../model/structures/identity.js';
import { bestLanguage, type Languages } from '../../model/structures/language.js';
import type { ReturnedArtefact, StructureMessage } from '../../model/queries/message.js';
import { nestCategories } from '../categories.js';
import { ARTEFACT_TYPES, CLASSES, classOf, itemUrn, urnOf } from '../urn.js';
import { headerFields, NAMESPACES, type MlVersion } from '../xml/sdmx.js';
import { element, XML_DECLARATION } from '../xml/write.js';
import { PARENT_ANNOTATION } from './read-scheme.js';
import { constraintContent } from './write-constraint.js';
import { dataStructureContent } from './write-data-structure.js';
import { ArtefactSerializer } from './write-parts.js';

/** The element that lists a type, where it is not the plural of its class. */
const LISTS: Readonly<Record<MlVersion, Partial<Record<ArtefactType, string>>>> = {
  '2.1': {
    agencyscheme: 'OrganisationSchemes',
    dataproviderscheme: 'OrganisationSchemes',
    conceptscheme: 'Concepts',
    contentconstraint: 'Constraints',
  },
  '3.0': {},
};

/** Writes an SDMX-ML structure message. Some clients read by prefix, so the prefixes are the ECB's. */
export function* writeStructures(
  { prepared, excerpts }: StructureMessage,
  edition: MlVersion,
  languages: Languages,
): Generator<string> {
  const { message, structure, common } = NAMESPACES[edition];
  const serializer = new ArtefactSerializer(edition, languages);
  const listOf = (type: ArtefactType): string => LISTS[edition][type] ?? `${classOf(type, edition)}s`;
  yield `${XML_DECLARATION}<mes:Structure xmlns:mes="${message}" xmlns:str="${structure}" xmlns:com="${common}">\n`;
  yield `${element('mes:Header', {}, headerFields('mes', prepared))}\n<mes:Structures>\n`;
  for (const list of new Set(ARTEFACT_TYPES.map(listOf))) {
    const members = excerpts.filter(({ artefact }) => listOf(artefact.type) === list);
    if (members.length === 0) continue;
    yield `<str:${list}>\n`;
    for (const excerpt of members) yield `${maintainable(excerpt, serializer)}\n`;
    yield `</str:${list}>\n`;
  }
  yield '</mes:Structures>\n</mes:Structure>\n';
}

function maintainable({ artefact, extent }: ReturnedArtefact, serializer: ArtefactSerializer): string {
  const { type, agency, id, version } = artefact;
  const { is3, edition, languages } = serializer;
  const attributes = {
    urn: urnOf(artefact, edition),
    uri: artefact.uri,
    agencyID: agency,
    id,
    version: is3 && CLASSES[type].package === 'base' ? undefined : version,
    isExternalReference: String(extent !== 'full'),
    isFinal: is3 ? undefined : 'false',
    isPartial: extent === 'full' && isItemScheme(artefact) && artefact.partial ? 'true' : undefined,
    [is3 ? 'role' : 'type']: type === 'contentconstraint' ? artefact.role : undefined,
  };
  // R's ecb package expects one Name for each dataflow.
  const language = bestLanguage(artefact.name, languages)!;
  const name = type === 'dataflow' && !is3 ? { [language]: artefact.name[language]! } : artefact.name;
  const names = serializer.nameable(extent === 'stub' ? { name } : { ...artefact, name });
  // The schema wants an agreement's two references even in a stub.
  const rest = extent === 'full' || type === 'provisionagreement' ? content(artefact, serializer) : '';
  return element(`str:${classOf(type, edition)}`, attributes, names, rest);
}

function content(artefact: Artefact, serializer: ArtefactSerializer): string {
  switch (artefact.type) {
    case 'dataflow':
      return serializer.reference('str:Structure', { ...artefact.structure, type: 'datastructure' });
    case 'datastructure':
      return dataStructureContent(artefact, serializer);
    case 'contentconstraint':
      return constraintContent(artefact, serializer);
    case 'categorisation':
      return (
        serializer.reference('str:Source', artefact.source) +
        serializer.itemReference('str:Target', 'categoryscheme', artefact.target)
      );
    case 'provisionagreement':
      return (
        serializer.reference(serializer.is3 ? 'str:Dataflow' : 'str:StructureUsage', {
          ...artefact.flow,
          type: 'dataflow',
        }) + serializer.itemReference('str:DataProvider', 'dataproviderscheme', artefact.provider)
      );
    case 'categoryscheme':
      return nestCategories<string>(artefact, (item, id, below) =>
        element(
          'str:Category',
          { urn: itemUrn(artefact.type, { scheme: artefact, id: item.id }), uri: item.uri, id },
          serializer.nameable(item),
          below,
        ),
      ).join('\n');
    default:
      return `\n${artefact.items.map((item) => flatItem(artefact, item, serializer)).join('\n')}\n`;
  }
}

function flatItem(scheme: ItemScheme, item: Item, serializer: ArtefactSerializer): string {
  const { id, parent, annotations = [] } = item;
  const isCarried = serializer.is3 && parent !== undefined && !COMPONENT_ID.test(parent);
  // An agency's URN has a form of its own, which differs between the versions.
  const urn = scheme.type === 'agencyscheme' ? undefined : itemUrn(scheme.type, { scheme, id });
  return element(`str:${CLASSES[scheme.type].item}`, { urn, uri: item.uri, id }, [
    serializer.nameable(
      isCarried ? { ...item, annotations: [...annotations, { type: PARENT_ANNOTATION, title: parent }] } : item,
    ),
    parent && !isCarried ? serializer.localReference('str:Parent', parent) : '',
    serializer.representation('str:CoreRepresentation', item.representation),
  ]);
}
