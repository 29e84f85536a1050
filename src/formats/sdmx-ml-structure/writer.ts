import type { ReturnedArtefact, StructureMessage } from '../../model/queries/message.js';
import {
  isItemScheme,
  type Artefact,
  type ArtefactType,
  type Item,
  type ItemScheme,
} from '../../model/structures/artefact.js';
import { COMPONENT_ID_PATTERN } from '../../model/structures/identity.js';
import { pickLanguage, type Languages } from '../../model/structures/language.js';
import { nestCategories } from '../categories.js';
import { ARTEFACT_TYPES, CLASSES, classOf, itemUrn, urnOf } from '../urn.js';
import { formatHeaderFields, NAMESPACES, type MlVersion } from '../xml/sdmx.js';
import { element, XML_DECLARATION } from '../xml/write.js';
import { PARENT_ANNOTATION } from './read-scheme.js';
import { formatConstraint } from './write-constraint.js';
import { formatDataStructure } from './write-data-structure.js';
import { XmlArtefactSerializer } from './write-parts.js';

/** The name of the element that lists a type of artefact, where it is not the plural of the class name. */
const LISTS: Readonly<Record<MlVersion, Partial<Record<ArtefactType, string>>>> = {
  '2.1': {
    agencyscheme: 'OrganisationSchemes',
    dataproviderscheme: 'OrganisationSchemes',
    conceptscheme: 'Concepts',
    contentconstraint: 'Constraints',
  },
  '3.0': {},
};

/**
 * Writes an SDMX-ML structure message, one artefact at a time. `reader.ts` shows an example. The namespace prefixes are
 * the ECB's, because some clients rely on them.
 */
export function* writeStructures(
  { prepared, returnedArtefacts: excerpts }: StructureMessage,
  mlVersion: MlVersion,
  languages: Languages,
): Generator<string> {
  const { message, structure, common } = NAMESPACES[mlVersion];
  const serializer = new XmlArtefactSerializer(mlVersion, languages);
  const listOf = (type: ArtefactType): string => LISTS[mlVersion][type] ?? `${classOf(type, mlVersion)}s`;
  yield `${XML_DECLARATION}<mes:Structure xmlns:mes="${message}" xmlns:str="${structure}" xmlns:com="${common}">\n`;
  yield `${element('mes:Header', {}, formatHeaderFields('mes', prepared))}\n<mes:Structures>\n`;
  for (const list of new Set(ARTEFACT_TYPES.map(listOf))) {
    const members = excerpts.filter(({ artefact }) => listOf(artefact.type) === list);
    if (members.length === 0) continue;
    yield `<str:${list}>\n`;
    for (const returned of members) yield `${formatArtefact(returned, serializer)}\n`;
    yield `</str:${list}>\n`;
  }
  yield '</mes:Structures>\n</mes:Structure>\n';
}

function formatArtefact({ artefact, extent }: ReturnedArtefact, serializer: XmlArtefactSerializer): string {
  const { type, agency, id, version } = artefact;
  const { isSdmx3, mlVersion, languages } = serializer;
  const attributes = {
    urn: urnOf(artefact, mlVersion),
    uri: artefact.uri,
    agencyID: agency,
    id,
    version: isSdmx3 && CLASSES[type].package === 'base' ? undefined : version,
    isExternalReference: String(extent !== 'full'),
    isFinal: isSdmx3 ? undefined : 'false',
    isPartial: extent === 'full' && isItemScheme(artefact) && artefact.partial ? 'true' : undefined,
    [isSdmx3 ? 'role' : 'type']: type === 'contentconstraint' ? artefact.role : undefined,
  };
  // R's ecb package expects one Name for each dataflow.
  const language = pickLanguage(artefact.name, languages)!;
  const name = type === 'dataflow' && !isSdmx3 ? { [language]: artefact.name[language]! } : artefact.name;
  const names = serializer.nameable(extent === 'stub' ? { name } : { ...artefact, name });
  // The schema requires a provision agreement's dataflow and provider even in a stub.
  const rest = extent === 'full' || type === 'provisionagreement' ? formatContent(artefact, serializer) : '';
  return element(`str:${classOf(type, mlVersion)}`, attributes, names, rest);
}

/** Formats the elements that are particular to the artefact's type. */
function formatContent(artefact: Artefact, serializer: XmlArtefactSerializer): string {
  switch (artefact.type) {
    case 'dataflow':
      return serializer.reference('str:Structure', { ...artefact.structure, type: 'datastructure' });
    case 'datastructure':
      return formatDataStructure(artefact, serializer);
    case 'contentconstraint':
      return formatConstraint(artefact, serializer);
    case 'categorisation':
      return (
        serializer.reference('str:Source', artefact.source) +
        serializer.itemReference('str:Target', 'categoryscheme', artefact.target)
      );
    case 'provisionagreement':
      return (
        serializer.reference(serializer.isSdmx3 ? 'str:Dataflow' : 'str:StructureUsage', {
          ...artefact.flow,
          type: 'dataflow',
        }) + serializer.itemReference('str:DataProvider', 'dataproviderscheme', artefact.provider)
      );
    case 'categoryscheme':
      return nestCategories<string>(artefact, (item, id, children) =>
        element(
          'str:Category',
          { urn: itemUrn(artefact.type, { scheme: artefact, id: item.id }), uri: item.uri, id },
          serializer.nameable(item),
          children,
        ),
      ).join('\n');
    default:
      return `\n${artefact.items.map((item) => formatItem(artefact, item, serializer)).join('\n')}\n`;
  }
}

/** Formats an item of any scheme but a category scheme, whose items are nested. */
function formatItem(scheme: ItemScheme, item: Item, serializer: XmlArtefactSerializer): string {
  const { id, parent, annotations = [] } = item;
  const needsParentAnnotation = serializer.isSdmx3 && parent !== undefined && !COMPONENT_ID_PATTERN.test(parent);
  // An agency gets no URN: its URN has a special form, which differs between the versions.
  const urn = scheme.type === 'agencyscheme' ? undefined : itemUrn(scheme.type, { scheme, id });
  return element(`str:${CLASSES[scheme.type].item}`, { urn, uri: item.uri, id }, [
    serializer.nameable(
      needsParentAnnotation
        ? { ...item, annotations: [...annotations, { type: PARENT_ANNOTATION, title: parent }] }
        : item,
    ),
    parent && !needsParentAnnotation ? serializer.localReference('str:Parent', parent) : '',
    serializer.representation('str:CoreRepresentation', item.representation),
  ]);
}
